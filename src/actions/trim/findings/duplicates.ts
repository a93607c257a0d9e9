// Finds instructions that a boot holds twice. It compares line by line, so that a copy under another heading or
// with a few edits is found too.

import type { TrimFinding } from '../../../model/trim-report.js';
import type { TrialRow } from '../rows.js';
import { finding } from './finding.js';
import type { MemoryFileFacts } from './memory-files.js';

interface DuplicatedText {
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

function findDuplicatedText(rows: TrialRow[]): DuplicatedText[] {
  const firstRowWith = new Map<string, TrialRow>();
  const found: DuplicatedText[] = [];
  for (const row of CATEGORIES.flatMap((category) => rows.filter((one) => one.category === category))) {
    const lines = comparableLines(row.text);
    const repeatedLengths = new Map<TrialRow, number>();
    for (const line of lines) {
      const original = firstRowWith.get(line);
      if (original) repeatedLengths.set(original, (repeatedLengths.get(original) ?? 0) + line.length);
    }
    for (const line of lines) if (!firstRowWith.has(line)) firstRowWith.set(line, row);

    for (const [original, length] of repeatedLengths) {
      const tokens = Math.round((row.tokens * length) / row.text.length);
      if (tokens >= MIN_TOKENS) found.push({ row, original, tokens });
    }
  }
  return found.sort((a, b) => b.tokens - a.tokens);
}

function comparableLines(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.replace(LINE_PREFIX, '').replace(/\s+/g, ' ').trim().toLowerCase())
    .filter((line) => line.length >= MIN_LINE_LENGTH && !line.startsWith('#'));
}

/** Which copy can go. `files` are the memory files among the two. Undefined if the user can edit neither copy. */
function whichToRemove({ row, original }: DuplicatedText, files: MemoryFileFacts[]): string | undefined {
  const editable = files.filter(({ owner }) => owner !== 'organisation');
  const [first, second] = editable;
  if (!first) {
    const hasHook = [row, original].some(({ category }) => category === 'hook');
    return hasHook ? 'If the hook is yours, have it leave them out.' : undefined;
  }
  if (!second) {
    return row.category === 'hook'
      ? `Remove them from ${first.name}, or from the hook if that is yours.`
      : `The copy that you can remove is in ${first.name}.`;
  }
  const ofTeam = editable.find(({ owner }) => owner === 'project');
  const personal = editable.find(({ owner }) => owner !== 'project');
  if (ofTeam && personal) {
    const condition = personal.owner === 'user' ? ', unless your other projects need them' : '';
    return `Your team reads only ${ofTeam.name}, so remove them from ${personal.name}${condition}.`;
  }
  // One of the two may have readers that the other lacks: other projects, or other agents.
  const wider = editable.filter(
    (file) => file.owner === 'user' || file.isAboveProject || file.isForOtherAgents,
  );
  const [widest] = wider;
  return widest && wider.length === 1
    ? `Keep the copy in ${widest.name}, which has more readers.`
    : 'Keep one copy.';
}

const sourceOf = ({ category, name }: TrialRow) => `${category === 'hook' ? 'hook' : 'MCP server'} ${name}`;

/** Largest first. */
export function duplicateFindings(rows: TrialRow[], memoryFiles: MemoryFileFacts[]): TrimFinding[] {
  const findings: TrimFinding[] = [];
  for (const duplicate of findDuplicatedText(rows)) {
    const { row, original, tokens } = duplicate;
    const files = [original, row].flatMap((copy) =>
      memoryFiles.filter(({ sections }) => sections.includes(copy)),
    );
    const remedy = whichToRemove(duplicate, files);
    if (remedy === undefined) continue;
    const other =
      original.category === 'memory' ? `${original.group}, under "${original.name}"` : sourceOf(original);
    const place =
      row.category === 'memory' ? { file: row.group, heading: row.name } : { heading: sourceOf(row) };
    findings.push(finding('duplicate', tokens, `These instructions are also in ${other}. ${remedy}`, place));
  }
  return findings;
}
