// Decides what to read under a path that the user names. A home or a config folder holds much besides transcripts,
// and what is read once is listed again before each command, so only the client's own folders in it are taken.

import { basename, join } from 'node:path';
import { folderEntries, isFolder } from '../../client/files.js';
import { transcriptFolders } from '../../client/folders.js';
import { firstBytesOf } from './folders.js';
import { addProblem, type ReadProblemCount } from './notices.js';

/** A home folder can have millions of folders. Only this many are searched. */
const MAX_SEARCHED_FOLDERS = 5000;
/** The client names a transcript after its session or its subagent. */
const TRANSCRIPT_NAME = /^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|agent-.+)\.jsonl$/;

/** A copy may have been renamed, and is then known by a field that only a transcript's lines have. */
const isTranscript = (path: string) =>
  path.endsWith('.jsonl') &&
  (TRANSCRIPT_NAME.test(basename(path)) || firstBytesOf(path).includes('"parentUuid"'));

/** For a home or a config folder, the folders in it that have the transcripts. Any other path stays as it is. */
export function transcriptFoldersIn(path: string): string[] {
  const ofHome = transcriptFolders({ HOME: path, USERPROFILE: path }).filter(isFolder);
  if (ofHome.length > 0) return ofHome;
  return isFolder(join(path, 'projects')) ? [join(path, 'projects')] : [path];
}

/** Notices of the transcripts under a path that lie outside the paths to be `read`. The nearest are found first. */
export function transcriptsLeftOut(path: string, read: string[]): ReadProblemCount[] {
  if (read.includes(path)) return [];
  const problems: ReadProblemCount[] = [];
  const folders = [path];
  // An array's iterator also visits what is added on the way.
  for (const [index, folder] of folders.entries()) {
    if (index === MAX_SEARCHED_FOLDERS) return [...problems, { reason: 'large_folder', count: 1, path }];
    for (const entry of folderEntries(folder)) {
      const inner = join(folder, entry.name);
      if (read.includes(inner)) continue;
      if (entry.isDirectory()) folders.push(inner);
      else if (entry.isFile() && isTranscript(inner))
        addProblem(problems, { reason: 'transcript_elsewhere', count: 1, path: inner });
    }
  }
  return problems;
}
