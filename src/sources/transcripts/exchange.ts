import type { MissSign } from '../../analysis/sessions/miss-signs.js';
import type { ReplyObserver } from '../../analysis/sessions/observer.js';
import { stringOf } from '../../base/json.js';
import type { Block } from '../../wire/request.js';
import type { RequestInputs, TranscriptConversation } from './conversation.js';
import type { TranscriptReply } from './reply.js';
import type { RecordedRequest } from './requests.js';
import type { TranscriptSender } from './sender.js';

/** One request and its reply, as the lines of a transcript give them. */
export interface TranscriptExchange {
  sender: TranscriptSender;
  conversation: TranscriptConversation;
  reply: TranscriptReply;
  inputs: RequestInputs;
  recorded: RecordedRequest | undefined;
  timeMs: number;
  /** The calls of the conversation's reply before this one. */
  previousCalls: Block[] | undefined;
  /** That reply, unless a rewind has dropped it. */
  previousReply: TranscriptReply | undefined;
  /** After a rewind, the key of the earlier reply that this request follows. */
  follows: string | undefined;
  signs: MissSign[];
  /** Set once it has been reported. */
  reported: { observer: ReplyObserver; calls: number; awaitsTools: boolean } | undefined;
  /** Whether the reply has lines that have not been reported yet. */
  isChanged: boolean;
}

/**
 * Identifies an exchange, alike in a forked session's copy and at every scan. The message's id would not do,
 * because some gateways give every reply the same one.
 */
export const exchangeKeyOf = ({ reply, timeMs }: TranscriptExchange): string =>
  stringOf(reply.firstLine.uuid) ?? `${reply.id ?? ''} ${timeMs}`;
