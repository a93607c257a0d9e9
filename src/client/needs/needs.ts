// Reads what the files of one project and of its user name. It starts no client. The texts stay in memory.

import { join } from 'node:path';
import { fieldsOf, stringOf } from '../../base/json.js';
import { findDefinitions, type Definition } from '../definitions.js';
import { valueAt } from '../entries.js';
import type { ClientEnvironment } from '../environment.js';
import { ancestorsOf, folderEntries, isFolder, readFileFields } from '../files.js';
import { configFolderOf } from '../folders.js';
import type { LoadedPlugin } from '../inventory.js';
import {
  dependenciesOf,
  hooksOf,
  installedPlugins,
  manifestOf,
  pathsOfPart,
  uncalledPartOf,
} from '../plugins.js';
import { readSetup, type Setup } from '../setup.js';
import { claimOnPattern, claimsOfRule, type Claim } from './claim.js';
import { claimsOfHooks } from './hooks.js';
import {
  claimsOfAutoMemory,
  claimsOfMemory,
  claimsOfOutputStyle,
  claimsOfSchedules,
  type ClientFolders,
} from './instructions.js';
import { claimOfNames } from './mentions.js';
import { findProjectFiles, readNamedFile, titleOfFile } from './project-files.js';
import { claimsOfArguments, claimsOfScripts } from './scripts.js';
import { claimsOfSettings, stringsOfSetting } from './settings.js';

export interface Needs {
  /** What instructions, settings, hooks, scheduled prompts and scripts ask to keep, whatever was called. */
  claims: Claim[];
  /** The skills and agents on disk. What one of them names is needed as long as it is. */
  definitions: Definition[];
  /** Why a plugin must stay even if none of its parts does, by its name. */
  plugins: Map<string, string>;
}

/** A caller that has started the client passes its setup, and the plugins that it reported. */
export function readNeeds(
  environment: ClientEnvironment,
  setup: Setup = readSetup([], environment),
  plugins: LoadedPlugin[] = installedPlugins(environment, setup),
): Needs {
  const { nestedFolders, scripts } = findProjectFiles(environment);
  const folders = clientFoldersOf(environment, nestedFolders);
  const setting = (key: string) =>
    setup.layers.map(({ settings }) => stringOf(settings[key])).findLast(Boolean);
  const styleFolders = [
    ...folders.config.map((folder) => join(folder, 'output-styles')),
    ...plugins.flatMap((plugin) =>
      plugin.path
        ? pathsOfPart(plugin.path, 'output-styles', manifestOf(plugin, environment).outputStyles)
        : [],
    ),
  ];
  return {
    claims: [
      ...claimsOfMemory(folders, environment),
      ...claimsOfArguments(setup.otherArgs, environment),
      ...claimsOfLayers(setup, environment),
      ...plugins.flatMap((plugin) => claimsOfPlugin(plugin, environment)),
      ...claimsOfOutputStyle(setting('outputStyle'), styleFolders),
      ...claimsOfSchedules(folders, environment),
      ...claimsOfWorkflows(folders, environment),
      ...claimsOfScripts(scripts, environment),
      ...claimsOfAutoMemory(setting('autoMemoryDirectory'), environment),
    ],
    definitions: findDefinitions(folders.config, plugins, environment),
    plugins: pluginsAtWork(plugins, environment),
  };
}

function clientFoldersOf(
  { cwd, env, managedDir }: ClientEnvironment,
  nestedFolders: string[],
): ClientFolders {
  const memory = [...new Set([...ancestorsOf(cwd), ...nestedFolders, managedDir])];
  const config = new Set([...memory.map((folder) => join(folder, '.claude')), configFolderOf(env)]);
  return { memory, config: [...config].filter(isFolder) };
}

function claimsOfLayers({ layers }: Setup, environment: ClientEnvironment): Claim[] {
  return layers.flatMap(({ layer, source, settings }) => {
    const title = layer === 'shell' || layer === 'flag' ? source : titleOfFile(source, environment);
    // Early releases kept a project's allow rules in the state file, and the client still obeys those.
    const oldRules = stringsOfSetting(valueAt(settings, ['projects', environment.cwd, 'allowedTools']));
    return [
      ...claimsOfSettings(settings, title, { environment }),
      ...oldRules.flatMap((rule) => claimsOfRule(rule, `an allow rule in ${title} names it`)),
    ];
  });
}

function claimsOfPlugin(plugin: LoadedPlugin, environment: ClientEnvironment): Claim[] {
  const title = `the plugin ${plugin.name}`;
  const place = { environment, pluginRoot: plugin.path };
  const settings = {
    ...fieldsOf(manifestOf(plugin, environment).settings),
    ...(plugin.path && readFileFields(join(plugin.path, 'settings.json'))),
  };
  return [
    ...hooksOf(plugin, environment).flatMap((hooks) => claimsOfHooks(hooks, `a hook of ${title}`, place)),
    ...claimsOfSettings(settings, title, place),
  ];
}

/** A saved workflow is a command that runs a script through the Workflow tool. */
function claimsOfWorkflows({ config }: ClientFolders, environment: ClientEnvironment): Claim[] {
  const files = config
    .map((folder) => join(folder, 'workflows'))
    .flatMap((folder) => folderEntries(folder).map(({ name }) => join(folder, name)));
  return files
    .filter((file) => /\.[cm]?[jt]s$/.test(file))
    .flatMap((file) => {
      const title = titleOfFile(file, environment);
      return [
        claimOnPattern(['tool'], 'Workflow', `it runs ${title}`),
        claimOfNames(readNamedFile(file), title),
      ];
    });
}

function pluginsAtWork(plugins: LoadedPlugin[], environment: ClientEnvironment): Map<string, string> {
  const reasons = new Map<string, string>();
  for (const plugin of plugins) {
    for (const name of dependenciesOf(plugin, environment)) {
      reasons.set(name, `the plugin ${plugin.name} depends on it`);
    }
    const part = uncalledPartOf(plugin, environment);
    if (part) reasons.set(plugin.name, `it has ${part}, which may be at work with no call`);
  }
  return reasons;
}
