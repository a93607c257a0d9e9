import { fieldsOf, isObject, stringOf } from '../../base/json.js';
import type { Block, Message, Tool } from '../../wire/request.js';
import { blocksIn, cachedReader, stringsIn, type RecordFields } from './records.js';
import type { RequestShape } from './requests.js';

// Rebuilds a request from a transcript's lines, for the releases of the client that do not record requests.
// An attachment is a line for something that the client adds by itself, such as the list of skills.

/** The client's record of its system prompt and tools. */
export interface PromptSnapshot {
  shape: RequestShape;
  /** Whether the client's own text went in a system message, and not in reminders of the user's. */
  hasSystemTurns: boolean;
}

const textBlock = (text: string): Block => ({ type: 'text', text });

/** The client sends this beside ToolSearch, and leaves it out of the snapshot. */
const PLACEHOLDER: Tool = { name: 'DeferredToolPlaceholder', defer_loading: true };

function toolsOf(list: unknown): Tool[] | undefined {
  if (!Array.isArray(list)) return undefined;
  const tools = list.map((tool) => fieldsOf(tool).schema).filter(isObject);
  if (tools.length < list.length) return undefined;
  const has = (name: unknown) => tools.some((tool) => tool.name === name);
  return has('ToolSearch') && !has(PLACEHOLDER.name) ? [...tools, PLACEHOLDER] : tools;
}

export const snapshotOf = cachedReader(
  '"attachment":{',
  '"type":"attachment"',
  ({ attachment }): PromptSnapshot | undefined => {
    const { cliPrefix, systemPrompt, tools, systemTurns } = fieldsOf(attachment);
    // A marker such as __SYSTEM_PROMPT_DYNAMIC_BOUNDARY__ tells the client where to cut, and is not sent.
    const prompt = stringsIn(systemPrompt).filter((part) => !/^__[A-Z_]+__$/.test(part));
    if (prompt.length === 0) return undefined;
    const system = stringsIn([cliPrefix, prompt.join('\n\n')]).map(textBlock);
    return { shape: { system, tools: toolsOf(tools) }, hasSystemTurns: systemTurns === true };
  },
);

const listing = (opening: string, entries: string[], separator = '\n') =>
  entries.length > 0 ? [opening + entries.join(separator)] : [];

const hookOutput = (outcome: string, { hookName, hookEvent, content }: RecordFields) => {
  // What other hooks print on success is shown to the user, and not sent.
  const isSent = outcome !== 'success' || hookEvent === 'SessionStart' || hookEvent === 'UserPromptSubmit';
  const output = isSent ? stringsIn([content].flat()).filter(Boolean) : [];
  return listing(`${stringOf(hookName) ?? 'Hook'} hook ${outcome}: `, output);
};

const contentsOf = (list: unknown) => stringsIn([list].flat().map((item) => fieldsOf(item).content));

/** The text of the attachments that earlier releases keep as data, each after the opening that the splitter knows. */
const RENDERERS = new Map<unknown, (attachment: RecordFields) => string[]>(
  Object.entries({
    skill_listing: ({ content }: RecordFields) =>
      listing('The following skills are available for use with the Skill tool:\n\n', stringsIn([content])),
    agent_listing_delta: ({ addedLines }: RecordFields) =>
      listing('Available agent types for the Agent tool:\n', stringsIn(addedLines)),
    deferred_tools_delta: ({ addedLines, addedNames }: RecordFields) =>
      listing(
        'The following deferred tools are now available via ToolSearch:\n',
        stringsIn(addedLines ?? addedNames),
      ),
    // Each server gets a text of its own. In one shared text, the splitter would find a server's heading by
    // that server's tools, and those are not recorded.
    mcp_instructions_delta: ({ addedBlocks }: RecordFields) =>
      stringsIn(addedBlocks).map(
        (block) => `# MCP Server Instructions\n\nThe following MCP servers\n\n${block}`,
      ),
    hook_success: (attachment: RecordFields) => hookOutput('success', attachment),
    hook_additional_context: (attachment: RecordFields) => hookOutput('additional context', attachment),
    nested_memory: ({ path, content }: RecordFields) =>
      listing(`Contents of ${stringOf(path) ?? ''}:\n\n`, contentsOf(content)),
    // These are the conversation's, and would otherwise be taken for boot context that is not recorded.
    file: ({ content }: RecordFields) =>
      listing('Result of calling the Read tool:\n', contentsOf(fieldsOf(content).file).map(withLineNumbers)),
    invoked_skills: ({ skills }: RecordFields) =>
      listing('The following skills were invoked in this session:\n\n', contentsOf(skills), '\n\n'),
    plan_file_reference: ({ planContent }: RecordFields) =>
      listing('A plan file exists from plan mode:\n\n', stringsIn([planContent])),
    selected_lines_in_ide: ({ content }: RecordFields) =>
      listing('The user selected the lines :\n', stringsIn([content])),
  }),
);

function withLineNumbers(text: string): string {
  let number = 0;
  return text.replace(/^/gm, () => `${++number}\t`);
}

function attachmentBlocks({ rendered, attachment }: RecordFields): Block[] {
  if (Array.isArray(rendered)) return rendered.flatMap((part) => blocksIn(fieldsOf(part).content));
  const fields = fieldsOf(attachment);
  const texts = RENDERERS.get(fields.type)?.(fields) ?? [];
  return texts.map((text) => textBlock(`<system-reminder>\n${text}\n</system-reminder>`));
}

/** These stay with the user's message in releases that do not record an attachment's role. */
const USERS_ATTACHMENTS = new Set<unknown>(['instructions', 'session_context', 'remote_session_change']);

const isForSystem = ({ renderedRole, attachment }: RecordFields) =>
  renderedRole === undefined ? !USERS_ATTACHMENTS.has(fieldsOf(attachment).type) : renderedRole === 'system';

const untagged = (text: string) =>
  text.replace(/^<system-reminder>\n/, '').replace(/\n<\/system-reminder>$/, '');

/** The messages that the client makes of these lines: the user's, and a system message if it sends those. */
export function messagesOf(lines: RecordFields[], hasSystemTurns: boolean): Message[] {
  const reminders: Block[] = [];
  const userBlocks: Block[] = [];
  const system: string[] = [];
  for (const line of lines) {
    const isAttachment = line.type === 'attachment';
    const isSystemText = isAttachment && hasSystemTurns && isForSystem(line);
    const blocks = isAttachment
      ? attachmentBlocks(line)
      : blocksIn(fieldsOf(line.message).content ?? line.content);
    for (const block of blocks) {
      if (isSystemText && typeof block.text === 'string') system.push(untagged(block.text));
      else if (isAttachment && !isSystemText) reminders.push(block);
      else userBlocks.push(block);
    }
  }
  // Long tool results are not parsed, so an empty one stands in for them. Without it, the splitter would take
  // the last reminder for the user's prompt.
  if (userBlocks.length === 0) userBlocks.push({ type: 'tool_result' });
  const user = { role: 'user', content: reminders.concat(userBlocks) };
  return system.length > 0 ? [user, { role: 'system', content: [textBlock(system.join('\n\n'))] }] : [user];
}
