import { fieldsOf, stringOf } from '../../base/json.js';
import type { ComponentKey } from '../../model/boot.js';
import { entryKey, isIdentifier, serverId, serverKey, toolKey, withNames } from '../../model/names.js';
import type { MessagesRequest } from '../../wire/request.js';
import { textsOf } from '../split/blocks.js';
import { matchesOf } from '../split/lines.js';
import type { BootDetails } from './conversations.js';
import { newestMessages } from './prefix.js';

// Works out which of a boot's tools, skills, agents and MCP servers were used, by a tool call of the model or
// by a command that the user typed.

// The names in lower case are OpenCode's.
export const AGENT_TOOLS = new Set<unknown>(['Agent', 'Task', 'task']);
const SKILL_TOOLS = new Set(['Skill', 'SlashCommand', 'skill']);
const RESOURCE_TOOL = /^(?:(?:List|Read)McpResource|(?:list|read)_mcp_resource)/;
/**
 * The most commands, mentions or agent calls that are read in one turn. Each is looked up among all of a
 * boot's names, which takes time, and no real turn has this many.
 */
export const MAX_ASKED_IN_A_TURN = 100;
const DEFAULT_AGENT = 'general-purpose';

/** The client's own commands, such as /clear, have these two tags the other way round. */
const TYPED_COMMAND =
  /^<command-message>.{0,300}<\/command-message>\s{0,20}<command-name>\/?([^\n<]{1,200})</;
/** A resource that the user mentions as `@server:uri`, and the tag in which some releases attach it. */
const MENTION = /(?:^|\s)@"?([^\s@"]{3,300})|<mcp-resource server="([^"]{1,200})"/g;
const ATTACHED_RESOURCE = /Full contents of resource:|<mcp-resource /;
/** The client named pi has no tool for skills. It uses one by reading its file. */
const SKILL_FILE = /([^\\/]{1,200})[\\/]SKILL\.md$/;
const SHORT_WORD = /^[a-z]{1,15}$/i;
const ONE_WORD = /^[\w.:/-]{1,200}$/;

/** The model may write anything where a name belongs, so one that no boot lists must look like a name. */
const isOneWord = (name: string) =>
  SHORT_WORD.test(name) || (ONE_WORD.test(name) && isIdentifier(name.slice(0, 100)));

/** The client forgives the case of an agent's name, and the characters between its words. */
const loosely = (name: string) => name.toLowerCase().replace(/[\s_-]/g, '');

function listedName(category: 'agent' | 'skill', name: string, boot?: BootDetails): string | undefined {
  const names = (boot?.components ?? [])
    .filter((candidate) => candidate.category === category)
    .map((candidate) => candidate.name);
  const wanted = loosely(name);
  return names.includes(name) ? name : names.find((candidate) => loosely(candidate) === wanted);
}

/** The type that an `Agent` call asks for, unless it is free text. */
export function agentTypeOf(input: unknown, boot?: BootDetails): string | undefined {
  const type = stringOf(fieldsOf(input).subagent_type) ?? DEFAULT_AGENT;
  return listedName('agent', type, boot) ?? (isOneWord(type) ? type : undefined);
}

/** Where the boot lists its agents, a call of any other fails. refusals.ts counts it if the agent is a real one. */
function agentCalled(input: unknown, boot?: BootDetails): ComponentKey[] {
  const type = agentTypeOf(input, boot);
  const agents = boot?.components.filter(({ category }) => category === 'agent') ?? [];
  const isKnown = type === DEFAULT_AGENT || agents.length === 0 || agents.some(({ name }) => name === type);
  return type !== undefined && isKnown ? [entryKey('agent', type)] : [];
}

/** An MCP server's prompt is a command too, and is named like the server's tools. */
function commandCalled(typed: string, boot?: BootDetails): ComponentKey[] {
  const written = typed.trim().replace(/^\//, '');
  const name = listedName('skill', written, boot) ?? (isOneWord(written) ? written : undefined);
  if (name === undefined) return [];
  return [name.startsWith('mcp__') ? toolKey(name) : entryKey('skill', name)];
}

/** The name of an MCP tool of OpenCode does not show that it is one, so only the boot knows its server. */
function toolCalled(name: string, boot?: BootDetails): ComponentKey {
  const key = toolKey(name);
  if (key.category !== 'tool' || !name.includes('_')) return key;
  const listed = boot?.components.find((one) => one.category === 'mcp_tool' && one.name === name);
  return listed ? serverKey('mcp_tool', name, listed.group) : key;
}

function namedInCall(name: string, input: unknown, boot?: BootDetails): ComponentKey[] {
  if (AGENT_TOOLS.has(name)) return [toolKey(name), ...agentCalled(input, boot)];
  const { name: skillName, skill = skillName, command, server, path } = fieldsOf(input);
  if (RESOURCE_TOOL.test(name) && typeof server === 'string') {
    const id = serverId(server);
    const isServer = boot?.names.servers.has(id) || isOneWord(server.replace(/^claude\.ai /, ''));
    return [isServer ? serverKey('mcp_tool', name, id) : toolKey(name)];
  }
  const folder = name === 'read' ? SKILL_FILE.exec(stringOf(path)?.slice(-300) ?? '')?.[1] : undefined;
  const read = folder && listedName('skill', folder, boot);
  if (read) return [toolKey(name), entryKey('skill', read)];
  if (!SKILL_TOOLS.has(name)) return [toolCalled(name, boot)];
  // What follows the first word of a command is its arguments.
  const typed = stringOf(skill) ?? /^\/?\S+/.exec(stringOf(command) ?? '')?.[0] ?? '';
  return [toolKey(name), ...commandCalled(typed, boot)];
}

const withNamesOf = (boot: BootDetails | undefined, keys: ComponentKey[]) =>
  boot ? keys.map((key) => withNames(key, boot.names)) : keys;

/** The components that a tool call uses: the tool, and the agent, skill or server that it names. */
export const componentsCalled = (name: string, input: unknown, boot?: BootDetails): ComponentKey[] =>
  isOneWord(name) ? withNamesOf(boot, namedInCall(name, input, boot)) : [];

/** The skills, prompts and resources that the user asked for, in the turn that this request adds. */
export function componentsTyped(request: MessagesRequest, boot?: BootDetails): ComponentKey[] {
  const texts = newestMessages(request).flatMap(({ content }) => textsOf(content));
  const commands = texts.map((text) => TYPED_COMMAND.exec(text)?.[1]).filter((name) => name !== undefined);
  const keys = commands.slice(0, MAX_ASKED_IN_A_TURN).flatMap((name) => commandCalled(name, boot));
  if (boot && texts.some((text) => ATTACHED_RESOURCE.test(text))) keys.push(...serversMentioned(texts, boot));
  return withNamesOf(boot, keys);
}

function serversMentioned(texts: string[], { names }: BootDetails): ComponentKey[] {
  const mentions = texts
    .flatMap((text) => matchesOf(text, MENTION))
    .map(([, mention, server]) => mention ?? `${server}:`)
    .filter((mention) => mention.includes(':'))
    .slice(0, MAX_ASKED_IN_A_TURN);
  const isMentioned = (id: string) =>
    mentions.some((mention) => mention[id.length] === ':' && serverId(mention.slice(0, id.length)) === id);
  return [...names.servers.keys()]
    .filter(isMentioned)
    .map((id) => serverKey('mcp_tool', 'ReadMcpResourceTool', id));
}
