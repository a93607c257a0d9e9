import { isAscii } from 'node:buffer';
import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { checkNesting, DEFAULT_MAX_NESTING, fieldsOf, isObject, stringOf } from '../../base/json.js';
import type { Block } from '../../wire/request.js';

// A transcript is the client's log of a session, with one JSON record a line. This reads single lines, and
// for speed leaves unparsed the long ones whose content is seldom needed.

/** Any field can hold anything: the format is the client's own, and changes without notice. */
export type RecordFields = Record<string, unknown>;

/** One line of a transcript. */
export interface TranscriptLine {
  /** The record's type, or `prompt_snapshot` for that attachment. */
  type: string;
  /** Tells apart the conversations of one file: the subagent's id, or empty for the main agent. */
  agent: string;
  bytes: Buffer;
  /** Absent for a long line that may never be needed. */
  fields?: RecordFields;
}

/**
 * A line up to this size is always parsed. Most of a transcript's bytes are in longer tool results, whose
 * first bytes tell all that we need.
 */
const SHORT_LINE_BYTES = 1500;
/** Older releases write the working directory, the branch and several ids first. Those often take over 400 bytes. */
const HEAD_BYTES = 800;
/** Most lines are shorter than this, and too short for their nesting to be worth a check. */
const UNCHECKED_BYTES = 4096;

// Inside a JSON string every quote is escaped, so no text can imitate these.
const FIRST_TYPE = /"type":"([\w-]+)"/;
const TOOL_RESULT = /"message":\{"role":"user","content":\[\{(?:"tool_use_id":"[^"]*",)?"type":"tool_result"/;
/** A result that loads a deferred tool, or in which the client may refuse a call. */
const NEEDED_RESULT = /"tool_reference"|"content":"(?:<tool_use_error>|Agent type ')/;
const IS_SIDECHAIN = /"isSidechain":(true|false)/;
const AGENT_ID = /"agentId":"([^"]*)"/;

// Up to a conversation's first reply, chain.ts needs the `uuid` and `parentUuid` of every line, `progress` included:
// a prompt whose parent is missing is taken for the middle of a conversation.
// To explain cache misses, signs.ts needs these parsed: `system` lines, hooks' attachments, prompts, and the
// replies that the client makes up. A tool result with a `tool_reference` is needed too.
// running-totals.ts needs the fields of `cost-state`, `queue-operation`, the user's prompts and the replies.
const LEFT_UNPARSED = new Set([
  'api-request-shape',
  'file-history-snapshot',
  'progress',
  'prompt_snapshot',
  'call-started',
]);

/** Early releases wrote subagents into the session's own file, with no id. */
export const UNNAMED_AGENT = 'sidechain';

const CLOSING_BRACE = 0x7d;
const CARRIAGE_RETURN = 0x0d;

/** Undefined for a line that is not a JSON object. */
export function parseLine(bytes: Buffer): RecordFields | undefined {
  const text = isAscii(bytes) ? bytes.toString('latin1') : bytes.toString().replace(/^\ufeff/, '');
  // A failed parse costs many times this check, and in a file of another kind every line would fail.
  if (!text.trimStart().startsWith('{') || !text.trimEnd().endsWith('}')) return undefined;
  try {
    if (bytes.length > UNCHECKED_BYTES) checkNesting(text, DEFAULT_MAX_NESTING);
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Reads a line's type and agent from its first bytes. Undefined if the line has to be parsed. */
function unparsedLine(bytes: Buffer): TranscriptLine | undefined {
  if (bytes.at(bytes.at(-1) === CARRIAGE_RETURN ? -2 : -1) !== CLOSING_BRACE) return undefined;
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  const type = FIRST_TYPE.exec(head)?.[1] ?? '';
  const isPlainResult = type === 'user' && TOOL_RESULT.test(head) && !NEEDED_RESULT.test(head);
  if (!head.startsWith('{"') || !(isPlainResult || LEFT_UNPARSED.has(type))) return undefined;
  if (IS_SIDECHAIN.exec(head)?.[1] !== 'true') return { type, agent: '', bytes };
  const agent = AGENT_ID.exec(head)?.[1];
  return agent === undefined ? undefined : { type, agent, bytes };
}

/** Undefined for a damaged line. */
export function readLine(bytes: Buffer): TranscriptLine | undefined {
  const unparsed = bytes.length > SHORT_LINE_BYTES ? unparsedLine(bytes) : undefined;
  if (unparsed) return unparsed;
  const fields = parseLine(bytes);
  if (!fields) return undefined;
  const type = fieldsOf(fields.attachment).type === 'prompt_snapshot' ? 'prompt_snapshot' : fields.type;
  const isSubagents = fields.isSidechain === true || type === 'fork-context-ref';
  const agent = isSubagents ? (stringOf(fields.agentId) ?? UNNAMED_AGENT) : '';
  return { type: stringOf(type) ?? '', agent, bytes, fields };
}

/** The first string that a line has under a key, found without parsing it. For ids and times only. */
export function peekString(bytes: Buffer, key: string): string | undefined {
  const marker = `"${key}":"`;
  const start = bytes.indexOf(marker) + marker.length;
  return start < marker.length ? undefined : bytes.toString('latin1', start, start + 200).split('"', 1)[0];
}

/** A time further ahead than this is taken for damage. Its boot would otherwise stay the latest for ever. */
const MAX_AHEAD_MS = 366 * 86_400_000;

export function timeOfLine({ bytes, fields }: TranscriptLine): number | undefined {
  const timeMs = Date.parse((fields ? stringOf(fields.timestamp) : peekString(bytes, 'timestamp')) ?? '');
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
export function cachedReader<Value extends object>(
  from: string,
  to: string,
  read: (fields: RecordFields) => Value | undefined,
): (line: TranscriptLine) => Value | undefined {
  const known = new LRUCache<string, Value>({ maxSize: 8 * 2 ** 20 });
  return ({ bytes, fields }) => {
    const start = bytes.indexOf(from);
    const end = bytes.lastIndexOf(to);
    const key = hash('sha1', start >= 0 && end > start ? bytes.subarray(start, end) : bytes, 'base64');
    const cached = known.get(key);
    if (cached) return cached;
    const value = read(fields ?? parseLine(bytes) ?? {});
    if (value) known.set(key, value, { size: bytes.length });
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
