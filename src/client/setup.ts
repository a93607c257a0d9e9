import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { decodeText } from '../base/decode.js';
import { codeOf, InputError, systemCause } from '../base/errors.js';
import { isObject } from '../base/json.js';
import { here, settingsFiles, trustFolders, type Layer, type ClientEnvironment } from './settings-files.js';

export interface Variable {
  name: string;
  value: string;
  layer: Layer;
  /** `the shell`, or a file's path. */
  source: string;
}

/** What Claude Code will find when it starts here with these arguments. */
export interface Setup {
  /** The value that wins for each variable. `env` in any settings file wins over the shell. */
  variables: Map<string, Variable>;
  /** Each source of settings, weakest first. */
  layers: { layer: Layer; source: string; settings: Settings }[];
  /** What the user's own `--settings` holds, and its path if it is a file. */
  flag: { settings: Settings; path?: string };
  /** The arguments less `--settings`. */
  otherArgs: string[];
  /** Whether the user has told the client to trust this folder. */
  isTrusted: boolean;
  /** Settings files that cannot be read, and which the client ignores. */
  faults: string[];
}

type Settings = Record<string, unknown>;

/** Takes an option, written `--name value` or `--name=value`, out of the arguments. The last one wins. */
function takeOption(args: string[], name: string): { value?: string; rest: string[] } {
  const rest = [...args];
  let value;
  for (let at = 0; at < rest.length && rest[at] !== '--';) {
    if (rest[at] === name) value = rest.splice(at, 2)[1];
    else if (rest[at]?.startsWith(`${name}=`)) value = rest.splice(at, 1)[0]?.slice(name.length + 1);
    else at++;
  }
  return { value, rest };
}

function parseSettings(text: string): Settings | undefined {
  try {
    const value: unknown = JSON.parse(text.trim() || '{}');
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function readSettings(path: string, faults: string[]): Settings {
  try {
    const settings = parseSettings(decodeText(readFileSync(path)));
    if (settings) return settings;
    faults.push(`${path} is not a JSON object`);
  } catch (error) {
    if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) faults.push(`${path}: ${systemCause(error)}`);
  }
  return {};
}

function readFlag(value: string | undefined, cwd: string): Setup['flag'] {
  if (value === undefined) return { settings: {} };
  const path = value.trim().startsWith('{') ? undefined : resolve(cwd, value);
  let settings;
  try {
    settings = parseSettings(path === undefined ? value : decodeText(readFileSync(path)));
  } catch (error) {
    throw new InputError(`cannot read the client's --settings ${value}: ${systemCause(error)}`);
  }
  if (!settings) throw new InputError("the client's --settings is not a JSON object");
  return { settings, path };
}

function trusts({ projects }: Settings, cwd: string): boolean {
  return trustFolders(cwd).some((dir) => {
    const project = isObject(projects) ? projects[dir.replaceAll('\\', '/')] : undefined;
    return isObject(project) && project.hasTrustDialogAccepted === true;
  });
}

export function readSetup(args: string[], place: ClientEnvironment = here()): Setup {
  const { value: flagValue, rest: otherArgs } = takeOption(args, '--settings');
  const flag = readFlag(flagValue, place.cwd);
  const chosen = (takeOption(args, '--setting-sources').value ?? 'user,project,local').split(/\s*,\s*/);
  const faults: string[] = [];
  const files = settingsFiles(place)
    .filter(({ layer }) => layer === 'global' || layer === 'managed' || chosen.includes(layer))
    .map(({ layer, path }) => ({ layer, source: path, settings: readSettings(path, faults) }));
  const layers: Setup['layers'] = [
    { layer: 'shell', source: 'the shell', settings: { env: place.env } },
    ...files.filter(({ layer }) => layer !== 'managed'),
    { layer: 'flag', source: '--settings', settings: flag.settings },
    ...files.filter(({ layer }) => layer === 'managed'),
  ];

  const variables = new Map<string, Variable>();
  for (const { layer, source, settings } of layers) {
    for (const [name, value] of Object.entries(isObject(settings.env) ? settings.env : {})) {
      if (!['string', 'number', 'boolean'].includes(typeof value)) continue;
      variables.set(name, { name, value: String(value), layer, source });
    }
  }
  const isTrusted = files.some(({ layer, settings }) => layer === 'global' && trusts(settings, place.cwd));
  return { variables, layers, flag, otherArgs, isTrusted, faults };
}

/** A variable, unless it is unset or empty. */
export function lookUp({ variables }: Setup, name: string): Variable | undefined {
  const variable = variables.get(name);
  return variable?.value ? variable : undefined;
}
