import { detached } from '../../base/text.js';

/**
 * Remembers a function of short texts. When full it starts afresh, which costs one slow boot; keeping an order of
 * use would slow every one.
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
