import { LRUCache } from 'lru-cache';
import { isObject } from '../../base/json.js';
import type { Tool } from '../../wire/request.js';
import type { Row } from './row.js';

/** The tools of several large boots. */
const MAX_CHARS = 2_000_000;

/**
 * The row of the last tool of each name. Tools are most of a boot and seldom change, and comparing one is
 * several times quicker than writing it out and digesting it.
 */
const rows = new LRUCache<string, Row>({
  maxSize: MAX_CHARS,
  sizeCalculation: ({ text }) => text.length + 500,
});

export function recallTool(name: string, tool: Tool): Row | undefined {
  const row = rows.get(name);
  return row?.form.kind === 'tool' && isSameJson(row.form.tool, tool) ? row : undefined;
}

export const rememberTool = (row: Row): void => void rows.set(row.name, row);

/** Unlike Node's deep equality, this minds the order of keys, as the text does. */
function isSameJson(a: unknown, b: unknown): boolean {
  if (Array.isArray(a)) {
    return Array.isArray(b) && a.length === b.length && a.every((item, index) => isSameJson(item, b[index]));
  }
  if (!isObject(a) || !isObject(b)) return a === b;
  const [keys, others] = [Object.keys(a), Object.keys(b)];
  return (
    keys.length === others.length && keys.every((key, n) => key === others[n] && isSameJson(a[key], b[key]))
  );
}
