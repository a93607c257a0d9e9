import { coreKey } from '../../model/names.js';
import type { Message } from '../../wire/request.js';
import { blocksOf, textOf, type PlacedBlock } from './blocks.js';
import { promptName, PROMPT, splitConversation } from './conversation.js';
import { piecesOf, rowsOf, shift, type Cut } from './cut.js';
import { cutParts } from './parts.js';
import type { SplitContext } from './recogniser.js';
import { recogniserOf } from './recognisers/index.js';
import { cutReminders, isReminder, remindersEnd, unrecognised } from './reminders.js';
import type { Row } from './row.js';

interface MessageBlock extends PlacedBlock {
  role: string;
  text: string | undefined;
}

export function splitMessages(messages: Message[], context: SplitContext): Row[] {
  return turnsOf(messages).flatMap((turn) => {
    const writtenByClient = clientBlocks(turn);
    // The client sends either a block for each reminder, or all of them joined in one block.
    const isJoined = writtenByClient.size === 1;
    return turn.flatMap((placed) => {
      const { block, origin, role, text = '' } = placed;
      if (!writtenByClient.has(placed)) {
        return splitConversation(block, origin, role === 'assistant' ? 'reply' : promptName(text));
      }
      return rowsOf(piecesOf(text, cutClientText(text, role, isJoined, context)), origin);
    });
  });
}

/** The blocks of each run of messages from one side. */
function turnsOf(messages: Message[]): MessageBlock[][] {
  const turns: MessageBlock[][] = [];
  messages.forEach(({ role, content }, index) => {
    const isModels = (side?: string) => side === 'assistant';
    if (index === 0 || isModels(role) !== isModels(messages[index - 1]?.role)) turns.push([]);
    for (const placed of blocksOf(content, `/messages/${index}/content`)) {
      turns.at(-1)?.push({ ...placed, role, text: textOf(placed.block) });
    }
  });
  return turns;
}

/** The blocks of a turn that the client wrote, and not the user or the model. */
function clientBlocks(turn: MessageBlock[]): Set<MessageBlock> {
  const users = turn.filter(({ role }) => role !== 'assistant' && role !== 'system');
  const clients = new Set([
    ...turn.filter(({ role, text }) => role === 'system' && text !== undefined),
    ...users.filter(({ text }) => text !== undefined && (isReminder(text) || recogniserOf(text))),
  ]);

  // Every turn has a prompt. If all blocks look like client text, the last is a prompt that imitates it.
  const hasPrompt = users.some((placed) =>
    placed.text === undefined
      ? placed.block.type === 'tool_result'
      : !clients.has(placed) && promptName(placed.text) === PROMPT,
  );
  const last = users.at(-1);
  const isOneString = users.length === 1 && last?.text && hasPromptAfterReminders(last.text);
  if (last && !hasPrompt && !isOneString) clients.delete(last);
  return clients;
}

const hasPromptAfterReminders = (text: string) => isReminder(text) && remindersEnd(text) < text.length;

function cutClientText(text: string, role: string, isJoined: boolean, context: SplitContext): Cut[] {
  const isSystem = role === 'system';
  if (!isReminder(text)) return cutParts(text, { between: unrecognised, isTagged: !isSystem }, context);

  const reminders = cutReminders(text, isJoined || isSystem, context);
  const end = remindersEnd(text);
  const rest = isSystem
    ? cutParts(text.slice(end), { between: unrecognised }, context)
    : [{ at: 0, key: coreKey('conversation', promptName(text.slice(end))) }];
  return [...reminders, ...shift(rest, end)];
}
