import { createHash } from 'node:crypto';

export interface Random {
  /** A whole number from `min` to `max`, both included. */
  between(min: number, max: number): number;
  pick<Item>(items: readonly [Item, ...Item[]]): Item;
}

/** The same seed gives the same numbers, so that a text that the story leaves alone never changes. */
export function seeded(seed: string): Random {
  let state = createHash('sha256').update(seed).digest().readUInt32BE();
  function between(min: number, max: number): number {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return min + Math.floor((state / 2 ** 32) * (max - min + 1));
  }
  return { between, pick: (items) => items[between(0, items.length - 1)] ?? items[0] };
}
