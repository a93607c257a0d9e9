import { peek, type TranscriptLine, type Fields } from './records.js';

/** A file that has not shown its start within so many lines has none. */
const MAX_EARLY_LINES = 24;

/**
 * Passes entries on in the order of their conversation. After a quick reply, the client can write that reply
 * before the lines that lead up to it, as it does in a new fork. Such lines wait for their parent.
 */
export function inOrder(take: (entry: TranscriptLine) => void): {
  take(entry: TranscriptLine): void;
  flush(): void;
} {
  let early: TranscriptLine[] = [];
  let hasBegun = false;

  function flush(): void {
    if (early.length === 0) return;
    hasBegun = true;
    for (const entry of early) take(entry);
    early = [];
  }

  return {
    take(entry) {
      const parent = entry.fields?.parentUuid;
      const isEarly =
        early.length > 0 ? parent !== null : entry.type === 'assistant' && typeof parent === 'string';
      if (!hasBegun && isEarly) {
        if (early.push(entry) >= MAX_EARLY_LINES) flush();
        return;
      }
      hasBegun ||= parent !== undefined;
      take(entry);
      if (early[0] && peek(entry.bytes, 'uuid') === early[0].fields?.parentUuid) flush();
    },
    flush,
  };
}

const REMEMBERED_LINES = 20_000;

/** Follows one agent's lines by their parents. After a rewind, the next prompt hangs from an earlier reply. */
export function createBranches() {
  /** For each line, the key of the last reply on its way from the start. */
  const tips = new Map<unknown, string>();
  let tip: string | undefined;
  return {
    /** The last reply before this line on its branch. */
    before: ({ parentUuid }: Fields): string | undefined => (tip = tips.get(parentUuid) ?? tip),
    /** `key` is given for a reply's line. */
    add({ uuid }: Fields, key = tip): void {
      if (tips.size >= REMEMBERED_LINES) tips.clear();
      tip = key;
      if (key !== undefined && uuid != null) tips.set(uuid, key);
    },
  };
}
