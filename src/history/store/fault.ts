import { codeOf, messageOf, systemCause } from '../../base/errors.js';

/** A file that is not ours to use. The message says why, and what to do. */
export class UnusableStore extends Error {}

/** There is no SQLite to open any store with. */
export class NoDriver extends UnusableStore {}

export const DAMAGED = 'it is damaged; move it aside to start a new history, or restore a copy';
const READ_ONLY = 'it is read-only; allow writing to it and its folder, or choose another --data-dir';
const NO_FOLDER = 'its folder is a file; choose another --data-dir';

const CAUSES: [code: RegExp, cause: string][] = [
  [/^SQLITE_(CORRUPT|NOTADB)/, DAMAGED],
  [/^(SQLITE_READONLY|SQLITE_CANTOPEN|EROFS)/, READ_ONLY],
  [/^(EACCES|EPERM)$/, 'permission denied; allow access to it and its folder, or choose another --data-dir'],
  [/^(SQLITE_FULL|ENOSPC|EDQUOT)/, 'the disk is full; free some space'],
  [/^SQLITE_IOERR/, 'the disk is full or failing'],
  [/^SQLITE_(BUSY|LOCKED)/, 'another program has locked it'],
  [/^(EEXIST|ENOTDIR)$/, NO_FOLDER],
];

/** What is wrong with the store, in words for its owner. It never quotes what is stored. */
export function causeOf(error: unknown): string {
  if (error instanceof SyntaxError) return DAMAGED;
  // Our statements fit every sound store, so one that does not fit has met damage.
  if (/no such (table|column)|has no column|malformed/.test(messageOf(error))) return DAMAGED;
  return CAUSES.find(([code]) => code.test(codeOf(error) ?? ''))?.[1] ?? systemCause(error);
}

/** Whether the same write may work later. */
export const isTransient = (error: unknown): boolean =>
  /^(E[A-Z]+$|SQLITE_(BUSY|LOCKED|FULL|IOERR|READONLY|CANTOPEN|PROTOCOL))/.test(codeOf(error) ?? '');
