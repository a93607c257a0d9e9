import { DEFAULT_MAX_NESTING, fieldsOf, parseJson, stringOf } from '../base/json.js';
import type { Boot } from '../model/boot.js';
import { serverId, shortName } from '../model/names.js';
import { isFromMcp } from '../model/subtotals.js';

/** What the client says that it has loaded. A request does not tell how a plugin or a server was installed. */
export interface Inventory {
  /** `source` is `user`, `project` and the like. Earlier releases do not give it. */
  servers: { name: string; status: string; source?: string }[];
  /** `id` is the plugin's key in `enabledPlugins`. */
  plugins: { name: string; id?: string; path?: string }[];
}

/** With these a headless client prints events, a line each. One of the first has its inventory. */
export const EVENT_FLAGS = ['--output-format', 'stream-json', '--verbose'];

const namedIn = (list: unknown) =>
  (Array.isArray(list) ? list : []).map(fieldsOf).flatMap((fields) => {
    const name = stringOf(fields.name);
    return name === undefined ? [] : { name, text: (field: string) => stringOf(fields[field]) };
  });

/** Reads the client's standard output: its inventory, and its words for a person, as when it fails. */
export function readEvents(stdout: string): { inventory: Inventory; words: string } {
  const events = stdout
    .split('\n')
    .map((line) => ({ line, fields: fieldsOf(parseJson(line, DEFAULT_MAX_NESTING)) }));
  const init = events.find(({ fields }) => fields.subtype === 'init')?.fields;
  const servers = namedIn(init?.mcp_servers).map(({ name, text }) => ({
    name,
    status: text('status') ?? 'connected',
    source: text('source'),
  }));
  const plugins = namedIn(init?.plugins).map(({ name, text }) => ({
    name,
    id: text('source'),
    path: text('path'),
  }));
  const words = events.flatMap(({ line, fields }) =>
    'type' in fields ? (stringOf(fields.result) ?? []) : line,
  );
  return { inventory: { servers, plugins }, words: words.join('\n') };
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

/** False for a version that is not known. */
export const isAtLeast = (version: string, first: string): boolean =>
  /^\d/.test(version) && version.localeCompare(first, 'en', { numeric: true }) >= 0;
