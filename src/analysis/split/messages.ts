import { coreKey } from '../../model/names.js';
import type { Message } from '../../wire/request.js';
import { blocksOf, textOf, type PlacedBlock } from './blocks.js';
import { nameOfWords, PROMPT, splitConversation } from './conversation.js';
import { piecesOf, rowsOf, shift, type Cut } from './cut.js';
import { cutParts } from './parts.js';
import type { Scene } from './recogniser.js';
import { recogniserOf } from './recognisers/index.js';
import { cutReminders, isReminder, remindersEnd, unrecognised } from './reminders.js';
import type { Row } from './row.js';

interface MessageBlock extends PlacedBlock {
  role: string;
  text: string | undefined;
}

export function splitMessages(messages: Message[], scene: Scene): Row[] {
  return turnsOf(messages).flatMap((turn) => {
    const isClients = clientsBlocks(turn);
    // A client that gives its parts several blocks does not join them in one.
    const isJoined = isClients.size === 1;
    return turn.flatMap((placed) => {
      const { block, origin, role, text = '' } = placed;
      if (!isClients.has(placed)) {
        return splitConversation(block, origin, role === 'assistant' ? 'reply' : nameOfWords(text));
      }
      return rowsOf(piecesOf(text, cutClientText(text, role, isJoined, scene)), origin);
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
function clientsBlocks(turn: MessageBlock[]): Set<MessageBlock> {
  const users = turn.filter(({ role }) => role !== 'assistant' && role !== 'system');
  const clients = new Set([
    ...turn.filter(({ role, text }) => role === 'system' && text !== undefined),
    ...users.filter(({ text }) => text !== undefined && (isReminder(text) || recogniserOf(text))),
  ]);

  // A turn has the user's words. If no block looks like them, the last one is them, in imitation.
  const hasWords = users.some((placed) =>
    placed.text === undefined
      ? placed.block.type === 'tool_result'
      : !clients.has(placed) && nameOfWords(placed.text) === PROMPT,
  );
  const last = users.at(-1);
  const isOneString = users.length === 1 && last?.text && hasWordsAfterReminders(last.text);
  if (last && !hasWords && !isOneString) clients.delete(last);
  return clients;
}

const hasWordsAfterReminders = (text: string) => isReminder(text) && remindersEnd(text) < text.length;

function cutClientText(text: string, role: string, isJoined: boolean, scene: Scene): Cut[] {
  const isSystem = role === 'system';
  if (!isReminder(text)) return cutParts(text, { between: unrecognised, isTagged: !isSystem }, scene);

  const reminders = cutReminders(text, isJoined || isSystem, scene);
  const end = remindersEnd(text);
  const rest = isSystem
    ? cutParts(text.slice(end), { between: unrecognised }, scene)
    : [{ at: 0, key: coreKey('conversation', nameOfWords(text.slice(end))) }];
  return [...reminders, ...shift(rest, end)];
}
