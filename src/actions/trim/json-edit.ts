// Adds entries to the text of a JSON file and removes them again, leaving all other characters as they are.
// jsonc-parser only finds the places: its own `modify` would also lay out the user's lines around them anew.

import { getNodeValue, parseTree, type Node } from 'jsonc-parser';
import { isDeepStrictEqual } from 'node:util';
import { hasEntry, valueAt, withEntries } from '../../client/entries.js';
import type { SettingEntry, Splice, WrittenEntry } from '../../model/trim.js';

export const spliced = (text: string, { at, length, text: insert }: Splice): string =>
  text.slice(0, at) + insert + text.slice(at + length);

/** A byte order mark becomes a space, so that no offset moves. */
export const parsable = (text: string): string => text.replace(/^\uFEFF/, ' ');

const endOf = (node: Node) => node.offset + node.length;

/** The root, then the value at each step of a path, as far as the text has it. */
function nodesOn(text: string, path: string[]): Node[] {
  const nodes = [parseTree(parsable(text))].filter((node) => node !== undefined);
  for (const key of path) {
    const parent = nodes.at(-1);
    // Of two equal keys the last one counts, as for JSON.parse.
    const property =
      parent?.type === 'object' && parent.children?.findLast((one) => one.children?.[0]?.value === key);
    const value = property ? property.children?.[1] : undefined;
    if (!value) break;
    nodes.push(value);
  }
  return nodes;
}

const lineEndOf = (text: string) => (text.includes('\r\n') ? '\r\n' : '\n');
const indentAt = (text: string, at: number) =>
  /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', at) + 1))?.[0] ?? '';

/** Adds a last member to an object or a list, laid out like those before it. */
function append(text: string, parent: Node, key: string | undefined, value: unknown): Splice {
  const lineEnd = lineEndOf(text);
  const indentStep = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const space = text.includes('":') && !text.includes('": ') ? '' : ' ';
  const label = key === undefined ? '' : `${JSON.stringify(key)}:${space}`;
  const onItsLine = (indent: string) =>
    `\n${label}${JSON.stringify(value, null, indentStep)}`.replaceAll('\n', lineEnd + indent);
  const last = parent.children?.at(-1);
  if (last) {
    const isInline = !text.slice(parent.offset, parent.children?.[0]?.offset).includes('\n');
    const member = isInline ? space + label + JSON.stringify(value) : onItsLine(indentAt(text, last.offset));
    return { at: endOf(last), length: 0, text: `,${member}` };
  }
  const indent = indentAt(text, parent.offset);
  const isOneLine = parent.parent !== undefined && !text.trim().includes('\n');
  const inside = isOneLine
    ? label + JSON.stringify(value)
    : onItsLine(indent + indentStep) + lineEnd + indent;
  return { at: parent.offset + 1, length: parent.length - 2, text: inside };
}

/** Replaces the entry's value where the text has one, and else adds as much of its path as is missing. */
function spliceFor(text: string, entry: SettingEntry): Splice {
  const nodes = nodesOn(text, entry.path);
  const node = nodes.at(-1);
  const missingPath = entry.path.slice(nodes.length - 1);
  const key = missingPath[0];
  if (node && key === undefined && !entry.isItem) {
    return { at: node.offset, length: node.length, text: JSON.stringify(entry.value) };
  }
  if (node?.type !== (key === undefined ? 'array' : 'object')) {
    const place = entry.path.slice(0, nodes.length - 1).join('.');
    throw new Error(`its ${place} is not ${key === undefined ? 'a list' : 'an object'}`);
  }
  if (key === undefined) return append(text, node, key, entry.value);
  return append(text, node, key, withEntries({}, [{ ...entry, path: missingPath }])[key]);
}

/** Writes entries into a JSON object's text, or an empty text. `reverse` turns the result back into `original`. */
export function addEntries(original: string, wanted: SettingEntry[]) {
  let text = original;
  const reverse: Splice[] = [];
  function apply(splice: Splice): void {
    const replaced = text.slice(splice.at, splice.at + splice.length);
    reverse.unshift({ at: splice.at, length: splice.text.length, text: replaced });
    text = spliced(text, splice);
  }
  if (text.trim() === '') apply({ at: text.length, length: 0, text: `{}${lineEndOf(text)}` });

  const start = text;
  const entries: WrittenEntry[] = [];
  const settings: unknown = JSON.parse(parsable(start));
  for (const entry of wanted) {
    if (hasEntry(JSON.parse(parsable(text)), entry)) continue;
    const previous = entry.isItem ? undefined : valueAt(settings, entry.path);
    entries.push({ ...entry, previous, depthBefore: nodesOn(start, entry.path).length - 1 });
    apply(spliceFor(text, entry));
  }
  return { text, entries, reverse };
}

/** Takes a value out of its list or object, with its key and its comma. */
function without(text: string, value: Node): string {
  const member = value.parent?.type === 'property' ? value.parent : value;
  const { parent } = member;
  if (!parent?.children) return text;
  const index = parent.children.indexOf(member);
  const before = parent.children[index - 1];
  const after = parent.children[index + 1];
  if (before) return text.slice(0, endOf(before)) + text.slice(endOf(member));
  if (after) return text.slice(0, member.offset) + text.slice(after.offset);
  return text.slice(0, parent.offset + 1) + text.slice(endOf(parent) - 1);
}

function removeEntry(original: string, { path, value, isItem, previous, depthBefore }: WrittenEntry): string {
  const node = nodesOn(original, path)[path.length];
  if (!node) return original;
  const ours = (isItem ? node.children : [node])?.findLast((one) =>
    // The parser's objects have no prototype, so only their clones can equal ours.
    isDeepStrictEqual(structuredClone(getNodeValue(one)), value),
  );
  if (!ours) return original;
  if (previous !== undefined) {
    return spliced(original, { at: ours.offset, length: ours.length, text: JSON.stringify(previous) });
  }
  let text = without(original, ours);
  for (let depth = path.length; depth > depthBefore; depth--) {
    const container = nodesOn(text, path)[depth];
    if (container?.children?.length === 0) text = without(text, container);
  }
  return text;
}

/** Takes out the entries that still have our value, and the lists and objects that were made for them alone. */
export const removeEntries = (text: string, entries: WrittenEntry[]): string =>
  entries.reduceRight(removeEntry, text);
