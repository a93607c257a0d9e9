// Finds the transcript files under some folders, and puts them in the order in which to read them.

import {
  accessSync,
  closeSync,
  constants,
  openSync,
  readdirSync,
  realpathSync,
  statSync,
  type Stats,
} from 'node:fs';
import { basename, join, sep } from 'node:path';
import { codeOf, systemCause } from '../../base/errors.js';
import { runAtOnce, type PausableWork } from '../../base/slices.js';
import { AUDIT_LOG, isCoworkExtra } from '../../client/cowork.js';
import type { FilePosition } from './file.js';
import { bytesBefore } from './lines.js';
import type { ReadProblemCount } from './notices.js';
import { peekString } from './records.js';

export interface ListedTranscript {
  path: string;
  size: number;
  mtimeMs: number;
}

export interface TranscriptListing {
  files: ListedTranscript[];
  folders: { path: string; depth: number; mtimeMs: number }[];
  faults: ReadProblemCount[];
}

/** Far deeper than the folders of Cowork's subagents, which are the deepest that the client makes. */
const MAX_DEPTH = 32;
/** These can hold very many files, and hardly ever a transcript. */
const SKIPPED_FOLDERS = new Set(['node_modules', '.git']);
/** The first timestamp of a transcript is looked for in this much of its start. */
const HEAD_BYTES = 8192;

/** The problem to report for a file or folder that could not be read. */
export function fileFaultOf(path: string, error: unknown): ReadProblemCount {
  if (codeOf(error) === 'ENOENT') return { reason: 'vanished_file', count: 1, path };
  return { reason: 'unreadable_file', count: 1, path, cause: systemCause(error) };
}

/** Whether the client or Cowork is known to keep something else in this entry of a folder. */
const holdsNoTranscript = (folder: string, name: string) =>
  name === 'tool-results' || isCoworkExtra(folder, name);

/** The transcripts at or under these paths, each once. A path that does not exist has none. */
export const listTranscripts = (paths: string[]): TranscriptListing => runAtOnce(findTranscripts(paths));

/** The same, as work that can pause after each file. */
export function* findTranscripts(paths: string[]): PausableWork<TranscriptListing> {
  const listing: TranscriptListing = { files: [], folders: [], faults: [] };
  const visited = new Set<string>();

  /** Links can lead to one file twice, or in a circle. */
  function isNew(path: string, { dev, ino }: Stats): boolean {
    // Some file systems give every file the number 0, and Windows gives numbers too large to be exact.
    const key = ino > 0 && Number.isSafeInteger(ino) ? `${dev} ${ino}` : realpathSync(path);
    if (visited.has(key)) return false;
    visited.add(key);
    return true;
  }

  function* visitFolder(path: string, depth: number, mtimeMs: number): PausableWork<void> {
    if (depth >= MAX_DEPTH) listing.faults.push({ reason: 'deep_folder', count: 1, path });
    else if (depth > 0 && SKIPPED_FOLDERS.has(basename(path)))
      listing.faults.push({ reason: 'skipped_folder', count: 1, path });
    else {
      listing.folders.push({ path, depth, mtimeMs });
      // Every command lists every file, and Node's path functions take longer than looking at one.
      const prefix = join(path, sep);
      for (const entry of readdirSync(path, { withFileTypes: true })) {
        const mayBeWanted = !entry.isFile() || entry.name.endsWith('.jsonl');
        if (mayBeWanted && !holdsNoTranscript(path, entry.name)) yield* visit(prefix + entry.name, depth + 1);
      }
    }
  }

  function* visit(path: string, depth: number): PausableWork<void> {
    yield;
    try {
      const stats = statSync(path);
      const { size, mtimeMs } = stats;
      if (!isNew(path, stats)) return;
      if (stats.isFile() && (depth === 0 || path.endsWith('.jsonl'))) {
        if (!path.endsWith(sep + AUDIT_LOG)) listing.files.push({ path, size, mtimeMs });
      } else if (stats.isDirectory()) yield* visitFolder(path, depth, mtimeMs);
    } catch (error) {
      if (depth > 0 || codeOf(error) !== 'ENOENT') listing.faults.push(fileFaultOf(path, error));
    }
  }

  for (const path of paths) yield* visit(path, 0);
  return listing;
}

/** Whether there is nothing new to read: the file is empty, or is as it was when it was last read. */
export const isRead = ({ size, mtimeMs }: ListedTranscript, position: FilePosition | undefined): boolean =>
  size === 0 || (position?.size === size && position.mtimeMs === mtimeMs);

export function isReadable(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

/** The start of a file. It is empty if the file cannot be read. */
export function firstBytesOf(path: string): Buffer {
  try {
    const fd = openSync(path, 'r');
    try {
      return bytesBefore(fd, HEAD_BYTES, HEAD_BYTES);
    } finally {
      closeSync(fd);
    }
  } catch {
    // Whoever reads the file reports the fault.
    return Buffer.alloc(0);
  }
}

const firstTimeOf = ({ path, mtimeMs }: ListedTranscript) =>
  Date.parse(peekString(firstBytesOf(path), 'timestamp') ?? '') || mtimeMs;

/** Oldest first, so that of two repositories with one name the older keeps it. Counting does not depend on it. */
export function inOrderOfStart<File extends ListedTranscript>(files: File[]): File[] {
  return files
    .map((file) => ({ file, timeMs: firstTimeOf(file) }))
    .sort((a, b) => a.timeMs - b.timeMs)
    .map(({ file }) => file);
}
