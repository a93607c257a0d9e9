import { readFileSync } from 'node:fs';
import type * as Yaml from 'yaml';
import { decodeText, decodeUnicode } from '../base/decode.js';
import { InputError, systemCause } from '../base/errors.js';
import { isObject } from '../base/json.js';
import { libraryOnFirstUse } from '../base/library.js';
import { keysOf, SETTINGS, type SettingKey } from './schema.js';

const yaml = libraryOnFirstUse('yaml') as () => typeof Yaml;

/** `metrics-port`, `metrics_port` and `metricsPort` are one key. */
const bare = (key: string) => key.replace(/[-_]/g, '').toLowerCase();
const KEYS = new Map(keysOf(SETTINGS).map((key) => [bare(key), key]));

/** Reads a YAML or JSON config file. Its keys are checked here, its values by their settings. */
export function readConfigFile(path: string): Map<SettingKey, unknown> {
  const values = new Map<SettingKey, unknown>();
  for (const [written, value] of Object.entries(parseMapping(path))) {
    const key = KEYS.get(bare(written));
    if (!key) throw new InputError(`${path}: unknown key "${written}"; config/default.yaml lists the keys`);
    if (values.has(key)) throw new InputError(`${path}: ${key} is set twice`);
    values.set(key, value);
  }
  return values;
}

function parseMapping(path: string): Record<string, unknown> {
  const bytes = readBytes(path);
  const document = yaml().parseDocument(decodeText(bytes), { logLevel: 'silent' });
  const [error] = document.errors;
  if (error) {
    // The library's message goes on to quote the line, which may hold a token.
    const cause = error.message.replace(/ at line \d+[^]*/, '');
    throw new InputError(`${path}:${error.linePos?.[0].line ?? 1}: not valid YAML or JSON: ${cause}`);
  }
  let value: unknown;
  try {
    value = document.toJS() ?? {};
  } catch {
    throw new InputError(`${path}: a YAML alias cannot be resolved; quote a value that starts with *`);
  }
  if (!isObject(value)) throw new InputError(`${path}: must hold keys and values, such as "port: 8788"`);
  // A code page can only be guessed. That does no harm in a comment, and would in a path or a name.
  if (/\P{ASCII}/u.test(JSON.stringify(value))) decodeUnicode(bytes, path);
  return value;
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`cannot read the config file ${path}: ${systemCause(error)}`);
  }
}
