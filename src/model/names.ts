import { detached } from '../base/text.js';
import { CORE, type ComponentKey } from './boot.js';
import type { Category } from './category.js';

const MAX_NAME_LENGTH = 200;

/** Bounds a name, and makes it safe to remember. */
export function shortName(name: string, maxLength = MAX_NAME_LENGTH): string {
  const short = name.length > maxLength ? `${name.slice(0, maxLength - 1).replace(/\p{Cs}$/u, '')}…` : name;
  return detached(short.replace(/\p{Cs}/gu, '\uFFFD'));
}

/** A component that no plugin brought. */
export const coreKey = (category: Category, name: string, group = ''): ComponentKey => ({
  category,
  name: shortName(name),
  plugin: CORE,
  group,
});

/** A skill or an agent: `dock-kit:mooring` comes from the plugin `dock-kit`. */
export function entryKey(category: 'agent' | 'skill', identifier: string): ComponentKey {
  const name = shortName(identifier.replace(/^\//, ''));
  return { category, name, plugin: /^([^:]+):/.exec(name)?.[1] ?? CORE, group: '' };
}

/** The server of `mcp__<server>__<tool>`. */
export const serverOf = (toolName: string): string | undefined => /^mcp__(.+?)__/.exec(toolName)?.[1];

/** A server's name as it stands in its tools' names: `plugin:kit:notes` is `plugin_kit_notes`. */
export const serverId = (configuredName: string): string => configuredName.replace(/[^\w-]/g, '_');

export function serverKey(category: Category, name: string, server: string): ComponentKey {
  const group = shortName(server);
  return { category, name: shortName(name), plugin: /^plugin_([^_]+)_./.exec(group)?.[1] ?? CORE, group };
}

/** The plugins whose names a server's name does not show in full, as `_` also ends them there. */
export const underscoredPlugins = (keys: ComponentKey[]): string[] =>
  [...new Set(keys.map(({ plugin }) => plugin))].filter((plugin) => plugin.includes('_')).slice(0, 100);

/** Puts right the plugin of a server's component, given those plugins. */
export function withPlugin<Key extends ComponentKey>(key: Key, plugins: readonly string[]): Key {
  const plugin = plugins.find((known) => key.group.startsWith(`plugin_${known}_`));
  return plugin === undefined || key.category === 'memory' ? key : { ...key, plugin };
}

export function toolKey(name: string, isDeferred = false): ComponentKey {
  const server = serverOf(name);
  if (server === undefined) return coreKey(isDeferred ? 'deferred_tool' : 'tool', name);
  return serverKey(isDeferred ? 'deferred_tool' : 'mcp_tool', name, server);
}
