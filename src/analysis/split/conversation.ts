import { isObject, stringOf } from '../../base/json.js';
import { coreKey } from '../../model/names.js';
import type { Block } from '../../wire/request.js';
import { innerBlocks, textOf } from './blocks.js';
import { rowOf } from './cut.js';
import type { Row } from './row.js';

// Makes rows of what the user and the model wrote, which is the part of a request that is not boot context.

export const PROMPT = 'prompt';
export const TOOL_RESULT = 'tool result';
export const SUMMARY = 'compaction summary';

const PROMPT_KINDS = [
  { pattern: /^This session is being continued from a previous conversation/, name: SUMMARY },
  { pattern: /^\s*<(?:command-(?:name|message)|bash-input|local-command-caveat)>/, name: 'command' },
  { pattern: /^\s*<(?:local-command|bash)-std(?:out|err)>/, name: 'command output' },
];

const OPAQUE_NAMES = new Map<unknown, string>([
  ['image', 'image'],
  ['document', 'document'],
  ['redacted_thinking', 'thinking'],
]);

/** Names a text of the user's by its kind, never by what it says. */
export const promptName = (text: string): string =>
  PROMPT_KINDS.find(({ pattern }) => pattern.test(text))?.name ?? PROMPT;

/** The rows of a block that the user or the model wrote. `name` is what to call it if it is text. */
export function splitConversation(block: Block, origin: string, name: string): Row[] {
  const textRow = (what: string, text: string): Row[] =>
    text === '' ? [] : [rowOf(coreKey('conversation', what), origin, text, { kind: 'text' })];

  const text = textOf(block);
  if (text !== undefined) return textRow(name, text);
  if (typeof block.thinking === 'string') return textRow('thinking', block.thinking);
  if (stringOf(block.type)?.endsWith('tool_use')) {
    return textRow('tool call', `${stringOf(block.name) ?? ''} ${JSON.stringify(block.input ?? {})}`);
  }
  if (block.type === 'tool_result' || block.type === 'mcp_tool_result') {
    // A tool_reference costs what the tool that it loads costs, and that has a row of its own.
    const inner = innerBlocks(block).filter(({ type }) => type !== 'tool_reference');
    return inner.flatMap((each) => splitConversation(each, origin, TOOL_RESULT));
  }
  if (block.type === 'document' && isObject(block.source) && block.source.type === 'text') {
    return textRow('document', stringOf(block.source.data) ?? '');
  }
  const key = coreKey('conversation', OPAQUE_NAMES.get(block.type) ?? 'other block');
  return [rowOf(key, origin, '', { kind: 'opaque', source: block })];
}
