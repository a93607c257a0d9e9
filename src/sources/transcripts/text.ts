import { closeSync, fstatSync, openSync } from 'node:fs';
import { basename, sep } from 'node:path';
import { codeOf } from '../../base/errors.js';
import { fieldsOf, stringOf } from '../../base/json.js';
import type { Block } from '../../wire/request.js';
import { listTranscripts } from './folders.js';
import { linesOf } from './lines.js';
import { blocksIn, readLine, parseLine, timeOfLine, type RecordFields } from './records.js';
import { continuesReply, isFromModel, replyOf, type TranscriptReply } from './reply.js';

// Reads and searches the words of sessions. Nothing else gives out a transcript's text. It is for the user's
// terminal, and must never be stored.

/** The words around one reply. */
export interface TurnText {
  messageId: string | undefined;
  /** The reply's `sourceKey`. */
  sourceKey: string | undefined;
  agentId?: string;
  timeMs: number;
  /** What the user wrote since the reply before. */
  prompts: string[];
  thinking: string[];
  says: string[];
  calls: { name: string; input: unknown }[];
}

const MAX_LINE_BYTES = 64 * 2 ** 20;

/** The whole lines of a file. One that cannot be read has none, or ends early. */
function* linesIn(path: string): Generator<Buffer> {
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    for (const { bytes } of linesOf(fd, 0, fstatSync(fd).size, MAX_LINE_BYTES)) if (bytes) yield bytes;
  } catch (error) {
    if (!codeOf(error)) throw error;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

const textsIn = (blocks: Block[], field: string) =>
  blocks.map((block) => stringOf(block[field]) ?? '').filter((text) => text !== '');

const COMMAND = /<command-name>([^<]*)<\/command-name>/;
const ARGUMENTS = /<command-args>([^<]*)/;
const CLIENTS_TEXT = /^\s*<(?:system-reminder|local-command-|task-notification|ide_)/;

/** A command as the user typed it, and nothing of what the client adds. */
function promptsIn({ type, message, attachment, isMeta, isCompactSummary }: RecordFields): string[] {
  const queued = fieldsOf(attachment).type === 'queued_command' ? fieldsOf(attachment).prompt : undefined;
  if (isMeta === true || isCompactSummary === true) return [];
  return textsIn(blocksIn(type === 'user' ? fieldsOf(message).content : queued), 'text')
    .filter((text) => !CLIENTS_TEXT.test(text))
    .map((text) => {
      const command = text.startsWith('<command-') ? COMMAND.exec(text)?.[1] : undefined;
      return command === undefined ? text : `${command} ${ARGUMENTS.exec(text)?.[1] ?? ''}`.trim();
    });
}

function turnsIn(path: string): TurnText[] {
  const turns: TurnText[] = [];
  let prompts: string[] = [];
  let open: { reply: TranscriptReply; turn: TurnText } | undefined;
  let isAfterReply = false;
  for (const bytes of linesIn(path)) {
    const line = readLine(bytes);
    const { fields = {}, type, agent } = line ?? {};
    if (type === 'user') isAfterReply = false;
    for (const prompt of promptsIn(fields)) prompts.push(prompt);
    if (!line || type !== 'assistant' || !isFromModel(fields)) continue;

    if (!open || !continuesReply(open.reply, fields, isAfterReply)) {
      const reply = replyOf(fields);
      open = {
        reply,
        turn: {
          messageId: reply.id,
          sourceKey: stringOf(fields.uuid),
          agentId: agent || undefined,
          timeMs: timeOfLine(line) ?? 0,
          prompts,
          thinking: [],
          says: [],
          calls: [],
        },
      };
      turns.push(open.turn);
      prompts = [];
    }
    isAfterReply = true;
    for (const { type: kind, text, thinking, name, input } of blocksIn(fieldsOf(fields.message).content)) {
      if (stringOf(thinking)) open.turn.thinking.push(String(thinking));
      if (stringOf(text)) open.turn.says.push(String(text));
      if (stringOf(kind)?.endsWith('tool_use')) open.turn.calls.push({ name: stringOf(name) ?? '', input });
    }
  }
  return turns;
}

/** Each reply of a session and its subagents, in order of time. Undefined if it has no transcript under these paths. */
export function readSessionText(paths: string[], sessionId: string): TurnText[] | undefined {
  const files = listTranscripts(paths).files.filter(
    ({ path }) => basename(path) === `${sessionId}.jsonl` || path.includes(sep + sessionId + sep),
  );
  if (files.length === 0) return undefined;
  return files.flatMap(({ path }) => turnsIn(path)).sort((a, b) => a.timeMs - b.timeMs);
}

/** These hold ids, kinds and encoded data, and nothing that anyone has read. */
const NOT_WORDS = new Set(['type', 'id', 'tool_use_id', 'signature', 'data', 'media_type']);

function hasMatch(content: unknown, pattern: RegExp): boolean {
  const waiting = [content];
  while (waiting.length > 0) {
    const value = waiting.pop();
    if (typeof value === 'string' && pattern.test(value)) return true;
    if (typeof value !== 'object' || value === null) continue;
    for (const [key, inner] of Object.entries(value)) if (!NOT_WORDS.has(key)) waiting.push(inner);
  }
  return false;
}

const literal = (text: string) => new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i');

/** The client's own text, such as its prompt and listings, is in every session, so it is not searched. */
function sessionWith(path: string, text: string): string | undefined {
  const pattern = literal(text);
  // Most lines are ruled out unparsed, by looking for the text as JSON would write it.
  const inJson = literal(JSON.stringify(text).slice(1, -1));
  const isAscii = Buffer.byteLength(text) === text.length;
  for (const bytes of linesIn(path)) {
    const json = bytes.toString(isAscii ? 'latin1' : 'utf8');
    if (!inJson.test(json) && (isAscii || !json.includes('\\u'))) continue;
    const { type, message, attachment, customTitle, sessionId } = parseLine(bytes) ?? {};
    const said = type === 'user' || type === 'assistant' ? fieldsOf(message).content : undefined;
    if (hasMatch([said, fieldsOf(attachment).prompt, customTitle], pattern)) return stringOf(sessionId);
  }
  return undefined;
}

/** The sessions whose prompts, replies, tool calls or results have a text, in any case, and how many files were read. */
export function searchSessions(paths: string[], text: string): { sessions: string[]; files: number } {
  const { files } = listTranscripts(paths);
  const sessions = files.map(({ path }) => sessionWith(path, text)).filter((id) => id !== undefined);
  return {
    sessions: [...new Set(sessions)],
    files: files.length,
  };
}
