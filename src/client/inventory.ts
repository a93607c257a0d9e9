import { DEFAULT_MAX_NESTING, fieldsOf, parseJson, stringOf } from '../base/json.js';
import type { Boot } from '../model/boot.js';
import { serverId, shortName } from '../model/names.js';
import { isFromMcp } from '../model/subtotals.js';

/** What the client says that it has loaded. A request does not tell how a plugin or a server was installed. */
export interface Inventory {
  /** `source` is `user`, `project` and the like. Earlier releases do not give it. */
  servers: { name: string; status: string; source?: string }[];
  plugins: LoadedPlugin[];
  /** What the user can type after a slash. */
  commands?: string[];
}

export interface LoadedPlugin {
  name: string;
  /** Its key in `enabledPlugins`. */
  id?: string;
  path?: string;
}

/** With these a headless client prints events, a line each. One of the first has its inventory. */
export const EVENT_FLAGS = ['--output-format', 'stream-json', '--verbose'];

/** Reads the client's standard output. `words` is what it says for a person, as when it fails. */
export function readEvents(stdout: string): { inventory: Inventory; words: string } {
  let init: Record<string, unknown> | undefined;
  const words: string[] = [];
  for (const line of stdout.split('\n')) {
    const event = fieldsOf(parseJson(line, DEFAULT_MAX_NESTING));
    if (event.subtype === 'init') init ??= event;
    if (!('type' in event)) words.push(line);
    else if (typeof event.result === 'string') words.push(event.result);
  }
  const servers = namedItemsOf(init?.mcp_servers).map((server) => ({
    name: server.name,
    status: stringOf(server.status) ?? 'connected',
    source: stringOf(server.source),
  }));
  const plugins = namedItemsOf(init?.plugins).map((plugin) => ({
    name: plugin.name,
    id: stringOf(plugin.source),
    path: stringOf(plugin.path),
  }));
  const listed: unknown[] = Array.isArray(init?.slash_commands) ? init.slash_commands : [];
  const commands = listed.filter((name) => typeof name === 'string');
  return { inventory: { servers, plugins, commands }, words: words.join('\n') };
}

function namedItemsOf(list: unknown) {
  return (Array.isArray(list) ? list : [])
    .map(fieldsOf)
    .filter((item): item is Record<string, unknown> & { name: string } => typeof item.name === 'string');
}

/** The servers that should be in a boot and are not: still connecting, failed, or waiting for a login. */
export function unconnectedServers(boot: Boot, { servers }: Inventory): string[] {
  const loaded = new Set(boot.components.filter(isFromMcp).map(({ group }) => serverId(group)));
  const absent = servers.filter(
    ({ name, status }) => /pending|fail|auth/.test(status) && !loaded.has(serverId(name)),
  );
  const names = [...(boot.pending_servers ?? []), ...absent.map(({ name }) => shortName(name))];
  return [...new Map(names.map((name) => [serverId(name), name])).values()];
}
