import { peekString, type TranscriptLine, type RecordFields } from './records.js';

/** A file that has not shown its start within so many lines has none. */
const MAX_EARLY_LINES = 24;

/**
 * Passes a transcript's lines on in the order of their conversation. At the start of a file, as in a newly
 * forked session, the client can write a quick reply before the lines that lead up to it. Such lines are held
 * until their parent line has come.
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
      const isEarly =
        early.length > 0 ? parent !== null : line.type === 'assistant' && typeof parent === 'string';
      if (!hasBegun && isEarly) {
        early.push(line);
        if (early.length >= MAX_EARLY_LINES) flush();
        return;
      }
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
