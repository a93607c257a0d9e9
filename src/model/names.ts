import { detached } from '../base/text.js';
import { CORE, type ComponentKey } from './boot.js';
import type { Category } from './category.js';
import { maskCredentials } from './credentials.js';

// Makes a component's key from its name in a request, which also tells the MCP server and the plugin that brought it.

const MAX_NAME_LENGTH = 200;

/** Cuts a name to length, mends broken Unicode, and copies it so that it does not keep the whole request in memory. */
export function shortName(name: string, maxLength = MAX_NAME_LENGTH): string {
  const short = name.length > maxLength ? `${name.slice(0, maxLength - 1).replace(/\p{Cs}$/u, '')}…` : name;
  return detached(short.replace(/\p{Cs}/gu, '\uFFFD'));
}

const FEW_WORDS = /^[^\s,;!?="'`<>{}。，]{1,100}(?: [^\s,;!?="'`<>{}。，]{1,30}){0,2}$/;

/** Whether a text that the model wrote can be the name of an agent or a skill, and is no sentence or credential. */
export const isIdentifier = (text: string): boolean =>
  FEW_WORDS.test(text) && !/[.:]$|: |:\/\//.test(text) && maskCredentials(text) === text;

/** A component that no plugin brought. */
export const coreKey = (category: Category, name: string, group = ''): ComponentKey => ({
  category,
  name: shortName(name),
  plugin: CORE,
  group,
});

/** Skills that come from the user's claude.ai account have a prefix as a plugin's do. */
export const isSyncedSkill = (name: string): boolean => /^(?:anthropic-skills|claude-ai):/.test(name);

/** What stands before the colon, unless no plugin can have that name, as in `apps/web:deploy`. */
const prefixOf = (name: string) => /^([^:\s/]+):/.exec(name)?.[1];

/** A skill or an agent: `dock-kit:mooring` comes from the plugin `dock-kit`, unless `withNames` knows better. */
export function entryKey(category: 'agent' | 'skill', identifier: string): ComponentKey {
  const name = shortName(identifier.replace(/^\//, ''));
  return { category, name, plugin: (isSyncedSkill(name) ? undefined : prefixOf(name)) ?? CORE, group: '' };
}

/** A server's name as it stands in its tools' names: `acme.docs` is `acme_docs`. Compare servers by this. */
export function serverId(configuredName: string): string {
  const id = configuredName.replace(/[^\w-]/g, '_');
  return configuredName.startsWith('claude.ai ') ? id.replace(/_+/g, '_').replace(/_$/, '') : id;
}

/**
 * A server's name as the client shows it. A claude.ai connector that sends no instructions is known only by its id,
 * so `claude_ai_Tide_Tables` is given as `claude.ai Tide Tables`.
 */
export const serverTitle = (group: string): string =>
  group.startsWith('claude_ai_') ? group.replaceAll('_', ' ').replace(' ', '.') : group;

const MAX_SERVER_IDS = 8;

/** The ids that the server of `mcp__<server>__<tool>` may have, shortest first: either part can hold `__`. */
export function serverIdsOf(toolName: string): string[] {
  const name = toolName.startsWith('mcp__') ? toolName.slice(5, MAX_NAME_LENGTH) : '';
  const ids: string[] = [];
  let at = name.indexOf('__', 1);
  while (at > 0 && ids.length < MAX_SERVER_IDS) {
    // A longer run of underscores ends the server's name, or begins the tool's.
    if (name[at - 1] !== '_' || name[at + 2] !== '_') ids.push(name.slice(0, at));
    at = name.indexOf('__', at + 1);
  }
  return ids;
}

/** The likeliest id of a tool's server. An id has `_` for each special character of the name, so it may end in several. */
export const serverOf = (toolName: string): string | undefined => /^mcp__(.+?)__(?!_)/.exec(toolName)?.[1];

/** The `group` of a server. Nobody configures a plugin's server, so that goes by its id, which is always known. */
export const serverGroup = (configuredName: string): string =>
  shortName(configuredName.startsWith('plugin:') ? serverId(configuredName) : configuredName);

export function serverKey(category: Category, name: string, server: string): ComponentKey {
  const group = serverGroup(server);
  const plugin = /^plugin:([^:]+):./.exec(server)?.[1] ?? /^plugin_([^_]+)_./.exec(group)?.[1] ?? CORE;
  return { category, name: shortName(name), plugin: shortName(plugin), group };
}

export function toolKey(name: string, isDeferred = false): ComponentKey {
  const server = serverOf(name);
  if (server === undefined) return coreKey(isDeferred ? 'deferred_tool' : 'tool', name);
  return serverKey(isDeferred ? 'deferred_tool' : 'mcp_tool', name, server);
}

/** What a whole boot tells about names, and one name alone cannot. */
export interface Names {
  /** The configured name of each MCP server, by its id. */
  servers: ReadonlyMap<string, string>;
  /** Plugins with an underscore in their name, which also ends the name in a server's id. */
  plugins: readonly string[];
  /** Folders of commands, which put a prefix on a skill's name as a plugin does. */
  folders: ReadonlySet<string>;
}

/** Of two names with one id, the tools go to the one that is spelt as the id, else to the first. */
export function serversById(names: string[]): Map<string, string> {
  const servers = new Map<string, string>();
  for (const name of names) {
    const id = serverId(name);
    if (!servers.has(id) || name === id) servers.set(id, name);
  }
  return servers;
}

const underscoredPlugins = (keys: ComponentKey[]): string[] =>
  [...new Set(keys.map(({ plugin }) => plugin))].filter((plugin) => plugin.includes('_')).slice(0, 100);

export function namesIn(components: ComponentKey[]): Names {
  const servers = components.filter(({ category, group }) => group !== '' && category !== 'memory');
  const ownSkills = components.filter(({ category, plugin }) => category === 'skill' && plugin === CORE);
  return {
    servers: serversById([...new Set(servers.map(({ group }) => group))]),
    plugins: underscoredPlugins(components),
    folders: new Set(ownSkills.map(({ name }) => prefixOf(name)).filter((prefix) => prefix !== undefined)),
  };
}

/** Corrects the server and the plugin of a key that was made from its name alone. */
export function withNames<Key extends ComponentKey>(key: Key, { servers, plugins, folders }: Names): Key {
  if (key.category === 'skill') return folders.has(key.plugin) ? { ...key, plugin: CORE } : key;
  if (key.group === '' || key.category === 'memory') return key;
  if (key.category === 'mcp_instructions') return withPlugin(key, plugins);
  const id = serverIdsOf(key.name).findLast((each) => servers.has(each)) ?? key.group;
  const group = servers.get(id) ?? key.group;
  return withPlugin(group === key.group ? key : { ...key, group }, plugins);
}

function withPlugin<Key extends ComponentKey>(key: Key, plugins: readonly string[]): Key {
  const plugin = plugins.find((known) => key.group.startsWith(`plugin_${known}_`));
  return plugin === undefined || key.category === 'memory' ? key : { ...key, plugin };
}
