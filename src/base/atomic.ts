import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

/**
 * A reader sees the old file or the new one, never a part. The file's mode stays, and so does a link to it. Where the
 * user did not choose the path, turn `followsLinks` off: whoever else can write there would choose the file.
 */
export function replaceFile(path: string, text: string, { followsLinks = true } = {}): void {
  const stat = followsLinks ? statSync : lstatSync;
  const old = stat(path, { throwIfNoEntry: false });
  if (old?.isSymbolicLink()) throw new Error('it is a link, which is not followed');
  // Renaming over /dev/null or a pipe would destroy it.
  if (old && !old.isFile()) throw new Error('it is not a regular file');
  const target = old && followsLinks ? realpathSync(path) : path;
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
