import type { Message, MessagesRequest } from '../../wire/request.js';
import { textsOf } from './blocks.js';
import { promptName, SUMMARY } from './conversation.js';
import { WORKING_DIRECTORY } from './recognisers/environment.js';
import { findParts } from './recognisers/index.js';
import { isReminder } from './reminders.js';

/** Bounds the search, which every turn of a compacted conversation repeats. */
const MOST_KEPT_MESSAGES = 200;

/** The parts that the client sends once in a conversation, and again after a compaction. */
const BOOT_PARTS = new Set([WORKING_DIRECTORY, 'context preamble', 'deferred_tool', 'agent', 'skill']);

/**
 * How many messages make up the boot: those before the first reply. A compaction may keep the last replies
 * and put the boot context after them, and then the boot runs to the first reply after that context.
 */
export function bootLength({ messages }: MessagesRequest): number {
  const replyAfter = (start: number) => {
    const reply = messages.findIndex(({ role }, index) => index >= start && role === 'assistant');
    return reply < 0 ? messages.length : reply;
  };
  const firstReply = replyAfter(0);
  const opening = messages.slice(0, firstReply).flatMap(({ content }) => textsOf(content));
  if (firstReply === messages.length || !opening.some((text) => promptName(text) === SUMMARY))
    return firstReply;

  const kindsIn = ({ role, content }: Message) =>
    textsOf(content)
      .filter((text) => role === 'system' || (role === 'user' && isReminder(text)))
      .flatMap((text) => findParts(text).map(({ recogniser }) => recogniser.kind));
  const kindsBeforeReply = new Set(messages.slice(0, firstReply).flatMap(kindsIn));
  if (kindsBeforeReply.has(WORKING_DIRECTORY)) return firstReply;
  const isMissing = (kind: string) => BOOT_PARTS.has(kind) && !kindsBeforeReply.has(kind);
  const contextOffset = messages
    .slice(firstReply, firstReply + MOST_KEPT_MESSAGES)
    .findIndex((message) => kindsIn(message).some(isMissing));
  return contextOffset < 0 ? firstReply : replyAfter(firstReply + contextOffset);
}
