import { fieldsOf, stringOf } from '../../base/json.js';
import { inputTotal, type Usage } from '../../model/usage.js';
import { tokensOf } from '../../wire/counts.js';
import { diagnosedCauseOf, type DiagnosedCause } from '../../wire/diagnostics.js';
import { usageOfMessage } from '../../wire/ledger.js';
import type { Block } from '../../wire/request.js';
import { blocksIn, type RecordFields } from './records.js';

/** A reply, which the client writes as one line for each of its blocks. */
export interface TranscriptReply {
  firstLine: RecordFields;
  id: string | undefined;
  /**
   * The message of the line that has the latest usage. Read the reply's content from `blocks`, not from here.
   */
  message: RecordFields;
  /** Its blocks, with text and thinking left empty. */
  blocks: Block[];
  diagnosedCause?: DiagnosedCause;
}

const MAX_BLOCKS = 1000;
const TEXT_BLOCK_TYPES = new Set<unknown>(['text', 'thinking', 'redacted_thinking']);

const outputTokensOf = (message: RecordFields) => tokensOf(message.usage)?.output ?? -1;

function inputTokensOf(message: RecordFields): number {
  const tokens = tokensOf(message.usage);
  return tokens ? inputTotal(tokens) : 0;
}

/** The client also writes its own errors and notices as replies, though no model gave them. */
export function isFromModel({ message, isApiErrorMessage }: RecordFields): boolean {
  const { model } = fieldsOf(message);
  return typeof model === 'string' && model !== '<synthetic>' && isApiErrorMessage !== true;
}

export function extendReply(reply: TranscriptReply, line: RecordFields): TranscriptReply {
  const message = fieldsOf(line.message);
  if (message !== reply.message && outputTokensOf(message) >= outputTokensOf(reply.message))
    reply.message = message;
  reply.diagnosedCause ??= diagnosedCauseOf(message);
  for (const block of blocksIn(message.content)) {
    if (reply.blocks.length < MAX_BLOCKS)
      reply.blocks.push(TEXT_BLOCK_TYPES.has(block.type) ? { type: block.type } : block);
  }
  return reply;
}

export function replyOf(line: RecordFields): TranscriptReply {
  const message = fieldsOf(line.message);
  return extendReply({ firstLine: line, id: stringOf(message.id), message, blocks: [] }, line);
}

/**
 * Whether a line is a further block of a reply. Results of tools can come between two blocks, and some gateways
 * give every reply one id or none, so an id alone settles it only for lines that are next to each other.
 */
export function continuesReply(reply: TranscriptReply, line: RecordFields, isAdjacent: boolean): boolean {
  const message = fieldsOf(line.message);
  if (stringOf(message.id) !== reply.id) return false;
  const request = line.requestRef ?? line.requestId;
  if (request != null) return request === (reply.firstLine.requestRef ?? reply.firstLine.requestId);
  if (isAdjacent) return true;
  if (line.apiBlockIndex === 0 || reply.message.stop_reason === 'end_turn') return false;
  const inputTokens = inputTokensOf(reply.message);
  return inputTokens === 0 || inputTokens === inputTokensOf(message);
}

export function usageOfReply({ message, blocks }: TranscriptReply): Usage | null {
  message.content = blocks;
  return usageOfMessage(message);
}

export const callsOf = ({ blocks }: TranscriptReply): Block[] =>
  blocks.filter(({ type }) => type === 'tool_use');
