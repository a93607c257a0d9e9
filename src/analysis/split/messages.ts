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

const MAX_APPENDED = 16;

/** The messages from `from` on. Only in a later turn, and not in a boot, are skills that were called context. */
export function splitMessages(messages: Message[], context: SplitContext, from?: number): Row[] {
  return turnsOf(messages, from ?? 0).flatMap((turn, number) => {
    // What a later turn adds is no imitation of what came before it.
    if (number > 0) context.found.clear();
    const skills = skillBodies(turn, from !== undefined);
    const writtenByClient = clientBlocks(turn.filter((placed) => !skills.has(placed)));
    // The client sends either a block for each reminder, or all of them joined in one block.
    const isJoined = writtenByClient.size === 1;
    return turn.flatMap((placed): Row[] => {
      const { block, origin, role, text = '' } = placed;
      const skill = skills.get(placed);
      if (skill) return [{ ...rowOf(skill, origin, text, { kind: 'text' }), isSkillBody: true }];
      if (writtenByClient.has(placed)) {
        const way = `${role === 'system'} ${isJoined}`;
        return rowsOfText({ text, origin }, way, context, (own) => cutClientText(text, role, isJoined, own));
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
    const isModels = (side?: string) => side === 'assistant';
    if (index < from) return;
    if (index === from || isModels(role) !== isModels(messages[index - 1]?.role)) turns.push([]);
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
    ...users.filter(({ text }) => text !== undefined && (isReminder(text) || recogniserOf(text)?.isUntagged)),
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
