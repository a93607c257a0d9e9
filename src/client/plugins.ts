// What an installed plugin's own files say of it.

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fieldsOf, stringOf } from '../base/json.js';
import type { ClientEnvironment } from './environment.js';
import { isLocalPath, readFileFields } from './files.js';
import { configFolderOf } from './folders.js';
import type { LoadedPlugin } from './inventory.js';
import type { Setup } from './setup.js';

/** The plugins that are installed in a config folder, on or off. */
export function pluginsIn(configFolder: string): LoadedPlugin[] {
  const installed = readFileFields(join(configFolder, 'plugins', 'installed_plugins.json')).plugins;
  // A plugin has one install for each scope, which may be of different versions.
  return Object.entries(fieldsOf(installed)).flatMap(([id, installs]) =>
    [installs].flat().map((install) => ({
      name: id.replace(/@.*/, ''),
      id,
      path: [stringOf(fieldsOf(install).installPath)].find(isLocalPath),
    })),
  );
}

/** The plugins that the settings turn on, as far as files tell without a start of the client. */
export function installedPlugins({ env }: ClientEnvironment, { layers }: Setup): LoadedPlugin[] {
  const states = new Map(layers.flatMap(({ settings }) => Object.entries(fieldsOf(settings.enabledPlugins))));
  return pluginsIn(configFolderOf(env)).filter(({ id = '' }) => states.get(id));
}

/** The manifest in a plugin's own folder. */
export const manifestIn = (folder: string): Record<string, unknown> =>
  readFileFields(join(folder, '.claude-plugin', 'plugin.json'));

/** A plugin's manifest, laid over its entry in its marketplace, which may declare the same things. */
export function manifestOf(plugin: LoadedPlugin, environment: ClientEnvironment): Record<string, unknown> {
  return { ...marketplaceEntryOf(plugin, environment), ...manifestIn(plugin.path ?? '') };
}

function marketplaceEntryOf({ name, id }: LoadedPlugin, { env }: ClientEnvironment) {
  const marketplaces = readFileFields(join(configFolderOf(env), 'plugins', 'known_marketplaces.json'));
  const marketplaceName = id?.split('@').at(-1) ?? '';
  const folder = stringOf(fieldsOf(marketplaces[marketplaceName]).installLocation);
  const listed = folder && readFileFields(join(folder, '.claude-plugin', 'marketplace.json')).plugins;
  return (Array.isArray(listed) ? listed : []).map(fieldsOf).find((entry) => entry.name === name);
}

/** The usual path of a part below `root`, then those that a manifest declares: one path, or a list of them. */
export function pathsOfPart(root: string, usualPath: string, declared: unknown): string[] {
  return [usualPath, declared]
    .flat()
    .filter((path) => typeof path === 'string')
    .map((path) => resolve(root, path))
    .filter(isLocalPath);
}

/** The parts of a plugin that work with no call from the model. */
const UNCALLED_PARTS = [
  { title: 'hooks', manifestKey: 'hooks', usualPath: 'hooks/hooks.json' },
  { title: 'a language server', manifestKey: 'lspServers', usualPath: '.lsp.json' },
  { title: 'an output style', manifestKey: 'outputStyles', usualPath: 'output-styles' },
  { title: 'monitors', manifestKey: 'monitors', usualPath: 'monitors' },
  { title: 'a channel', manifestKey: 'channels' },
  { title: 'workflows', manifestKey: 'workflows', usualPath: 'workflows' },
  { title: 'themes', manifestKey: 'themes', usualPath: 'themes' },
  { title: 'programs', manifestKey: 'bin', usualPath: 'bin' },
  { title: 'settings', manifestKey: 'settings', usualPath: 'settings.json' },
];

/** A part of the plugin whose use no history shows, in words such as "a language server". */
export function uncalledPartOf(plugin: LoadedPlugin, environment: ClientEnvironment): string | undefined {
  const { experimental, ...stable } = manifestOf(plugin, environment);
  const manifest = { ...fieldsOf(experimental), ...stable };
  const hasFile = (path?: string) => plugin.path && path && existsSync(join(plugin.path, path));
  return UNCALLED_PARTS.find((part) => part.manifestKey in manifest || hasFile(part.usualPath))?.title;
}

/** The names of the plugins without which the client does not load this one. */
export function dependenciesOf(plugin: LoadedPlugin, environment: ClientEnvironment): string[] {
  const { dependencies } = manifestOf(plugin, environment);
  return (Array.isArray(dependencies) ? dependencies : [])
    .map((dependency) => stringOf(dependency) ?? stringOf(fieldsOf(dependency).name))
    .filter((id) => id !== undefined)
    .map((id) => id.replace(/@.*/, ''));
}

/** A plugin's hooks, from its manifest and from each file of hooks. Each has a list of matchers for each event. */
export function hooksOf(plugin: LoadedPlugin, environment: ClientEnvironment): Record<string, unknown>[] {
  const { hooks } = manifestOf(plugin, environment);
  const files = plugin.path === undefined ? [] : pathsOfPart(plugin.path, 'hooks/hooks.json', hooks);
  return [...[hooks].flat().map(fieldsOf), ...files.map((file) => readFileFields(file))].map((fields) =>
    fieldsOf(fields.hooks ?? fields),
  );
}

/** A plugin's hooks, as the text that defines them. */
export const hookTextOf = (plugin: LoadedPlugin, environment: ClientEnvironment): string =>
  JSON.stringify(hooksOf(plugin, environment));
