import { serverId, serverKey, shortName } from '../../../model/names.js';
import { reminderAt, type Cut } from '../cut.js';
import { outsideFences, followsBlankLine, matchesOf } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

const HEADING = /^## (.{1,200})$/gm;
/** Names that the client gives to the servers of plugins and of connectors. */
const GIVEN_NAME = /^(?:plugin:[^\s:]+:\S+$|claude\.ai )/;

/** `## server` and its text. That text has headings too, so a server is known by its tools. */
export const mcpInstructions: Recogniser = {
  kind: 'mcp_instructions',
  opens: /^# MCP Server Instructions\n+The following MCP servers\b/my,
  holds: 'documents',
  read(text, { servers }) {
    const headings = outsideFences(text, matchesOf(text, HEADING));
    const cuts = new Map<string, Cut>();
    for (const { index, 1: name = '' } of headings) {
      const server = serverId(name);
      const isServer = followsBlankLine(text, index) && (servers.has(server) || GIVEN_NAME.test(name));
      if (cuts.size === 0 || (isServer && !cuts.has(server))) {
        const key = serverKey('mcp_instructions', server, server);
        key.plugin = /^plugin:([^:]+):/.exec(shortName(name))?.[1] ?? key.plugin;
        cuts.set(server, { at: index, key });
      }
    }
    return { cuts: [reminderAt(0, 'MCP instructions preamble'), ...cuts.values()] };
  },
};
