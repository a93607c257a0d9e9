import { stringOf } from '../../base/json.js';
import { namesIn, serverGroup, serverIdsOf, serversById, withNames, type Names } from '../../model/names.js';
import type { MessagesRequest } from '../../wire/request.js';
import { textsOf } from './blocks.js';
import { matchesOf, MAX_MATCHES } from './lines.js';
import { memoryGroup, type Location } from './location.js';
import type { Row } from './row.js';
import type { Setup } from './setup.js';

/** The ids that a request's servers may have. The list of deferred tools can stand after the instructions. */
export function serverIdsIn({ system, tools, messages }: MessagesRequest): Set<string> {
  const texts = [system ?? [], ...messages.map(({ content }) => content)]
    .flatMap(textsOf)
    .concat(
      (tools ?? []).map((tool) => stringOf(tool.name === 'ToolSearch' ? tool.description : tool.name) ?? ''),
    );
  const ids = new Set<string>();
  for (const text of texts) {
    for (const [name] of matchesOf(text, /^mcp__\S{1,200}/gm)) {
      if (ids.size >= MAX_MATCHES) return ids;
      // Few tools' own names begin with an underscore, and a short heading must not pass for a server.
      for (const id of serverIdsOf(name)) if (!name.startsWith(`mcp__${id}___`)) ids.add(id);
    }
  }
  return ids;
}

/** Gives each row the group and the plugin that only the whole request, or the client's machine, can tell. */
export function withAllNames(
  rows: Row[],
  location: Location,
  connecting: string[],
  { servers = [], commandFolders = [] }: Setup,
  known?: Names,
): Row[] {
  const own = namesIn(rows.filter(({ category }) => category !== 'mcp_tool' && category !== 'deferred_tool'));
  const headed = rows.flatMap(({ category, group }) => (category === 'mcp_instructions' ? group : []));
  // Only plugins give their agents a prefix.
  const plugins = new Set(rows.flatMap(({ category, plugin }) => (category === 'skill' ? [] : plugin)));
  const names: Names = {
    servers: new Map([
      ...serversById(servers.map(serverGroup)),
      ...(known?.servers ?? []),
      ...serversById([...headed, ...connecting]),
    ]),
    plugins: [...own.plugins, ...(known?.plugins ?? [])],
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
