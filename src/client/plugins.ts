// What an installed plugin's own files say of it.

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fieldsOf, stringOf } from '../base/json.js';
import type { ClientEnvironment } from './environment.js';
import { readFileFields, readFileText } from './files.js';
import { configFolderOf } from './folders.js';
import type { LoadedPlugin } from './inventory.js';
import type { Setup } from './setup.js';

/** The plugins that the settings turn on, as far as files tell without a start of the client. */
export function installedPlugins({ env }: ClientEnvironment, { layers }: Setup): LoadedPlugin[] {
  const installed = readFileFields(join(configFolderOf(env), 'plugins', 'installed_plugins.json')).plugins;
  const states = new Map(layers.flatMap(({ settings }) => Object.entries(fieldsOf(settings.enabledPlugins))));
  const plugins: LoadedPlugin[] = [];
  for (const [id, installs] of Object.entries(fieldsOf(installed))) {
    if (!states.get(id)) continue;
    // A plugin has one install for each scope, which may be of different versions.
    for (const install of [installs].flat()) {
      plugins.push({ name: id.replace(/@.*/, ''), id, path: stringOf(fieldsOf(install).installPath) });
    }
  }
  return plugins;
}

/** A plugin's manifest, laid over its entry in its marketplace, which may declare the same things. */
export function manifestOf(plugin: LoadedPlugin, environment: ClientEnvironment): Record<string, unknown> {
  const manifest = readFileFields(join(plugin.path ?? '', '.claude-plugin', 'plugin.json'));
  return { ...marketplaceEntryOf(plugin, environment), ...manifest };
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
    .map((path) => resolve(root, path));
}

/** The parts of a plugin that work with no call from the model. */
const UNCALLED_PARTS = [
  { title: 'hooks', manifestKey: 'hooks', usualPath: 'hooks/hooks.json' },
  { title: 'a language server', manifestKey: 'lspServers', usualPath: '.lsp.json' },
  { title: 'an output style', manifestKey: 'outputStyles', usualPath: 'output-styles' },
  { title: 'monitors', manifestKey: 'monitors', usualPath: 'monitors' },
  { title: 'programs', manifestKey: 'bin', usualPath: 'bin' },
  { title: 'settings', manifestKey: 'settings', usualPath: 'settings.json' },
];

/** A part of the plugin whose use no history shows, in words such as "a language server". */
export function uncalledPartOf(plugin: LoadedPlugin, environment: ClientEnvironment): string | undefined {
  const manifest = manifestOf(plugin, environment);
  const hasFile = (path: string) => plugin.path !== undefined && existsSync(join(plugin.path, path));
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

/** A plugin's hooks, as the text that defines them. */
export function hookTextOf(plugin: LoadedPlugin, environment: ClientEnvironment): string {
  const { hooks } = manifestOf(plugin, environment);
  const files = plugin.path === undefined ? [] : pathsOfPart(plugin.path, 'hooks/hooks.json', hooks);
  return [JSON.stringify(hooks ?? ''), ...files.map((file) => readFileText(file))].join('\n');
}
