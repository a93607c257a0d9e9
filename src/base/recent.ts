import { LRUCache } from 'lru-cache';

/**
 * A cache of the `max` entries that were used last. It sets the library's `maxSize`, since its `max` option would
 * reserve all of the memory at once.
 */
export const createRecent = <Value extends object | string>(max: number): LRUCache<string, Value> =>
  new LRUCache({ maxSize: max, sizeCalculation: () => 1 });
