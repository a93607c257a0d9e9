import { isAscii } from 'node:buffer';
import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { checkNesting, DEFAULT_MAX_NESTING, fieldsOf, isObject, stringOf } from '../../base/json.js';
import type { Block } from '../../wire/request.js';

/** Any field can hold anything: the format is the client's own, and changes without notice. */
export type Fields = Record<string, unknown>;

/** One line of a transcript. */
export interface TranscriptLine {
  /** The record's type, or `prompt_snapshot` for that attachment. */
  type: string;
  /** Tells apart the conversations of one file: the subagent's id, or empty for the main agent. */
  agent: string;
  bytes: Buffer;
  /** Absent for a long line that may never be needed. */
  fields?: Fields;
}

/** Most of a transcript's bytes are in long tool results, whose start tells all that we need. */
const SHORT_LINE_BYTES = 1500;
const HEAD_BYTES = 400;
/** Most lines are shorter than this, and too short for their nesting to be worth a check. */
const UNCHECKED_BYTES = 4096;

// Inside a JSON string every quote is escaped, so no text can imitate these.
const FIRST_TYPE = /"type":"([\w-]+)"/;
const TOOL_RESULT = /"message":\{"role":"user","content":\[\{(?:"tool_use_id":"[^"]*",)?"type":"tool_result"/;
const AGENT_ID = /"agentId":"([^"]*)"/;

const LEFT_UNREAD = new Set([
  'api-request-shape',
  'file-history-snapshot',
  'progress',
  'prompt_snapshot',
  'call-started',
]);

/** Early releases wrote subagents into the session's own file, with no id. */
export const UNNAMED_AGENT = 'sidechain';

const [CLOSING_BRACE, CARRIAGE_RETURN] = Buffer.from('}\r');

/** Undefined for a line that is not a JSON object. */
export function parseLine(bytes: Buffer): Fields | undefined {
  const text = isAscii(bytes) ? bytes.toString('latin1') : bytes.toString().replace(/^\ufeff/, '');
  // A refusal by the parser costs many times this, and a file of another kind would have one for each line.
  if (!text.trimStart().startsWith('{') || !text.trimEnd().endsWith('}')) return undefined;
  try {
    if (bytes.length > UNCHECKED_BYTES) checkNesting(text, DEFAULT_MAX_NESTING);
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function unreadEntry(bytes: Buffer): TranscriptLine | undefined {
  if (bytes.at(bytes.at(-1) === CARRIAGE_RETURN ? -2 : -1) !== CLOSING_BRACE) return undefined;
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  const type = FIRST_TYPE.exec(head)?.[1] ?? '';
  const isPlainResult = type === 'user' && TOOL_RESULT.test(head) && !head.includes('"tool_reference"');
  if (!head.startsWith('{"') || !(isPlainResult || LEFT_UNREAD.has(type))) return undefined;
  if (!head.includes('"isSidechain":true')) return { type, agent: '', bytes };
  const agent = AGENT_ID.exec(head)?.[1];
  return agent === undefined ? undefined : { type, agent, bytes };
}

/** Undefined for a damaged line. */
export function entryOf(bytes: Buffer): TranscriptLine | undefined {
  const unread = bytes.length > SHORT_LINE_BYTES ? unreadEntry(bytes) : undefined;
  if (unread) return unread;
  const fields = parseLine(bytes);
  if (!fields) return undefined;
  const type = fieldsOf(fields.attachment).type === 'prompt_snapshot' ? 'prompt_snapshot' : fields.type;
  const isSubagents = fields.isSidechain === true || type === 'fork-context-ref';
  const agent = isSubagents ? (stringOf(fields.agentId) ?? UNNAMED_AGENT) : '';
  return { type: stringOf(type) ?? '', agent, bytes, fields };
}

/** The first string that a line has under a key, found without parsing it. For ids and times only. */
export function peek(bytes: Buffer, key: string): string | undefined {
  const marker = `"${key}":"`;
  const start = bytes.indexOf(marker) + marker.length;
  return start < marker.length ? undefined : bytes.toString('latin1', start, start + 200).split('"', 1)[0];
}

/** A time that is further ahead is no clock's, and its boot would stay the latest for ever. */
const MAX_AHEAD_MS = 366 * 86_400_000;

export function timeOf({ bytes, fields }: TranscriptLine): number | undefined {
  const timeMs = Date.parse((fields ? stringOf(fields.timestamp) : peek(bytes, 'timestamp')) ?? '');
  return timeMs > 0 && timeMs < Date.now() + MAX_AHEAD_MS ? timeMs : undefined;
}

/** A message's content as blocks. */
export function blocksIn(content: unknown): Block[] {
  if (typeof content === 'string') return [{ type: 'text', text: content }];
  return Array.isArray(content) ? content.filter(isObject) : [];
}

export const stringsIn = (list: unknown): string[] =>
  Array.isArray(list) ? list.filter((item) => typeof item === 'string') : [];

/**
 * Makes `read` give the same object for lines that have the same bytes between two markers. Every session repeats
 * its system prompt and tools, and the analysis knows an unchanged one at once by its identity.
 */
export function shared<Value extends object>(
  from: string,
  to: string,
  read: (fields: Fields) => Value | undefined,
): (entry: TranscriptLine) => Value | undefined {
  const known = new LRUCache<string, Value>({ maxSize: 8 * 2 ** 20 });
  return ({ bytes, fields }) => {
    const [start, end] = [bytes.indexOf(from), bytes.lastIndexOf(to)];
    const key = hash('sha1', start >= 0 && end > start ? bytes.subarray(start, end) : bytes, 'base64');
    let value = known.get(key);
    if (!value && (value = read(fields ?? parseLine(bytes) ?? {})))
      known.set(key, value, { size: bytes.length });
    return value;
  };
}

/** Whether a JSON value is a line of a transcript, by what every release has written. */
export function isTranscriptRecord(value: unknown): boolean {
  if (!isObject(value) || typeof value.type !== 'string' || 'messages' in value) return false;
  return (
    ['sessionId', 'parentUuid', 'leafUuid'].some((key) => key in value) ||
    value.type === 'file-history-snapshot'
  );
}
