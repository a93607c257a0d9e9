import type { Source } from '../../model/boot.js';
import type { CauseTotal } from '../../model/diff/diff.js';
import type { TurnMiss } from '../../model/turn.js';

// The status line must answer faster than SQLite loads, so it reads a small JSON file with its session's figures.
// The status line makes that file, and any process that records a boot or a cache miss of the session rewrites it.

// Importing node:fs would also load its streams and promises, which takes milliseconds.
const fs = process.getBuiltinModule('node:fs');
const paths = process.getBuiltinModule('node:path');

export interface RefusalNotice {
  title: string;
  /** The command that puts it back. */
  restore: string;
  /** The settings file that turns it off. The notice holds for as long as that has this time of change. */
  file: string;
  fileTimeMs: number | undefined;
}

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
  /** What a trim turned off and Claude was refused in this session, the most often first. */
  refused?: RefusalNotice[];
}

export const statusFolder = (dataDir: string): string => paths.join(dataDir, 'status');

/** A session's id comes from the client, so nothing in it may reach outside the folder. */
export const statusPath = (dataDir: string, session: string): string =>
  paths.join(
    statusFolder(dataDir),
    `${session.replace(/[^\w-]/g, (odd) => `%${odd.charCodeAt(0).toString(16)}`)}.json`,
  );

export const changeTimeOf = (path: string): number | undefined =>
  fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs;

/** Undefined if there is none, or if the settings that it tells of have been edited since. */
export function readStatus(path: string): SessionStatus | undefined {
  try {
    const status = JSON.parse(fs.readFileSync(path, 'utf8')) as SessionStatus;
    return status.refused?.some(({ file, fileTimeMs }) => changeTimeOf(file) !== fileTimeMs)
      ? undefined
      : status;
  } catch {
    return undefined;
  }
}

export function writeStatus(path: string, status: SessionStatus): void {
  const partial = `${path}.${process.pid}`;
  fs.writeFileSync(partial, JSON.stringify(status), { mode: 0o600 });
  fs.renameSync(partial, path);
}
