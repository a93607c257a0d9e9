import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { openHistory } from '../../history/queries/history.js';
import { sessionStatus } from '../../history/queries/status.js';
import {
  statusFolder,
  statusPath,
  writeStatus,
  type SessionStatus,
} from '../../history/store/status-file.js';
import { BRIEF_LOCK_WAIT_MS } from '../../history/store/store.js';

/** A session that goes on for longer gets its file again. */
const KEEP_MS = 86_400_000;

function keep(dataDir: string, session: string, status: SessionStatus): void {
  const folder = statusFolder(dataDir);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeStatus(statusPath(dataDir, session), status);
  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    if (Date.now() - statSync(path).mtimeMs > KEEP_MS) rmSync(path, { force: true });
  }
}

/** Reads a session's status from the store, and leaves the file that later calls read. */
export function firstStatus(dataDir: string, session: string): SessionStatus {
  const history = openHistory(dataDir, { waitMs: BRIEF_LOCK_WAIT_MS });
  const status = sessionStatus(history, session);
  try {
    keep(dataDir, session, status);
    // A boot that was recorded just now found no file to rewrite.
    const latest = sessionStatus(history, session);
    if (JSON.stringify(latest) !== JSON.stringify(status)) keep(dataDir, session, latest);
    return latest;
  } catch {
    // A folder that is read-only only makes each call as slow as this one.
    return status;
  } finally {
    history.close();
  }
}
