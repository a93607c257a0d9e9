import { serverGroup, serverId, serverKey } from '../../../model/names.js';
import { reminderAt } from '../cut.js';
import { followsBlankLine, matchesOf, outsideFences } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

const HEADING = /^## (.{1,200})$(?=(\r?\n\r?\n)?)/gm;
/** Names that the client gives to the servers of plugins and of connectors. */
const GIVEN_NAME = /^(?:plugin:[^\s:]+:\S+$|claude\.ai )/;

/** `## server` and its text. That text has headings too, so a server is known by its tools. */
export const mcpInstructions: Recogniser = {
  kind: 'mcp_instructions',
  opens: /^# MCP Server Instructions\n+The following MCP servers\b/my,
  holds: 'documents',
  read(text, context) {
    const [first, ...rest] = outsideFences(text, matchesOf(text, HEADING));
    const others = rest.filter(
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
 * Several headings can have one id, as all Chinese words of one length do. The client leaves no blank line
 * after a server's name and most writers leave one after a heading, so those without one are the servers.
 */
function serversAmong(headings: RegExpExecArray[]): RegExpExecArray[] {
  const isTight = (heading: RegExpExecArray) => heading === headings[0] || heading[2] === undefined;
  const ids = new Set(headings.filter(isTight).map(({ 1: name = '' }) => serverId(name)));
  const names = new Set<string>();
  return headings.filter((heading) => {
    const [, name = ''] = heading;
    if (names.has(name) || (!isTight(heading) && ids.has(serverId(name)))) return false;
    names.add(name);
    ids.add(serverId(name));
    return true;
  });
}
