import { stringOf } from '../../base/json.js';
import { namesIn, serverGroup, serverIdsOf, serversById, withNames, type Names } from '../../model/names.js';
import type { MessagesRequest } from '../../wire/request.js';
import { textsOf } from './blocks.js';
import { matchesOf, MAX_MATCHES } from './lines.js';
import { memoryGroup, type Location } from './location.js';
import type { Row } from './row.js';
import type { Machine } from '../../client/machine.js';

/**
 * Makes a test of whether an MCP server may have tools in a request. It searches the whole request, because
 * the list of a server's tools can come after its instructions.
 */
export function serverFinder({ system, tools, messages }: MessagesRequest): (id: string) => boolean {
  let ids: Set<string> | undefined;
  function findIds(): Set<string> {
    const found = new Set<string>();
    const add = (name: string) => {
      // Few tools' own names begin with an underscore, and a short heading must not pass for a server.
      for (const id of serverIdsOf(name)) if (name['mcp____'.length + id.length] !== '_') found.add(id);
    };
    for (const { name } of tools ?? []) add(stringOf(name) ?? '');
    const search = stringOf(tools?.find(({ name }) => name === 'ToolSearch')?.description) ?? '';
    for (const text of [search, system ?? [], ...messages.map(({ content }) => content)].flatMap(textsOf)) {
      if (found.size >= MAX_MATCHES || !text.includes('mcp__')) continue;
      for (const [name] of matchesOf(text, /^mcp__\S{1,200}/gm)) add(name);
    }
    return found;
  }
  return (id) => {
    ids ??= findIds();
    return ids.has(id);
  };
}

/** Gives each row the group and the plugin that only the whole request, or the client's machine, can tell. */
export function withAllNames(
  rows: Row[],
  location: Location,
  connecting: string[],
  { servers = [], commandFolders = [] }: Machine,
  known?: Names,
): Row[] {
  const ownNames = namesIn(
    rows.filter(({ category }) => category !== 'mcp_tool' && category !== 'deferred_tool'),
  );
  const serversWithInstructions = rows
    .filter(({ category }) => category === 'mcp_instructions')
    .map(({ group }) => group);
  // A skill's prefix may be a plugin or a folder of commands. The prefix of anything else, such as an agent,
  // is always a plugin.
  const plugins = new Set(rows.filter(({ category }) => category !== 'skill').map(({ plugin }) => plugin));
  const names: Names = {
    servers: new Map([
      ...serversById(servers.map(serverGroup)),
      ...(known?.servers ?? []),
      ...serversById([...serversWithInstructions, ...connecting]),
    ]),
    plugins: [...ownNames.plugins, ...(known?.plugins ?? [])],
    folders: new Set([...commandFolders, ...(known?.folders ?? [])].filter((folder) => !plugins.has(folder))),
  };

  const groups = new Map<string, string>();
  return rows.map((row) => {
    if (row.category !== 'memory') return withNames(row, names);
    const group = groups.get(row.group) ?? memoryGroup(row.group, location);
    groups.set(row.group, group);
    return { ...row, group };
  });
}
