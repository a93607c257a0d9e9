// The one reader of Claude Code's files. They may hold credentials, so nothing here keeps or quotes their text,
// and a caller keeps only the fields that it needs.

import { readdirSync, readFileSync, statSync, type Dirent, type Stats } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import { decodeText } from '../base/decode.js';
import { checkNesting, DEFAULT_MAX_NESTING, isObject } from '../base/json.js';

const MAX_FILE_BYTES = 8 * 2 ** 20;

/** Throws for a file that is too large, and for a pipe or a device, since reading one might never end. */
export function readRegularFile(path: string, maxBytes: number): Buffer {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error('it is not a regular file');
  if (stats.size > maxBytes) throw new Error(`it is larger than ${maxBytes} bytes`);
  return readFileSync(path);
}

/** Undefined for text that is no JSON object. An empty text counts as an empty object, as it does for the client. */
export function parseObject(text: string): Record<string, unknown> | undefined {
  const value = attempt((): unknown => JSON.parse(text.trim() || '{}'));
  return isObject(value) ? value : undefined;
}

/** A file's text, in whichever encoding an editor saved it. It is empty if the file cannot be read. */
export function readFileText(path: string, maxBytes = MAX_FILE_BYTES): string {
  return attempt(() => decodeText(readRegularFile(path, maxBytes))) ?? '';
}

/** The fields of a JSON file. There are none if it cannot be read, or if parsing it could exhaust the memory. */
export function readFileFields(path: string, maxBytes = MAX_FILE_BYTES): Record<string, unknown> {
  const text = readFileText(path, maxBytes);
  const fields = attempt(() => {
    checkNesting(text, DEFAULT_MAX_NESTING);
    return parseObject(text);
  });
  return fields ?? {};
}

/** Whether a path that a request names may be opened. Opening a network path would contact the host in it. */
export function isLocalPath(path?: string): path is string {
  return path !== undefined && isAbsolute(path) && !/^[\\/]{2}/.test(path);
}

/** The exact text of a file at a path that a request names. Undefined if it may not or cannot be read. */
export function readLocalFile(path: string): string | undefined {
  return isLocalPath(path) ? attempt(() => readRegularFile(path, MAX_FILE_BYTES).toString()) : undefined;
}

export function statsOf(path: string): Stats | undefined {
  return attempt(() => statSync(path, { throwIfNoEntry: false }));
}

export const isFolder = (path: string): boolean => statsOf(path)?.isDirectory() ?? false;

/** What a folder holds, or nothing if it cannot be read. */
export function folderEntries(folder: string): Dirent[] {
  return attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
}

/** A path, then each folder above it. */
export function ancestorsOf(path: string): string[] {
  const paths = [path];
  for (let inner = path; dirname(inner) !== inner; inner = dirname(inner)) paths.push(dirname(inner));
  return paths;
}

function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
