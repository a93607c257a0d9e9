// Works out the settings and variables that Claude Code will have, by merging its sources as it does.

import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { decodeText } from '../base/decode.js';
import { codeOf, InputError, systemCause } from '../base/errors.js';
import { fieldsOf } from '../base/json.js';
import { currentEnvironment, type ClientEnvironment } from './environment.js';
import { parseObject, readRegularFile } from './files.js';
import { settingsFiles, type Layer } from './settings-files.js';
import { isTrustedFolder } from './trust.js';

/** What Claude Code will find when it starts here with these arguments. */
export interface Setup {
  environment: ClientEnvironment;
  /** The value that wins for each variable. `env` in any settings file wins over the shell. */
  variables: Map<string, Variable>;
  /** Each source of settings, weakest first. */
  layers: SettingsSource[];
  /** What the user's own `--settings` holds, and its path if it is a file. */
  flag: { settings: ClientSettings; path?: string };
  /** The client's arguments without `--settings`. */
  otherArgs: string[];
  /** Whether the user has told the client to trust this folder. */
  isTrusted: boolean;
  /** Settings files that cannot be read, and which the client ignores. */
  faults: string[];
}

/** An environment variable of the client, and where it is set. */
export interface Variable {
  name: string;
  value: string;
  layer: Layer;
  /** `the shell`, or a file's path. */
  source: string;
}

export interface SettingsSource {
  layer: Layer;
  /** `the shell`, `--settings`, or a file's path. */
  source: string;
  settings: ClientSettings;
}

type ClientSettings = Record<string, unknown>;

export function readSetup(args: string[], environment: ClientEnvironment = currentEnvironment()): Setup {
  const { value: flagValue, otherArgs } = takeOption(args, '--settings');
  const flag = readSettingsFlag(flagValue, environment.cwd);
  const chosen = (takeOption(args, '--setting-sources').value ?? 'user,project,local').split(/\s*,\s*/);
  const faults: string[] = [];
  const files = settingsFiles(environment)
    .filter(({ layer }) => layer === 'global' || layer === 'managed' || chosen.includes(layer))
    .map(({ layer, path }) => ({ layer, source: path, settings: readSettings(path, faults) }));
  const layers: SettingsSource[] = [
    { layer: 'shell', source: 'the shell', settings: { env: environment.env } },
    ...files.filter(({ layer }) => layer !== 'managed'),
    { layer: 'flag', source: '--settings', settings: flag.settings },
    ...files.filter(({ layer }) => layer === 'managed'),
  ];
  const state = files.find(({ layer }) => layer === 'global')?.settings ?? {};
  return {
    environment,
    variables: winningVariables(layers),
    layers,
    flag,
    otherArgs,
    isTrusted: isTrustedFolder(environment.cwd, state),
    faults,
  };
}

/** A variable, unless it is unset or empty. */
export function lookUp({ variables }: Setup, name: string): Variable | undefined {
  const variable = variables.get(name);
  return variable?.value ? variable : undefined;
}

/** Takes an option, written `--name value` or `--name=value`, out of the arguments. The last one wins. */
function takeOption(args: string[], name: string): { value?: string; otherArgs: string[] } {
  const otherArgs = [...args];
  let value;
  let at = 0;
  while (at < otherArgs.length && otherArgs[at] !== '--') {
    if (otherArgs[at] === name) value = otherArgs.splice(at, 2)[1];
    else if (otherArgs[at]?.startsWith(`${name}=`))
      value = otherArgs.splice(at, 1)[0]?.slice(name.length + 1);
    else at++;
  }
  return { value, otherArgs };
}

/** A file that exists and cannot be used adds a line to `faults`. */
function readSettings(path: string, faults: string[]): ClientSettings {
  try {
    // A file of any size is read, since the client obeys it and it may say where requests go.
    const settings = parseObject(decodeText(readRegularFile(path, Infinity)));
    if (settings) return settings;
    faults.push(`${path} is not a JSON object`);
  } catch (error) {
    if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) faults.push(`${path}: ${systemCause(error)}`);
  }
  return {};
}

/** `--settings` takes JSON or a path. The user chose the path, so it may be a pipe, as from `<(command)`. */
function readSettingsFlag(value: string | undefined, cwd: string): Setup['flag'] {
  if (value === undefined) return { settings: {} };
  const path = value.trim().startsWith('{') ? undefined : resolve(cwd, value);
  let settings;
  try {
    settings = parseObject(path === undefined ? value : decodeText(readFileSync(path)));
  } catch (error) {
    throw new InputError(`cannot read the client's --settings ${value}: ${systemCause(error)}`);
  }
  if (!settings) throw new InputError("the client's --settings is not a JSON object");
  return { settings, path };
}

function winningVariables(weakestFirst: SettingsSource[]): Map<string, Variable> {
  const variables = new Map<string, Variable>();
  for (const { layer, source, settings } of weakestFirst) {
    for (const [name, value] of Object.entries(fieldsOf(settings.env))) {
      if (!['string', 'number', 'boolean'].includes(typeof value)) continue;
      variables.set(name, { name, value: String(value), layer, source });
    }
  }
  return variables;
}
