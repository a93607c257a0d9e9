import { coreKey } from '../../model/names.js';
import type { Message } from '../../wire/request.js';
import { blocksOf, textOf, type MessageBlock } from './blocks.js';
import { promptName, PROMPT, splitConversation, TOOL_RESULT } from './conversation.js';
import { piecesOf, rowOf, rowsOf, shift, type Cut } from './cut.js';
import { matchesOf } from './lines.js';
import { rowsOfText } from './memo.js';
import { cutParts } from './parts.js';
import type { SplitContext } from './recogniser.js';
import { recogniserOf } from './recognisers/index.js';
import { cutReminders, isReminder, remindersEnd, unrecognised } from './reminders.js';
import type { Row } from './row.js';
import { skillBodies } from './skill-bodies.js';

// Splits a request's messages into rows. The client puts its own text, such as memory files and lists of
// skills, among the user's words, so the first step is to tell the two apart.

/** How many reminder tags are looked at in one tool result. */
const MAX_APPENDED = 16;

/**
 * Splits a boot's messages or, given `from`, those that a later turn adds from that index on. The text of a
 * skill that was called counts as context only in a later turn.
 */
export function splitMessages(messages: Message[], context: SplitContext, from?: number): Row[] {
  return turnsOf(messages, from ?? 0).flatMap((turn, turnIndex) => {
    // A later turn may really send a kind of part again, so the parts found in earlier turns are forgotten.
    if (turnIndex > 0) context.found.clear();
    const skills = skillBodies(turn, from !== undefined);
    const writtenByClient = clientBlocks(turn.filter((placed) => !skills.has(placed)));
    // The client sends either a block for each reminder, or all of them joined in one block.
    const isJoined = writtenByClient.size === 1;
    return turn.flatMap((placed): Row[] => {
      const { block, origin, role, text = '' } = placed;
      const skill = skills.get(placed);
      if (skill) return [{ ...rowOf(skill, origin, text, { kind: 'text' }), isSkillBody: true }];
      if (writtenByClient.has(placed)) {
        const variant = `${role === 'system'} ${isJoined}`;
        return rowsOfText({ text, origin }, variant, context, (textContext) =>
          cutClientText(text, role, isJoined, textContext),
        );
      }
      const rows = splitConversation(block, origin, role === 'assistant' ? 'reply' : promptName(text));
      return from === undefined ? rows : rows.flatMap((row) => splitToolResult(row, context));
    });
  });
}

/** Some releases append their reminders to the tool result before them. */
function splitToolResult(row: Row, context: SplitContext): Row[] {
  const { name, text, origin } = row;
  if (name !== TOOL_RESULT || remindersEnd(text) < text.length) return [row];
  const start = matchesOf(text, /^<system-reminder>\n/gm, MAX_APPENDED).find(({ index, 0: tag }) =>
    recogniserOf(text.slice(index + tag.length)),
  )?.index;
  if (start === undefined || !isReminder(text.slice(start))) return [row];
  const cuts = [{ at: 0, key: row }, ...shift(cutReminders(text.slice(start), true, context), start)];
  return rowsOf(piecesOf(text, cuts), origin);
}

/** The blocks of each run of messages from one side. */
function turnsOf(messages: Message[], from: number): MessageBlock[][] {
  const turns: MessageBlock[][] = [];
  messages.forEach(({ role, content }, index) => {
    const isFromModel = (side?: string) => side === 'assistant';
    if (index < from) return;
    if (index === from || isFromModel(role) !== isFromModel(messages[index - 1]?.role)) turns.push([]);
    for (const placed of blocksOf(content, `/messages/${index}/content`)) {
      turns.at(-1)?.push({ ...placed, role, text: textOf(placed.block) });
    }
  });
  return turns;
}

/** The blocks of a turn that the client wrote, and not the user or the model. */
function clientBlocks(turn: MessageBlock[]): Set<MessageBlock> {
  const userBlocks = turn.filter(({ role }) => role !== 'assistant' && role !== 'system');
  const writtenByClient = new Set([
    ...turn.filter(({ role, text }) => role === 'system' && text !== undefined),
    ...userBlocks.filter(
      ({ text }) => text !== undefined && (isReminder(text) || recogniserOf(text)?.isUntagged),
    ),
  ]);

  // Every turn has a prompt. If all blocks look like client text, the last is a prompt that imitates it.
  const hasPrompt = userBlocks.some((placed) =>
    placed.text === undefined
      ? placed.block.type === 'tool_result'
      : !writtenByClient.has(placed) && promptName(placed.text) === PROMPT,
  );
  const last = userBlocks.at(-1);
  const isOneString = userBlocks.length === 1 && last?.text && hasPromptAfterReminders(last.text);
  if (last && !hasPrompt && !isOneString) writtenByClient.delete(last);
  return writtenByClient;
}

const hasPromptAfterReminders = (text: string) => isReminder(text) && remindersEnd(text) < text.length;

function cutClientText(text: string, role: string, isJoined: boolean, context: SplitContext): Cut[] {
  const isSystem = role === 'system';
  if (!isReminder(text)) return cutParts(text, { between: unrecognised, isTagged: !isSystem }, context);

  const reminders = cutReminders(text, isJoined || isSystem, context);
  const end = remindersEnd(text);
  const trailingCuts = isSystem
    ? cutParts(text.slice(end), { between: unrecognised }, context)
    : [{ at: 0, key: coreKey('conversation', promptName(text.slice(end))) }];
  return [...reminders, ...shift(trailingCuts, end)];
}
