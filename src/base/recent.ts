import { LRUCache } from 'lru-cache';

/** Keeps the `max` entries used last. By size and not by `max`, which would take all of its memory at once. */
export const createRecent = <Value extends object | string>(max: number): LRUCache<string, Value> =>
  new LRUCache({ maxSize: max, sizeCalculation: () => 1 });
