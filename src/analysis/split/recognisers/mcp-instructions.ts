import { serverGroup, serverId, serverKey } from '../../../model/names.js';
import { reminderAt } from '../cut.js';
import { followsBlankLine, matchesOf, outsideFences } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

const HEADING = /^## (.{1,200})$(?=(\r?\n\r?\n)?)/gm;
/** Names that the client gives to the servers of plugins and of connectors. */
const GIVEN_NAME = /^(?:plugin:[^\s:]+:\S+$|claude\.ai )/;

/**
 * The instructions of MCP servers, each under `## server`. The instructions have headings of their own, so a
 * heading counts as a server only if the request has tools from it, or the client gave it its name.
 */
export const mcpInstructions: Recogniser = {
  kind: 'mcp_instructions',
  opens: /^# MCP Server Instructions\n+The following MCP servers\b/my,
  holds: 'documents',
  read(text, context) {
    const [first, ...laterHeadings] = outsideFences(text, matchesOf(text, HEADING));
    const others = laterHeadings.filter(
      ({ index, 1: name = '' }) =>
        followsBlankLine(text, index) && (GIVEN_NAME.test(name) || context.hasServer(serverId(name))),
    );
    const cuts = serversAmong(first ? [first, ...others] : []).map(({ index, 1: name = '' }) => ({
      at: index,
      key: serverKey('mcp_instructions', serverGroup(name), name),
    }));
    return { cuts: [reminderAt(0, 'MCP instructions preamble'), ...cuts] };
  },
};

/**
 * Drops the headings that only look like a server. An id replaces each unusual character with `_`, so all
 * Chinese words of one length have the same id. The client leaves no blank line after a server's name, and
 * most writers leave one after a heading, so those without one are the servers.
 */
function serversAmong(headings: RegExpExecArray[]): RegExpExecArray[] {
  const hasNoBlankLineAfter = (heading: RegExpExecArray) =>
    heading === headings[0] || heading[2] === undefined;
  const ids = new Set(headings.filter(hasNoBlankLineAfter).map(({ 1: name = '' }) => serverId(name)));
  const names = new Set<string>();
  return headings.filter((heading) => {
    const [, name = ''] = heading;
    if (names.has(name) || (!hasNoBlankLineAfter(heading) && ids.has(serverId(name)))) return false;
    names.add(name);
    ids.add(serverId(name));
    return true;
  });
}
