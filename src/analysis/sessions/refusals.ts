// Finds the calls that the client refused because their tool, server, skill or agent is turned off. Only a call's
// result tells: a session that was open when the settings changed keeps its servers and plugins, but obeys a new
// deny rule at once.

import { fieldsOf, stringOf } from '../../base/json.js';
import { componentKey, type ComponentKey } from '../../model/boot.js';
import { entryKey, isIdentifier } from '../../model/names.js';
import type { Block, MessagesRequest } from '../../wire/request.js';
import { innerBlocks } from '../split/blocks.js';
import { AGENT_TOOLS, componentsCalled, MAX_ASKED_IN_A_TURN } from './calls.js';
import type { BootDetails } from './conversations.js';
import { isReply, newestMessages } from './prefix.js';

/** How the client's errors begin, from release 2.1.200 to 2.1.353. */
const REFUSAL = new RegExp(
  `^(?:<tool_use_error>)?(?:Error: )?(?:${[
    'No such tool available',
    String.raw`Permission to use \S+ has been denied\.`,
    'Server ".{1,200}" not found',
    'Unknown skill',
    'Skill .{1,200} is disabled for model invocation',
    "Agent type '.{1,200}' (?:has been denied|not found)",
  ].join('|')})`,
);
const DENIED_AGENT = /^Agent type '(.{1,200})' has been denied by permission rule/;
const NOTHING_FOUND = 'No matching deferred tools';

export interface Refusals {
  /** What was refused. A tool that Claude only tried to load with ToolSearch has the category `deferred_tool`. */
  refused: ComponentKey[];
  /** Those of them that did not count as a use when the call was made. */
  uncounted: ComponentKey[];
}

const textOf = (result: Block) => stringOf(innerBlocks(result)[0]?.text) ?? '';

const isAnswerTo = (result: Block, call: Block) =>
  result.type === 'tool_result' && result.tool_use_id === call.id;

/** The model may write anything as an agent's type, so it is kept only if a rule names it or it is a plugin's. */
function agentRefused(call: Block, error: string): ComponentKey[] {
  const type = stringOf(fieldsOf(call.input).subagent_type) ?? '';
  const name = DENIED_AGENT.exec(error)?.[1] ?? (/^[\w.-]+:[\w.:-]+$/.test(type) ? type : '');
  return isIdentifier(name) ? [entryKey('agent', name)] : [];
}

/** Claude must load a deferred tool before it calls it, and often gives up when the search finds nothing. */
function toolsNotFound(search: Block, result: Block, boot?: BootDetails): ComponentKey[] {
  const selection = /^select:(.{1,2000})/.exec(stringOf(fieldsOf(search.input).query) ?? '')?.[1];
  const found = innerBlocks(result)
    .filter(({ type }) => type === 'tool_reference')
    .map(({ tool_name }) => tool_name);
  if (selection === undefined || (found.length === 0 && !textOf(result).startsWith(NOTHING_FOUND))) return [];
  const isLoaded = (name: string) =>
    boot?.components.some((one) => one.name === name && one.category !== 'deferred_tool');
  return selection
    .split(',', MAX_ASKED_IN_A_TURN)
    .map((name) => name.trim())
    .filter((name) => !found.includes(name) && !isLoaded(name))
    .flatMap((name) => componentsCalled(name, {}, boot).slice(0, 1))
    .map((key) => ({ ...key, category: 'deferred_tool' }));
}

/** The refusals among the results that this request adds to its conversation. */
export function refusalsIn(request: MessagesRequest, boot?: BootDetails): Refusals {
  const refusals: Refusals = { refused: [], uncounted: [] };
  const reply = request.messages.findLast(isReply)?.content;
  if (!Array.isArray(reply)) return refusals;
  const calls = reply.filter(({ type }) => type === 'tool_use').slice(0, MAX_ASKED_IN_A_TURN);
  const blocks = newestMessages(request).flatMap(({ content }) => (Array.isArray(content) ? content : []));

  for (const call of calls) {
    const name = stringOf(call.name) ?? '';
    const result = blocks.find((block) => isAnswerTo(block, call));
    if (!result) continue;
    const isRefused = result.is_error === true && REFUSAL.test(textOf(result));
    if (!isRefused && name !== 'ToolSearch') continue;

    const counted = componentsCalled(name, call.input, boot);
    // A call of a skill or an agent names its tool first, and then the skill or agent that was refused.
    let refused = counted.slice(-1);
    if (!isRefused) refused = toolsNotFound(call, result, boot);
    else if (AGENT_TOOLS.has(name) && counted.length === 1) refused = agentRefused(call, textOf(result));
    const countedKeys = counted.map(componentKey);
    refusals.refused.push(...refused);
    refusals.uncounted.push(...refused.filter((key) => !countedKeys.includes(componentKey(key))));
  }
  return refusals;
}
