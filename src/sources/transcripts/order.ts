import { peek, type Entry } from './records.js';

/** A file that has not shown its start within so many lines has none. */
const MAX_EARLY_LINES = 24;

/**
 * Passes entries on in the order of their conversation. After a quick reply, the client can write that reply
 * before the lines that lead up to it, as it does in a new fork. Such lines wait for their parent.
 */
export function inOrder(take: (entry: Entry) => void): { take(entry: Entry): void; flush(): void } {
  let early: Entry[] = [];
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
