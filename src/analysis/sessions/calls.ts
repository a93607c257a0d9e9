import { isObject, stringOf } from '../../base/json.js';
import type { ComponentKey } from '../../model/boot.js';
import { entryKey, serverId, serverKey, toolKey } from '../../model/names.js';
import type { MessagesRequest } from '../../wire/request.js';
import { textsOf } from '../split/blocks.js';

export const AGENT_TOOLS = new Set<unknown>(['Agent', 'Task']);
const SKILL_TOOLS = new Set(['Skill', 'SlashCommand']);
const RESOURCE_TOOL = /^(?:List|Read)McpResource/;

/** The client's own commands, such as /clear, have these two tags the other way round. */
const TYPED_SKILL = /^<command-message>.{0,300}<\/command-message>\s{0,20}<command-name>([^\s<]{1,200})</;

export const agentTypeOf = (input: unknown): string =>
  (isObject(input) ? stringOf(input.subagent_type) : undefined) ?? 'general-purpose';

/** The components that a tool call uses: the tool, and the agent, skill or server that it names. */
export function componentsCalled(name: string, input: unknown): ComponentKey[] {
  if (AGENT_TOOLS.has(name)) return [toolKey(name), entryKey('agent', agentTypeOf(input))];
  const { skill, command, server } = isObject(input) ? input : {};
  if (RESOURCE_TOOL.test(name) && typeof server === 'string') {
    return [serverKey('mcp_tool', name, serverId(server))];
  }
  // What follows the first word is arguments.
  const skillName = SKILL_TOOLS.has(name) ? /\S+/.exec(stringOf(skill ?? command) ?? '')?.[0] : undefined;
  return skillName ? [toolKey(name), entryKey('skill', skillName)] : [toolKey(name)];
}

/** The skills that the user called by typing `/name`, in the turn that this request adds. */
export function skillsTyped({ messages }: MessagesRequest): ComponentKey[] {
  return messages
    .slice(messages.findLastIndex(({ role }) => role === 'assistant') + 1)
    .flatMap(({ content }) => textsOf(content))
    .flatMap((text) => TYPED_SKILL.exec(text)?.[1] ?? [])
    .map((name) => entryKey('skill', name));
}
