// Finds instructions that a boot holds twice. It compares line by line, so that a copy under another heading or
// with a few edits is found too.

import { sum } from '../../base/sums.js';
import type { TrialRow } from './rows.js';

export interface DuplicatedText {
  row: TrialRow;
  /** The earlier row that has some of the same lines. */
  original: TrialRow;
  /** The size of the lines that `row` repeats. */
  tokens: number;
}

/** Of two copies, the one whose category comes first here counts as the original. */
const CATEGORIES = ['memory', 'hook', 'mcp_instructions'];
/** Shorter lines recur by chance. */
const MIN_LINE_LENGTH = 25;
const MIN_TOKENS = 10;
/** What the client puts before a hook's output, or the marks of a Markdown list or quotation. */
const LINE_PREFIX = /^\S+ hook [a-z ]+:|^[\s>*-]+/;

/** Largest first. */
export function findDuplicatedText(rows: TrialRow[]): DuplicatedText[] {
  const firstRowWith = new Map<string, TrialRow>();
  const found: DuplicatedText[] = [];
  for (const row of CATEGORIES.flatMap((category) => rows.filter((one) => one.category === category))) {
    const lines = comparableLines(row.text);
    const repeated = lines.filter((line) => firstRowWith.has(line));
    const original = firstRowWith.get(repeated[0] ?? '');
    for (const line of lines) if (!firstRowWith.has(line)) firstRowWith.set(line, row);

    // The user cannot edit what two servers say alike.
    if (!original || original.category === 'mcp_instructions') continue;
    const tokens = Math.round((row.tokens * sum(repeated.map((line) => line.length))) / row.text.length);
    if (tokens >= MIN_TOKENS) found.push({ row, original, tokens });
  }
  return found.sort((a, b) => b.tokens - a.tokens);
}

function comparableLines(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.replace(LINE_PREFIX, '').replace(/\s+/g, ' ').trim().toLowerCase())
    .filter((line) => line.length >= MIN_LINE_LENGTH && !line.startsWith('#'));
}
