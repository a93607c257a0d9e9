import convict from 'convict';
import { InputError, messageOf } from '../base/errors.js';
import { readConfigFile } from './file.js';
import { fieldOf, keysOf, SETTINGS, variableOf, type Config, type SettingKey } from './schema.js';
import type { Setting } from './setting.js';

export interface Sources {
  flags?: Map<SettingKey, unknown>;
  env?: NodeJS.ProcessEnv;
  file?: string;
}

const KEYS = keysOf(SETTINGS);
const SCHEMA = Object.fromEntries(
  KEYS.map((key) => [key, { doc: SETTINGS[key].doc, default: null, format: '*', env: variableOf(key) }]),
);

/** convict would merge a table key by key. As text, one layer replaces another whole. */
const asScalar = (value: unknown) => (value && typeof value === 'object' ? JSON.stringify(value) : value);

/** A flag wins over a variable, a variable over the file, and the file over the default. */
export function loadConfig({ flags = new Map(), env = {}, file }: Sources): Config {
  // Compose turns a variable that is not set into an empty one.
  const variables = Object.fromEntries(Object.entries(env).filter(([, value]) => value));
  const path = file ?? variables.BOOTGAUGE_CONFIG;
  const inFile = path === undefined ? new Map<SettingKey, unknown>() : readConfigFile(path);

  const layers = convict<Record<string, unknown>>(SCHEMA, { env: variables, args: [] });
  layers.load(Object.fromEntries([...inFile].map(([key, value]) => [key, asScalar(value)])));
  for (const [key, value] of flags) layers.set(key, value);

  const resolve = (key: SettingKey): unknown => {
    const value = layers.get(key);
    if (value === null) return SETTINGS[key].default;
    if (flags.has(key)) return parse(SETTINGS[key], value, `--${key}`);
    if (variableOf(key) in variables) return parse(SETTINGS[key], value, variableOf(key));
    return parse(SETTINGS[key], inFile.get(key), `${String(path)}: ${key}`);
  };
  return Object.fromEntries(KEYS.map((key) => [fieldOf(key), resolve(key)])) as Config;
}

function parse(setting: Setting<unknown>, value: unknown, source: string): unknown {
  try {
    return setting.parse(value);
  } catch (error) {
    const got = setting.secret || typeof value === 'object' ? '' : ` (got ${JSON.stringify(value)})`;
    throw new InputError(`${source} ${messageOf(error)}${got}`);
  }
}
