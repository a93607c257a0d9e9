import { fieldsOf, stringOf } from '../../base/json.js';
import type { Message } from '../../wire/request.js';
import { blocksIn, parseLine, peek, stringsIn, timeOf, type TranscriptLine } from './records.js';

/** The messages that a compaction keeps as they were. They are the conversation's, and no part of the new boot. */
export interface Kept {
  messages(): Message[];
}

/** Follows the lines of one agent, for the compaction that may name some of them. */
export interface Compactions {
  /** Takes a line of the user's or the model's. False for a kept one, which a fork writes after the boundary. */
  isNew(entry: TranscriptLine): boolean;
  /** Takes a `compact_boundary` record. */
  begin(entry: TranscriptLine): Kept;
}

/** Far more than a compaction keeps. */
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
  let open: { uuids: Set<unknown>; timeMs: number; lines: Map<unknown, Buffer> } | undefined;

  /** Where the record has no list of ids, a reply or a tool's result from before it can only be a kept one. */
  function isKept(entry: TranscriptLine): boolean {
    if (!open) return false;
    const uuid = peek(entry.bytes, 'uuid');
    const isWork = entry.type === 'assistant' || entry.bytes.includes('"type":"tool_result"');
    if (!open.uuids.has(uuid) && !(isWork && (timeOf(entry) ?? Infinity) < open.timeMs)) return false;
    if (open.lines.size < MAX_KEPT_LINES) open.lines.set(uuid, entry.bytes);
    return true;
  }

  return {
    isNew(entry) {
      const { type, bytes } = entry;
      if (isKept(entry)) return false;
      if (type === 'assistant') open = undefined;
      recent.push(bytes);
      recentBytes += bytes.length;
      if (recentBytes >= RECENT_BYTES) {
        for (const old of recent.splice(0, Math.ceil(recent.length / 2))) recentBytes -= old.length;
      }
      return true;
    },
    begin(entry) {
      const { preservedSegment, preservedMessages } = fieldsOf(entry.fields?.compactMetadata);
      const uuids = new Set<unknown>(stringsIn(fieldsOf(preservedMessages).uuids));
      const head = uuids.size === 0 ? stringOf(fieldsOf(preservedSegment).headUuid) : undefined;
      const lines = new Map<unknown, Buffer>();
      const keepsAny = uuids.size > 0 || head !== undefined;
      for (const bytes of keepsAny ? recent : []) {
        const uuid = peek(bytes, 'uuid');
        const isInSegment = head !== undefined && (uuid === head || lines.size > 0);
        if (isInSegment || uuids.has(uuid)) lines.set(uuid, bytes);
      }
      open = keepsAny ? { uuids, timeMs: head === undefined ? 0 : (timeOf(entry) ?? 0), lines } : undefined;
      [recent, recentBytes] = [[], 0];
      return { messages: () => [...lines.values()].map(messageOf) };
    },
  };
}
