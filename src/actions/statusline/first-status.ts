import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { sessionStatus } from '../../history/queries/status.js';
import {
  statusFolder,
  statusPath,
  writeStatus,
  type SessionStatus,
} from '../../history/store/status-file.js';
import { BRIEF_LOCK_WAIT_MS } from '../../history/store/store.js';
import { readHistory } from '../history.js';

/** Status files older than this are deleted. A session that goes on for longer gets its file again. */
const KEEP_MS = 86_400_000;

function saveStatus(dataDir: string, session: string, status: SessionStatus): void {
  const folder = statusFolder(dataDir);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeStatus(statusPath(dataDir, session), status);
  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    if (Date.now() - statSync(path).mtimeMs > KEEP_MS) rmSync(path, { force: true });
  }
}

/** Reads a session's status from the history, and leaves the small file that later calls read instead. */
export function firstStatus(dataDir: string, session: string): Promise<SessionStatus> {
  return readHistory(
    dataDir,
    (history) => {
      const status = sessionStatus(history, session);
      try {
        saveStatus(dataDir, session, status);
        // Whoever records a boot rewrites only a file that exists, so a boot of this very moment would be missed.
        const latest = sessionStatus(history, session);
        if (JSON.stringify(latest) !== JSON.stringify(status)) saveStatus(dataDir, session, latest);
        return latest;
      } catch {
        // A folder that is read-only only makes each call as slow as this one.
        return status;
      }
    },
    { waitMs: BRIEF_LOCK_WAIT_MS },
  );
}
