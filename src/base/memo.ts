import { detached } from './text.js';

/**
 * Caches the results of a function of short texts. A full cache is emptied, which slows the next few calls.
 * Tracking which entries were used last would slow every call.
 */
export function memo<T>(limits: { entries: number; chars: number }, compute: (text: string) => T) {
  const known = new Map<string, T>();
  return (text: string): T => {
    if (text.length > limits.chars) return compute(text);
    const found = known.get(text);
    if (found !== undefined) return found;
    if (known.size >= limits.entries) known.clear();
    const copy = detached(text);
    const value = compute(copy);
    known.set(copy, value);
    return value;
  };
}
