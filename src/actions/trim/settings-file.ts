// Edits a settings file of the client and takes the edit back. A file that we could damage is refused.

import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import * as fs from 'node:fs';
import { rewriteJsonFile } from '../../base/atomic.js';
import { codeOf, InputError, systemCause } from '../../base/errors.js';
import { findBreak } from '../../base/json-syntax.js';
import { DEFAULT_MAX_NESTING, isObject, parseJson } from '../../base/json.js';
import { ancestorsOf, isFolder, readRegularFile } from '../../client/files.js';
import type { RevertResult } from '../../model/trim-report.js';
import type { FileEdit, SettingEntry } from '../../model/trim.js';
import { addEntries, parsable, removeEntries, spliced } from './json-edit.js';

const refusal = (where: string, cause: string) => new InputError(`${where}: ${cause}; it was not changed`);

/** The file's exact text, with its byte order mark and line ends. Undefined if there is no such file. */
export function readEditable(path: string): string | undefined {
  let bytes;
  try {
    bytes = readRegularFile(path, Infinity);
    // We write by replacing the file, which would succeed even if the user has made it read-only.
    fs.accessSync(path, fs.constants.W_OK);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw refusal(path, systemCause(error));
  }
  if (!isUtf8(bytes)) throw refusal(path, 'the text is not UTF-8');
  const text = bytes.toString();
  if (text.trim() === '') return text;
  // This is as strict as the client, which ignores a file with a comment in it.
  const settings = parseJson(parsable(text), DEFAULT_MAX_NESTING);
  if (isObject(settings)) return text;
  if (settings !== undefined) throw refusal(path, 'it is not a JSON object');
  const { index, cause } = findBreak(parsable(text).trimEnd().split('\n'));
  throw refusal(`${path}:${index + 1}`, cause);
}

export function writeText(path: string, text: string): void {
  try {
    rewriteJsonFile(path, text);
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${systemCause(error)}`);
  }
}

export const digestOfFile = (text: string): string => hash('sha256', text);

/** Works out an edit of the file as it is now, and refuses a file that cannot take it. Only `write` changes it. */
export function prepareEdit(path: string, wanted: SettingEntry[]): { edit: FileEdit; write(): void } {
  const original = readEditable(path);
  let added;
  try {
    added = addEntries(original ?? '', wanted);
  } catch (error) {
    throw refusal(path, systemCause(error));
  }
  const { text, entries, reverse } = added;
  const created = ancestorsOf(path).filter((one) => !fs.existsSync(one));
  return {
    edit: { path, entries, reverse, digest: digestOfFile(text), created },
    write() {
      try {
        writeText(path, text);
      } catch (error) {
        removeEmptyFolders(created.filter((one) => one !== path));
        throw error;
      }
    },
  };
}

/** The folders are given innermost first. */
function removeEmptyFolders(folders: string[]): void {
  for (const folder of folders) {
    if (isFolder(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
  }
}

function removeCreated({ path, created }: FileEdit): void {
  try {
    // If the path was a link with no target, we made the target and the user made the link, which stays.
    fs.rmSync(fs.realpathSync(path));
    removeEmptyFolders(created.filter((one) => one !== path));
  } catch (error) {
    throw new InputError(`cannot remove ${path}: ${systemCause(error)}`);
  }
}

/** Puts the file back as it was. If someone has edited it since, only our entries are taken out. */
export function revertEdit(edit: FileEdit): RevertResult {
  const { path, entries, reverse, digest, created } = edit;
  const text = readEditable(path);
  if (text === undefined) return 'gone';
  if (digestOfFile(text) !== digest) {
    const withoutOurs = removeEntries(text, entries);
    if (withoutOurs !== text) writeText(path, withoutOurs);
    return 'edited';
  }
  if (created.includes(path)) removeCreated(edit);
  else writeText(path, reverse.reduce(spliced, text));
  return 'restored';
}
