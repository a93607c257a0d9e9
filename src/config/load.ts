import convict from 'convict';
import { InputError, messageOf } from '../base/errors.js';
import { isObject } from '../base/json.js';
import { readConfigFile } from './file.js';
import { fieldOf, keysOf, SETTINGS, variableOf, type Config, type SettingKey } from './schema.js';

export interface ConfigSources {
  flags?: Map<SettingKey, unknown>;
  env?: NodeJS.ProcessEnv;
  file?: string;
}

const KEYS = keysOf(SETTINGS);

// convict would take an object for nested settings, and split a key such as `CLAUDE.md` at its dot. It leaves a list
// alone, so an object is given to it inside a list and taken out again here.
const wrapTable = (value: unknown) => (isObject(value) ? [value] : value);
function parse(key: SettingKey, value: unknown) {
  if (value === null) return null;
  const unwrapped: unknown = Array.isArray(value) && isObject(value[0]) ? value[0] : value;
  return SETTINGS[key].parse(unwrapped);
}

const SCHEMA = Object.fromEntries(
  KEYS.map((key) => {
    // With no `coerce`, convict would read the port "80x" as 80.
    convict.addFormat({
      name: `${key} setting`,
      coerce: String,
      validate: (value) => void parse(key, value),
    });
    const { doc, default: fallback } = SETTINGS[key];
    // `sensitive` keeps the value out of convict's message. We add it where it cannot be a secret.
    return [key, { doc, default: fallback, format: `${key} setting`, env: variableOf(key), sensitive: true }];
  }),
);

/** A flag wins over a variable, a variable over the file, and the file over the default. */
export function loadConfig({ flags = new Map(), env = {}, file }: ConfigSources): Config {
  // Compose turns a variable that is not set into an empty one.
  const variables = Object.fromEntries(Object.entries(env).filter(([, value]) => value));
  const path = file ?? variables.BOOTGAUGE_CONFIG;
  const inFile = path === undefined ? [] : [...readConfigFile(path)].filter(([, value]) => value !== null);
  const settings = convict<Record<string, unknown>>(SCHEMA, { env: variables, args: [] });
  settings.load(Object.fromEntries(inFile.map(([key, value]) => [key, wrapTable(value)])));
  for (const [key, value] of flags) settings.set(key, value);

  try {
    settings.validate();
  } catch (error) {
    // convict's message is "key: cause". Ours also names the flag, variable or file that gave the value.
    const [, key, cause] = /^([\w-]+): (.*)/.exec(messageOf(error)) as unknown as [
      string,
      SettingKey,
      string,
    ];
    const value = settings.get(key);
    const elsewhere = variableOf(key) in variables ? variableOf(key) : `${String(path)}: ${key}`;
    const got = SETTINGS[key].secret || typeof value === 'object' ? '' : ` (got ${JSON.stringify(value)})`;
    throw new InputError(`${flags.has(key) ? `--${key}` : elsewhere} ${cause}${got}`);
  }
  return Object.fromEntries(KEYS.map((key) => [fieldOf(key), parse(key, settings.get(key))])) as Config;
}
