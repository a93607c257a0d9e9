import { LRUCache } from 'lru-cache';
import type { Tool } from '../../wire/request.js';
import { piecesOf, rowsOf, type Cut } from './cut.js';
import type { MemoryFile, SplitContext } from './recogniser.js';
import type { Row } from './row.js';

// Remembers the rows of recent tools and texts. Most of a boot is the same as in the last one, and comparing
// a text is several times quicker than cutting or digesting it. A remembered row keeps the same `form`
// object, which lets the token counter reuse its count too.

/** The tools, or the texts, of several large boots. */
const MAX_CHARS = 2_000_000;

/** The row of the last tool of each name. */
const toolRows = new LRUCache<string, Row>({
  maxSize: MAX_CHARS,
  sizeCalculation: ({ text }) => text.length + 500,
});

export function recallTool(name: string, tool: Tool): Row | undefined {
  const row = toolRows.get(name);
  return row?.form.kind === 'tool' && isSameJson(row.form.tool, tool) ? row : undefined;
}

export function rememberTool(row: Row): void {
  toolRows.set(row.name, row);
}

/** Unlike Node's deep equality, this minds the order of keys, as the text does. */
function isSameJson(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null || a === b) return a === b;
  if (Array.isArray(a) !== Array.isArray(b)) return false;
  const keys = Object.keys(b);
  let count = 0;
  for (const key in a) {
    if (key !== keys[count++] || !isSameJson((a as Tool)[key], (b as Tool)[key])) return false;
  }
  return count === keys.length;
}

/**
 * The rows of a text, with what cutting it read from the context and added to it. The rows can be reused only
 * while `servers` still has the context's answers.
 */
interface CutText {
  text: string;
  rows: Row[];
  servers: Map<string, boolean>;
  cuts: number;
  found: Set<string>;
  memoryFiles: MemoryFile[];
}

const cutTexts = new LRUCache<string, CutText>({
  maxSize: MAX_CHARS,
  sizeCalculation: ({ text, rows }) => text.length + 500 * (rows.length + 1),
});

/**
 * The rows of a block of the client's text. `variant` must differ whenever `cut` would treat the same text
 * differently.
 */
export function rowsOfText(
  { text, origin }: { text: string; origin: string },
  variant: string,
  context: SplitContext,
  cut: (context: SplitContext) => Cut[],
): Row[] {
  const key = `${origin} ${variant} ${text.length} ${context.joinsLines} ${[...context.found].join()}`;
  let cutText = cutTexts.get(key);
  if (cutText?.text === text && [...cutText.servers].every(([id, has]) => context.hasServer(id) === has)) {
    context.countCuts(cutText.cuts);
  } else {
    cutText = cutAfresh(text, origin, context, cut);
    if (cutText.rows.every(({ category }) => category !== 'conversation')) cutTexts.set(key, cutText);
  }
  for (const kind of cutText.found) context.found.add(kind);
  for (const file of cutText.memoryFiles) context.memoryFiles.push(file);
  return cutText.rows;
}

function cutAfresh(
  text: string,
  origin: string,
  context: SplitContext,
  cut: (context: SplitContext) => Cut[],
) {
  const cutText: CutText = {
    text,
    rows: [],
    servers: new Map(),
    cuts: 0,
    found: new Set(context.found),
    memoryFiles: [],
  };
  const cuts = cut({
    joinsLines: context.joinsLines,
    found: cutText.found,
    memoryFiles: cutText.memoryFiles,
    hasServer(id) {
      const has = context.hasServer(id);
      cutText.servers.set(id, has);
      return has;
    },
    countCuts(count) {
      cutText.cuts += count;
      context.countCuts(count);
    },
  });
  cutText.rows = rowsOf(piecesOf(text, cuts), origin);
  return cutText;
}
