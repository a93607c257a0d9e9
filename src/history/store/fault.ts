import { codeOf, messageOf, systemCause } from '../../base/errors.js';

/** A file that is not ours to use. The message says why, and what to do. */
export class UnusableStore extends Error {}

/** There is no SQLite to open any store with. */
export class NoDriver extends UnusableStore {}

export const DAMAGED = 'it is damaged; move it aside to start a new history, or restore a copy';
const READ_ONLY = 'it is read-only; allow writing to it and its folder, or choose another --data-dir';
const NO_FOLDER = 'its folder is a file; choose another --data-dir';

/** What to tell the user for each error code of SQLite or of the system. */
const CAUSES: { code: RegExp; cause: string }[] = [
  { code: /^SQLITE_(CORRUPT|NOTADB)/, cause: DAMAGED },
  { code: /^(SQLITE_READONLY|SQLITE_CANTOPEN|EROFS)/, cause: READ_ONLY },
  {
    code: /^(EACCES|EPERM)$/,
    cause: 'permission denied; allow access to it and its folder, or choose another --data-dir',
  },
  { code: /^(SQLITE_FULL|ENOSPC|EDQUOT)/, cause: 'the disk is full; free some space' },
  { code: /^SQLITE_IOERR/, cause: 'the disk is full or failing' },
  { code: /^SQLITE_(BUSY|LOCKED)/, cause: 'another program has locked it' },
  { code: /^(EEXIST|ENOTDIR)$/, cause: NO_FOLDER },
];

/** What is wrong with the store, in words for its owner. It never quotes what is stored. */
export function causeOf(error: unknown): string {
  if (error instanceof SyntaxError) return DAMAGED;
  // Our statements fit every sound store, so one that does not fit has met damage.
  if (/no such (table|column)|has no column|malformed/.test(messageOf(error))) return DAMAGED;
  return CAUSES.find(({ code }) => code.test(codeOf(error) ?? ''))?.cause ?? systemCause(error);
}

/** Whether the same write may work later. */
export const isTransient = (error: unknown): boolean =>
  /^(E[A-Z]+$|SQLITE_(BUSY|LOCKED|FULL|IOERR|READONLY|CANTOPEN|PROTOCOL))/.test(codeOf(error) ?? '');
