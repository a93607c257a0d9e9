import type { Source } from '../../model/boot.js';
import type { CauseTotal } from '../../model/diff/diff.js';
import type { TurnMiss } from '../../model/turn.js';

// The status line must answer faster than SQLite loads, so it reads a small JSON file with its session's figures.
// The status line makes that file, and any process that records a boot or a cache miss of the session rewrites it.

// Importing node:fs would also load its streams and promises, which takes milliseconds.
const fs = process.getBuiltinModule('node:fs');
const paths = process.getBuiltinModule('node:path');

/** What the status line says of a session. */
export interface SessionStatus {
  boot?: {
    tokens: number;
    isEstimate: boolean;
    source: Source;
    /** Since the boot before this session, largest first. */
    causes: CauseTotal[];
  };
  miss?: TurnMiss;
}

export const statusFolder = (dataDir: string): string => paths.join(dataDir, 'status');

/** A session's id comes from the client, so nothing in it may reach outside the folder. */
export const statusPath = (dataDir: string, session: string): string =>
  paths.join(
    statusFolder(dataDir),
    `${session.replace(/[^\w-]/g, (odd) => `%${odd.charCodeAt(0).toString(16)}`)}.json`,
  );

export function readStatus(path: string): SessionStatus | undefined {
  try {
    return JSON.parse(fs.readFileSync(path, 'utf8')) as SessionStatus;
  } catch {
    return undefined;
  }
}

export function writeStatus(path: string, status: SessionStatus): void {
  const partial = `${path}.${process.pid}`;
  fs.writeFileSync(partial, JSON.stringify(status), { mode: 0o600 });
  fs.renameSync(partial, path);
}
