import { peekString, timeOfLine, type TranscriptLine, type RecordFields } from './records.js';

/** A file that has not shown its start within so many lines has none. A first prompt and its reply take about 20. */
const MAX_EARLY_LINES = 48;

const isNewer = (line: TranscriptLine, other: TranscriptLine) =>
  (timeOfLine(line) ?? 0) > (timeOfLine(other) ?? Infinity);

/**
 * Passes a transcript's lines on in the order of their conversation. The client's first write to a session also
 * sets up its file, and later writes can overtake it. So a fork's file can begin with its first reply. After
 * `/clear`, a prompt and its reply can stand before the SessionStart hook's output, which was part of that boot.
 * Such early lines are held until their parent line has come.
 */
export function inOrder(take: (line: TranscriptLine) => void): {
  take(line: TranscriptLine): void;
  flush(): void;
} {
  let early: TranscriptLine[] = [];
  let hasBegun = false;

  function flush(): void {
    if (early.length === 0) return;
    hasBegun = true;
    for (const line of early) take(line);
    early = [];
  }

  return {
    take(line) {
      const parent = line.fields?.parentUuid;
      const isEarly = early.length > 0 ? parent !== null : typeof parent === 'string';
      if (!hasBegun && isEarly) {
        early.push(line);
        if (early.length >= MAX_EARLY_LINES) flush();
        return;
      }
      // A start that is newer than the held lines, as a compaction's is, does not lead up to them.
      if (!hasBegun && early[0] && isNewer(line, early[0])) flush();
      hasBegun ||= parent !== undefined;
      take(line);
      if (early[0] && peekString(line.bytes, 'uuid') === early[0].fields?.parentUuid) flush();
    },
    flush,
  };
}

const REMEMBERED_LINES = 20_000;

/** Follows one agent's lines by their parents. After a rewind, the next prompt hangs from an earlier reply. */
export function createBranches() {
  /** For each line, the key of the last reply on its way from the start. */
  const lastReplyByLine = new Map<unknown, string>();
  let lastReply: string | undefined;
  return {
    /** The last reply before this line on its branch. */
    before({ parentUuid }: RecordFields): string | undefined {
      lastReply = lastReplyByLine.get(parentUuid) ?? lastReply;
      return lastReply;
    },
    /** `key` is given for a reply's line. */
    add({ uuid }: RecordFields, key = lastReply): void {
      if (lastReplyByLine.size >= REMEMBERED_LINES) lastReplyByLine.clear();
      lastReply = key;
      if (key !== undefined && uuid != null) lastReplyByLine.set(uuid, key);
    },
  };
}
