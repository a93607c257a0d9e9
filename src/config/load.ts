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

function entryOf(key: SettingKey): convict.SchemaObj<unknown> {
  const { doc, default: fallback, parse }: Setting<unknown> = SETTINGS[key];
  // `sensitive` keeps the value out of convict's message. We add it where it cannot be a secret.
  return { doc, default: fallback, format: parse, nullable: true, env: variableOf(key), sensitive: true };
}

/** A flag wins over a variable, a variable over the file, and the file over the default. */
export function loadConfig({ flags = new Map(), env = {}, file }: Sources): Config {
  // Compose turns a variable that is not set into an empty one.
  const variables = Object.fromEntries(Object.entries(env).filter(([, value]) => value));
  const path = file ?? variables.BOOTGAUGE_CONFIG;
  const schema = Object.fromEntries(KEYS.map((key) => [key, entryOf(key)]));
  const settings = convict<Record<string, unknown>>(schema, { env: variables, args: [] });

  // `load` would take a table, such as `prices`, for nested settings. With nothing, it applies the variables.
  for (const [key, value] of path === undefined ? [] : readConfigFile(path))
    if (value !== null) settings.set(key, value);
  settings.load({});
  for (const [key, value] of flags) settings.set(key, value);

  try {
    settings.validate();
  } catch (error) {
    const [, name, cause = 'must be one value, not a table'] =
      /^(?:configuration param ')?([\w-]+)(?:: (.*))?/.exec(messageOf(error)) ?? [];
    const key = name as SettingKey;
    const value = settings.get(key);
    const source = flags.has(key)
      ? `--${key}`
      : variableOf(key) in variables
        ? variableOf(key)
        : `${String(path)}: ${key}`;
    const isShown = !SETTINGS[key].secret && typeof value !== 'object';
    throw new InputError(`${source} ${cause}${isShown ? ` (got ${JSON.stringify(value)})` : ''}`);
  }
  const typed = (key: SettingKey) =>
    settings.get(key) === null ? null : SETTINGS[key].parse(settings.get(key));
  return Object.fromEntries(KEYS.map((key) => [fieldOf(key), typed(key)])) as Config;
}
