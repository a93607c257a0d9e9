import { randomBytes } from 'node:crypto';
import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A reader sees the old file or the new one, never a part. A link to a file, and the file's mode, stay. */
export function replaceFile(path: string, text: string): void {
  const old = statSync(path, { throwIfNoEntry: false });
  // Renaming over /dev/null or a pipe would destroy it.
  if (old && !old.isFile()) throw new Error('it is not a regular file');
  const target = old ? realpathSync(path) : path;
  const draft = join(dirname(target), `.bootgauge-${randomBytes(6).toString('hex')}.tmp`);
  mkdirSync(dirname(target), { recursive: true });
  try {
    writeFileSync(draft, text, { flag: 'wx', mode: old?.mode });
    if (old) chmodSync(draft, old.mode);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
