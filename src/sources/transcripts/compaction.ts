import { fieldsOf, stringOf } from '../../base/json.js';
import type { Message } from '../../wire/request.js';
import { blocksIn, parseLine, peekString, stringsIn, timeOfLine, type TranscriptLine } from './records.js';

// A compaction replaces a long conversation with a summary, but may keep its last messages word for word.
// This finds those messages, so that they are not counted as boot context.

/** The messages that a compaction keeps as they were. They are the conversation's, and no part of the new boot. */
export interface KeptMessages {
  messages(): Message[];
}

/** Remembers the recent lines of one agent, because a compaction names the lines that it keeps only by id. */
export interface Compactions {
  /**
   * Takes a message of the user or the model. Returns false if it is a copy of a kept message: a forked
   * session writes those again after the compaction's record.
   */
  isNew(line: TranscriptLine): boolean;
  /** Takes a `compact_boundary` record. */
  begin(line: TranscriptLine): KeptMessages;
}

/** How much of the recent lines is remembered. It is far more than a compaction keeps. */
const RECENT_BYTES = 4 * 2 ** 20;
const MAX_KEPT_LINES = 1000;

function messageOf(bytes: Buffer): Message {
  const { type, message } = parseLine(bytes) ?? {};
  return { role: type === 'assistant' ? type : 'user', content: blocksIn(fieldsOf(message).content) };
}

export function createCompactions(): Compactions {
  let recent: Buffer[] = [];
  let recentBytes = 0;
  /** The latest compaction, up to the first reply after it. */
  let compaction: { uuids: Set<unknown>; timeMs: number; lines: Map<unknown, Buffer> } | undefined;

  /**
   * A compaction's record may have no list of ids. A reply or tool result older than it is then a kept one.
   */
  function isKept(line: TranscriptLine): boolean {
    if (!compaction) return false;
    const uuid = peekString(line.bytes, 'uuid');
    const isWork = line.type === 'assistant' || line.bytes.includes('"type":"tool_result"');
    if (!compaction.uuids.has(uuid) && !(isWork && (timeOfLine(line) ?? Infinity) < compaction.timeMs))
      return false;
    if (compaction.lines.size < MAX_KEPT_LINES) compaction.lines.set(uuid, line.bytes);
    return true;
  }

  return {
    isNew(line) {
      const { type, bytes } = line;
      if (isKept(line)) return false;
      if (type === 'assistant') compaction = undefined;
      recent.push(bytes);
      recentBytes += bytes.length;
      if (recentBytes >= RECENT_BYTES) {
        for (const old of recent.splice(0, Math.ceil(recent.length / 2))) recentBytes -= old.length;
      }
      return true;
    },
    begin(line) {
      const { preservedSegment, preservedMessages } = fieldsOf(line.fields?.compactMetadata);
      const uuids = new Set<unknown>(stringsIn(fieldsOf(preservedMessages).uuids));
      const head = uuids.size === 0 ? stringOf(fieldsOf(preservedSegment).headUuid) : undefined;
      const lines = new Map<unknown, Buffer>();
      const keepsAny = uuids.size > 0 || head !== undefined;
      for (const bytes of keepsAny ? recent : []) {
        const uuid = peekString(bytes, 'uuid');
        const isInSegment = head !== undefined && (uuid === head || lines.size > 0);
        if (isInSegment || uuids.has(uuid)) lines.set(uuid, bytes);
      }
      compaction = keepsAny
        ? { uuids, timeMs: head === undefined ? 0 : (timeOfLine(line) ?? 0), lines }
        : undefined;
      recent = [];
      recentBytes = 0;
      return { messages: () => [...lines.values()].map(messageOf) };
    },
  };
}
