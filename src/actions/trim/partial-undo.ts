// Takes single entries of a trim out of a settings file, and rewrites the records of the file's edits, so that
// `--undo` still gives back the bytes from before each trim.

import { isDeepStrictEqual } from 'node:util';
import type { FileEdit, SettingEntry, Splice, WrittenEntry } from '../../model/trim.js';
import { removeEntries, spliced } from './json-edit.js';
import { digestOfFile } from './settings-file.js';

const isSameEntry = (a: SettingEntry, b: SettingEntry) =>
  isDeepStrictEqual(a.path, b.path) && isDeepStrictEqual(a.value, b.value);

/** The splice between two texts that differ in one place. */
function spliceBetween(from: string, to: string): Splice {
  const shorter = Math.min(from.length, to.length);
  let start = 0;
  while (start < shorter && from[start] === to[start]) start++;
  let end = 0;
  while (start + end < shorter && from.at(-1 - end) === to.at(-1 - end)) end++;
  return { at: start, length: from.length - start - end, text: to.slice(start, to.length - end) };
}

/** The splices between two texts that differ in white space alone. */
function respacing(from: string, to: string): Splice[] {
  const oldGaps = from.split(/\S/);
  const splices: Splice[] = [];
  let at = 0;
  for (const [index, gap] of to.split(/\S/).entries()) {
    const oldGap = oldGaps[index] ?? '';
    if (gap !== oldGap) splices.push({ at, length: oldGap.length, text: gap });
    at += gap.length + 1;
  }
  return splices;
}

/**
 * The splices that turn the text with these entries into the text from before them. They never hold the file's own
 * words, so there are none if the two differ in more than the entries and white space.
 */
function reverseOf(after: string, entries: WrittenEntry[], before: string): Splice[] | undefined {
  if (before.trim() === '') return [{ at: 0, length: after.length, text: before }];
  const splices: Splice[] = [];
  let text = after;
  for (const entry of entries.toReversed()) {
    const shorter = removeEntries(text, [entry]);
    splices.push(spliceBetween(text, shorter));
    text = shorter;
  }
  const spacing = respacing(text, before);
  return spacing.reduce(spliced, text) === before ? [...splices, ...spacing] : undefined;
}

/** An entry in a list or an object that was made for a removed one takes over the duty to remove that. */
function inheriting(entry: WrittenEntry, removed: WrittenEntry[]): WrittenEntry {
  const depths = removed
    .filter(({ path, depthBefore }) =>
      isDeepStrictEqual(path.slice(0, depthBefore + 1), entry.path.slice(0, depthBefore + 1)),
    )
    .map(({ depthBefore }) => depthBefore);
  return { ...entry, depthBefore: Math.min(entry.depthBefore, ...depths) };
}

/** Gives a file's text without the `unwanted` entries, and its edits as if they had never had them. Oldest first. */
export function withoutEntries(
  text: string,
  edits: FileEdit[],
  unwanted: SettingEntry[],
): { text: string; edits: FileEdit[] } {
  const isUnwanted = (entry: SettingEntry) => unwanted.some((one) => isSameEntry(one, entry));
  const unwantedIn = (some: FileEdit[]) => some.flatMap(({ entries }) => entries).filter(isUnwanted);
  const rewritten: FileEdit[] = [];
  // This walks back through the file's texts, for as long as nobody else has edited it.
  let after: string | undefined = text;
  for (const [index, edit] of [...edits.entries()].reverse()) {
    const earlier = unwantedIn(edits.slice(0, index));
    const entries = edit.entries.filter((one) => !isUnwanted(one)).map((one) => inheriting(one, earlier));
    if (after === undefined || digestOfFile(after) !== edit.digest) {
      after = undefined;
      rewritten.unshift({ ...edit, entries });
      continue;
    }
    const before: string = edit.reverse.reduce(spliced, after);
    const newAfter = removeEntries(after, [...earlier, ...unwantedIn([edit])]);
    const reverse =
      newAfter === after ? undefined : reverseOf(newAfter, entries, removeEntries(before, earlier));
    rewritten.unshift(
      reverse ? { ...edit, entries, reverse, digest: digestOfFile(newAfter) } : { ...edit, entries },
    );
    after = before;
  }
  return { text: removeEntries(text, unwantedIn(edits)), edits: rewritten };
}
