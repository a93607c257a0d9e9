// The folders in which Claude Code has been started on this machine.

import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { fieldsOf, parseJson, stringOf } from '../base/json.js';
import { folderEntries, isLocalPath, readFileFields } from './files.js';
import { configFolderOf, stateFileOf } from './folders.js';

/** A transcript names its folder in its first message, which follows a few short lines. */
const HEAD_BYTES = 64 * 1024;
const TRANSCRIPTS_TRIED = 3;

/** The folders in the client's state file, which has at least those of interactive sessions. */
export const listedFolders = (env: NodeJS.ProcessEnv): string[] =>
  Object.keys(fieldsOf(readFileFields(stateFileOf(env)).projects)).filter(isLocalPath);

/** The folders with this name in their path that the client keeps transcripts for. */
export function transcribedFolders(env: NodeJS.ProcessEnv, name: string): string[] {
  const projects = join(configFolderOf(env), 'projects');
  // The client names a transcript's folder after the path, with a hyphen for all but letters and digits.
  const spelling = `-${name.replace(/[^a-z\d]/gi, '-')}`;
  return folderEntries(projects)
    .filter((entry) => entry.name.includes(spelling))
    .map((entry) => workingFolderOf(join(projects, entry.name)))
    .filter(isLocalPath);
}

function workingFolderOf(transcriptFolder: string): string | undefined {
  const files = folderEntries(transcriptFolder).filter(
    (file) => file.isFile() && file.name.endsWith('.jsonl'),
  );
  for (const { name } of files.slice(0, TRANSCRIPTS_TRIED)) {
    const quoted = /"cwd":("(?:[^"\\]|\\.){1,4096}")/.exec(headOf(join(transcriptFolder, name)))?.[1];
    if (quoted) return stringOf(parseJson(quoted, 1));
  }
  return undefined;
}

function headOf(path: string): string {
  let file;
  try {
    file = openSync(path, 'r');
    const buffer = Buffer.alloc(HEAD_BYTES);
    return buffer.toString('utf8', 0, readSync(file, buffer));
  } catch {
    // The client deletes old transcripts at any time.
    return '';
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
