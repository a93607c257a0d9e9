// Reads what the files of one project and of its user name. It starts no client. The texts stay in memory.

import { definitionReader } from '../definitions.js';
import type { ClientEnvironment } from '../environment.js';
import type { LoadedPlugin } from '../inventory.js';
import { dependenciesOf, hookTextOf, installedPlugins, uncalledPartOf } from '../plugins.js';
import { readSetup, type Setup } from '../setup.js';

export interface Needs {
  /** The texts that define a skill or agent, by its key. */
  definitionsOf: (key: string) => string[];
  /** The definitions of all hooks. A hook may call a server's tool. */
  hookText: string;
  /** Why a plugin must stay even if none of its parts is called, by its name. */
  plugins: Map<string, string>;
}

/** For a project whose folder is not known on this machine. */
export const NO_NEEDS: Needs = { definitionsOf: () => [], hookText: '', plugins: new Map() };

/** A caller that has started the client passes its setup, and the plugins that it reported. */
export function readNeeds(
  environment: ClientEnvironment,
  setup: Setup = readSetup([], environment),
  plugins: LoadedPlugin[] = installedPlugins(environment, setup),
): Needs {
  const settingsHooks = JSON.stringify(setup.layers.map(({ settings }) => settings.hooks));
  const reasons = new Map<string, string>();
  for (const plugin of plugins) {
    for (const name of dependenciesOf(plugin, environment)) {
      reasons.set(name, `the plugin ${plugin.name} depends on it`);
    }
    const part = uncalledPartOf(plugin, environment);
    if (part) reasons.set(plugin.name, `it has ${part}, which may be at work with no call`);
  }
  return {
    definitionsOf: definitionReader(environment, { servers: [], plugins }),
    hookText: settingsHooks + plugins.map((plugin) => hookTextOf(plugin, environment)).join(),
    plugins: reasons,
  };
}
