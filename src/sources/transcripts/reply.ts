import { fieldsOf, stringOf } from '../../base/json.js';
import { inputTotal, type Usage } from '../../model/usage.js';
import { tokensOf } from '../../wire/counts.js';
import { usageOfMessage } from '../../wire/ledger.js';
import type { Block } from '../../wire/request.js';
import { blocksIn, type Fields } from './records.js';

/** A reply, which the client writes as one line for each of its blocks. */
export interface Reply {
  /** Its first line. */
  line: Fields;
  id: string | undefined;
  /** That of the line with the latest usage. Its content is not kept. */
  message: Fields;
  /** Its blocks, with text and thinking left empty. */
  blocks: Block[];
}

const MAX_BLOCKS = 1000;
const WORDS = new Set<unknown>(['text', 'thinking', 'redacted_thinking']);

const outputOf = (message: Fields) => tokensOf(message.usage)?.output ?? -1;

function inputOf(message: Fields): number {
  const tokens = tokensOf(message.usage);
  return tokens ? inputTotal(tokens) : 0;
}

/** The client also writes its own errors and notices as replies, though no model gave them. */
export function isFromModel({ message, isApiErrorMessage }: Fields): boolean {
  const { model } = fieldsOf(message);
  return typeof model === 'string' && model !== '<synthetic>' && isApiErrorMessage !== true;
}

export function extend(reply: Reply, line: Fields): Reply {
  const message = fieldsOf(line.message);
  if (message !== reply.message && outputOf(message) >= outputOf(reply.message)) reply.message = message;
  for (const block of blocksIn(message.content)) {
    if (reply.blocks.length < MAX_BLOCKS)
      reply.blocks.push(WORDS.has(block.type) ? { type: block.type } : block);
  }
  return reply;
}

export function replyOf(line: Fields): Reply {
  const message = fieldsOf(line.message);
  return extend({ line, id: stringOf(message.id), message, blocks: [] }, line);
}

/**
 * Whether a line is a further block of a reply. Results of tools can come between two blocks, and some gateways
 * give every reply one id, so an id alone settles it only for lines that are next to each other.
 */
export function continues(reply: Reply, line: Fields, isAdjacent: boolean): boolean {
  const message = fieldsOf(line.message);
  if (reply.id === undefined || message.id !== reply.id) return false;
  const request = line.requestRef ?? line.requestId;
  if (request != null) return request === (reply.line.requestRef ?? reply.line.requestId);
  if (isAdjacent) return true;
  if (line.apiBlockIndex === 0 || reply.message.stop_reason === 'end_turn') return false;
  return [0, inputOf(message)].includes(inputOf(reply.message));
}

export function usageOf({ message, blocks }: Reply): Usage | null {
  message.content = blocks;
  return usageOfMessage(message);
}

export const callsOf = ({ blocks }: Reply): Block[] => blocks.filter(({ type }) => type === 'tool_use');
