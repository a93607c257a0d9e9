import { stringOf } from '../../base/json.js';
import type { Block, Message } from '../../wire/request.js';
import { innerBlocks } from '../split/blocks.js';
import { isReply } from './prefix.js';

// Tells whether one request continues another, by checksums of their messages.

/** Where a request stands in its conversation, told by the messages that follow its boot. */
export interface PlaceInConversation {
  /** How many of the messages are the model's replies. */
  replies: number;
  length: number;
  /** Equal for requests that follow the same reply: a turn, its retries, and the client's own questions beside it. */
  checksumToLastReply: number;
  checksumOfAll: number;
}

export interface Lineage {
  position: PlaceInConversation;
  /** The `checksumOfAll` of the request that the last reply answered. Undefined if there is no reply. */
  parentChecksum: number | undefined;
  /** Whether these messages begin with all of those of an earlier request. */
  continues(earlier: PlaceInConversation): boolean;
}

/**
 * Only a text's length and this many evenly spaced characters are read, so that a long conversation is quick to check.
 * An edit that changes none of those goes unnoticed. That can only leave a cache miss without its cause.
 */
const SAMPLES = 16;
const FNV_PRIME = 0x01000193;

function addText(checksum: number, text = ''): number {
  let sum = Math.imul(checksum ^ text.length, FNV_PRIME);
  const step = Math.ceil(text.length / SAMPLES);
  for (let at = 0; at < text.length; at += step) sum = Math.imul(sum ^ text.charCodeAt(at), FNV_PRIME);
  return sum;
}

const addBlock = (checksum: number, block: Block): number =>
  addText(checksum, stringOf(block.text ?? block.id ?? block.tool_use_id ?? block.type));

/** The client sends one message sometimes as a string and sometimes as a text block. Both give the same checksum. */
function addMessage(checksum: number, { content }: Message): number {
  if (typeof content === 'string') return addText(checksum, content);
  let sum = checksum;
  for (const block of content) sum = innerBlocks(block).reduce(addBlock, addBlock(sum, block));
  return sum;
}

/** Takes the messages after the boot. It holds none of their text. */
export function lineageOf(messages: Message[]): Lineage {
  const checksums = [0];
  const position = { replies: 0, length: messages.length, checksumToLastReply: 0, checksumOfAll: 0 };
  let parentChecksum: number | undefined;
  for (const message of messages) {
    if (isReply(message)) parentChecksum = position.checksumOfAll;
    position.checksumOfAll = addMessage(position.checksumOfAll, message);
    checksums.push(position.checksumOfAll);
    if (!isReply(message)) continue;
    position.replies++;
    position.checksumToLastReply = position.checksumOfAll;
  }
  return {
    position,
    parentChecksum,
    continues: ({ length, checksumOfAll }) => checksums[length] === checksumOfAll,
  };
}
