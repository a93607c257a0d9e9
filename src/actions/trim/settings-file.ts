import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import * as fs from 'node:fs';
import { replaceFile } from '../../base/atomic.js';
import { codeOf, InputError, systemCause } from '../../base/errors.js';
import { findBreak } from '../../base/json-syntax.js';
import { DEFAULT_MAX_NESTING, isObject, parseJson } from '../../base/json.js';
import { ancestorsOf } from '../../client/files.js';
import type { FileEdit, SettingEntry } from '../../model/trim.js';
import { addEntries, parsable, removeEntries, spliced } from './edit.js';

const refusal = (where: string, cause: string) => new InputError(`${where}: ${cause}; it was not changed`);

/** Its text with byte order mark and line ends, or undefined if there is no such file. */
function readText(path: string): string | undefined {
  let bytes;
  try {
    if (!fs.statSync(path).isFile()) throw new Error('it is not a regular file');
    bytes = fs.readFileSync(path);
    // Replacing the file would get round its mode.
    fs.accessSync(path, fs.constants.W_OK);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw refusal(path, systemCause(error));
  }
  if (!isUtf8(bytes)) throw refusal(path, 'the text is not UTF-8');
  const text = bytes.toString();
  if (text.trim() === '') return text;
  // As strict as the client, which ignores a file with a comment in it.
  const settings = parseJson(parsable(text), DEFAULT_MAX_NESTING);
  if (isObject(settings)) return text;
  if (settings !== undefined) throw refusal(path, 'it is not a JSON object');
  const { index, cause } = findBreak(parsable(text).trimEnd().split('\n'));
  throw refusal(`${path}:${index + 1}`, cause);
}

function writeText(path: string, text: string): void {
  try {
    const file = fs.statSync(path, { throwIfNoEntry: false });
    // A new file in its place would part hard links, change the owner, or replace a link that has no target yet.
    const mustStay = file
      ? file.nlink > 1 || file.uid !== (process.getuid?.() ?? file.uid)
      : fs.lstatSync(path, { throwIfNoEntry: false }) !== undefined;
    if (mustStay) fs.writeFileSync(path, text);
    else replaceFile(path, text);
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${systemCause(error)}`);
  }
}

const digestOf = (text: string) => hash('sha256', text);

/** Works out an edit of the file as it is now, and refuses a file that cannot take it. Only `write` changes it. */
export function prepareEdit(path: string, wanted: SettingEntry[]): { edit: FileEdit; write(): void } {
  const original = readText(path);
  let added;
  try {
    added = addEntries(original ?? '', wanted);
  } catch (error) {
    throw refusal(path, systemCause(error));
  }
  const { text, entries, reverse } = added;
  const created = ancestorsOf(path).filter((one) => !fs.existsSync(one));
  return {
    edit: { path, entries, reverse, digest: digestOf(text), created },
    write: () => writeText(path, text),
  };
}

function removeCreated({ path, created }: FileEdit): void {
  try {
    // Of a link that had no target, the target is ours and the link is not.
    fs.rmSync(fs.realpathSync(path));
    for (const folder of created.filter((one) => one !== path)) {
      if (fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
    }
  } catch (error) {
    throw new InputError(`cannot remove ${path}: ${systemCause(error)}`);
  }
}

/** `restored`: the same bytes as before. `edited`: only our entries were taken out. `gone`: there is no file. */
export function revertEdit(edit: FileEdit): 'restored' | 'edited' | 'gone' {
  const { path, entries, reverse, digest, created } = edit;
  const text = readText(path);
  if (text === undefined) return 'gone';
  if (digestOf(text) !== digest) {
    const rest = removeEntries(text, entries);
    if (rest !== text) writeText(path, rest);
    return 'edited';
  }
  if (created.includes(path)) removeCreated(edit);
  else writeText(path, reverse.reduce(spliced, text));
  return 'restored';
}
