// OpenCode calls an MCP tool `SERVER_TOOL`, with nothing to mark it as one. This tells those from its own tools.

import { serverId, serverKey } from '../../model/names.js';
import type { MessagesRequest } from '../../wire/request.js';
import { textsOf } from './blocks.js';
import type { Row } from './row.js';

/** Each of OpenCode's agents has this in its system prompt. Claude Code's wording and indentation differ. */
const ENVIRONMENT =
  'some useful information about the environment you are running in:\n<env>\n  Working directory: ';

/** Those of OpenCode's own tools that have an underscore in their name. */
const OWN_TOOLS = new Set([
  'apply_patch',
  'list_mcp_resource_templates',
  'list_mcp_resources',
  'plan_enter',
  'plan_exit',
  'read_mcp_resource',
  'repo_clone',
  'repo_overview',
  'task_status',
]);

/** Each tool is compared with each server, so their number is bounded. */
const MAX_SERVERS = 100;

/**
 * Gives each MCP tool its server. Only a server that has instructions is named in the request. Any other is taken to
 * end at the first underscore.
 */
export function withOpenCodeServers(rows: Row[], { system }: MessagesRequest): Row[] {
  const mayBeOfServer = ({ category, name }: Row) =>
    category === 'tool' && name.indexOf('_') > 0 && !OWN_TOOLS.has(name);
  if (!rows.some(mayBeOfServer) || !textsOf(system ?? []).some((text) => text.includes(ENVIRONMENT)))
    return rows;

  const longestFirst = rows
    .filter(({ category }) => category === 'mcp_instructions')
    .slice(0, MAX_SERVERS)
    .map(({ group }) => ({ server: group, prefix: `${serverId(group)}_` }))
    .sort((a, b) => b.prefix.length - a.prefix.length);
  return rows.map((row) => {
    if (!mayBeOfServer(row)) return row;
    const named = longestFirst.find(({ prefix }) => row.name.startsWith(prefix));
    const server = named?.server ?? row.name.slice(0, row.name.indexOf('_'));
    return { ...row, ...serverKey('mcp_tool', row.name, server) };
  });
}
