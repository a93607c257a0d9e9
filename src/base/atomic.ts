// Writes a whole file so that a failure, such as a full disk, leaves what was there before.

import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';

/**
 * A reader sees the old file or the new one, never a part. The file's mode stays, and so do a symbolic link to it and
 * a group that the user may give it. Where the user did not choose the path, turn `followsLinks` off: whoever else can
 * write there would choose the file. With `flush`, the text is on the disk before it takes the old one's place.
 */
export function replaceFile(path: string, text: string, { followsLinks = true, flush = false } = {}): void {
  const stat = followsLinks ? fs.statSync : fs.lstatSync;
  const old = stat(path, { throwIfNoEntry: false });
  if (old?.isSymbolicLink()) throw new Error('it is a link, which is not followed');
  // Renaming over /dev/null or a pipe would destroy it.
  if (old && !old.isFile()) throw new Error('it is not a regular file');
  const target = old && followsLinks ? fs.realpathSync(path) : path;
  const draft = join(dirname(target), `.bootgauge-${randomBytes(6).toString('hex')}.tmp`);
  fs.mkdirSync(dirname(target), { recursive: true });
  try {
    // Until the draft has the old file's group, no group may read it.
    fs.writeFileSync(draft, text, { flag: 'wx', mode: old && 0o600, flush });
    if (old) copyAccess(old, draft);
    fs.renameSync(draft, target);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  }
}

function copyAccess({ gid, mode }: fs.Stats, path: string): void {
  try {
    if (fs.statSync(path).gid !== gid) fs.chownSync(path, -1, gid);
  } catch {
    // The user is not in that group, or the file system has no groups.
  }
  fs.chmodSync(path, mode);
}

/** Writes a JSON file that is the user's. Its owner, group, mode and links of both kinds stay as they are. */
export function rewriteJsonFile(path: string, text: string): void {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  if (old?.isFile() && !canBeReplaced(old)) overwriteJson(path, Buffer.from(text));
  else if (!old && fs.lstatSync(path, { throwIfNoEntry: false })) createLinkTarget(path, text);
  else replaceFile(path, text, { flush: true });
}

/** A new file would part from the old one's hard links, be ours, and could only have one of our groups. */
function canBeReplaced({ nlink, uid, gid }: fs.Stats): boolean {
  const isOurs = uid === (process.geteuid?.() ?? uid);
  const isOurGroup = process.getgroups?.().includes(gid) ?? true;
  return nlink === 1 && isOurs && isOurGroup;
}

function createLinkTarget(link: string, text: string): void {
  fs.writeFileSync(link, '');
  try {
    replaceFile(link, text, { flush: true });
  } catch (error) {
    fs.rmSync(fs.realpathSync(link));
    throw error;
  }
}

/**
 * Writes over a file in its place. Spaces may follow any JSON text, so the file first grows by spaces to the size that
 * it needs. A full disk thus shows before any of the old text is lost.
 */
function overwriteJson(path: string, wanted: Buffer): void {
  const old = fs.readFileSync(path);
  const padded = Buffer.alloc(Math.max(old.length, wanted.length), ' ');
  wanted.copy(padded);
  const file = fs.openSync(path, 'r+');
  let overwritten = 0;
  try {
    fs.appendFileSync(path, Buffer.alloc(padded.length - old.length, ' '), { flush: true });
    while (overwritten < padded.length) {
      overwritten += fs.writeSync(file, padded, overwritten, padded.length - overwritten, overwritten);
    }
    fs.fsyncSync(file);
    fs.ftruncateSync(file, wanted.length);
  } catch (error) {
    fs.writeSync(file, old, 0, Math.min(overwritten, old.length), 0);
    fs.ftruncateSync(file, old.length);
    throw error;
  } finally {
    fs.closeSync(file);
  }
}
