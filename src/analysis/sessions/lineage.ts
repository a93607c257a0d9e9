import { stringOf } from '../../base/json.js';
import type { Block, Message } from '../../wire/request.js';
import { innerBlocks } from '../split/blocks.js';
import { isReply } from './prefix.js';

// Tells whether one request continues another, by checksums of their messages.

/** Where a request stands in its conversation, told by the messages that follow its boot. */
export interface PlaceInConversation {
  replies: number;
  length: number;
  /** The retries and forks of one turn share this checksum. */
  checksumToLastReply: number;
  checksumOfAll: number;
}

export interface Lineage {
  position: PlaceInConversation;
  /** Whether these messages begin with all of those of an earlier request. */
  continues(earlier: PlaceInConversation): boolean;
}

/** Of a longer text only this many characters are read, so that a turn costs by its blocks and not its bytes. */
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

/** A text has the same checksum as a string and as a block, between which the client moves it. */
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
  for (const message of messages) {
    position.checksumOfAll = addMessage(position.checksumOfAll, message);
    checksums.push(position.checksumOfAll);
    if (!isReply(message)) continue;
    position.replies++;
    position.checksumToLastReply = position.checksumOfAll;
  }
  return { position, continues: ({ length, checksumOfAll }) => checksums[length] === checksumOfAll };
}
