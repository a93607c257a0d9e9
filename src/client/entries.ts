// Reads and merges single entries of the client's settings, in memory.

import { isDeepStrictEqual } from 'node:util';
import { fieldsOf, isObject } from '../base/json.js';
import type { SettingEntry } from '../model/trim.js';

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export function valueAt(settings: unknown, path: string[]): unknown {
  let value = settings;
  for (const key of path) value = isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return value;
}

export function hasEntry(settings: unknown, { path, value, isItem }: SettingEntry): boolean {
  const found = valueAt(settings, path);
  return (isItem ? listOf(found) : [found]).some((one) => isDeepStrictEqual(one, value));
}

/** A copy of the settings with entries merged in, as the client merges its files. */
export function withEntries(settings: object, entries: SettingEntry[]): Record<string, unknown> {
  let merged: unknown = settings;
  for (const entry of entries) {
    if (!hasEntry(merged, entry)) merged = withEntry(merged, entry);
  }
  return fieldsOf(merged);
}

function withEntry(settings: unknown, entry: SettingEntry): unknown {
  const [key, ...path] = entry.path;
  if (key === undefined) return entry.isItem ? [...listOf(settings), entry.value] : entry.value;
  return { ...fieldsOf(settings), [key]: withEntry(valueAt(settings, [key]), { ...entry, path }) };
}
