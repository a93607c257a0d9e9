import { LRUCache } from 'lru-cache';
import type { Tool } from '../../wire/request.js';
import { piecesOf, rowsOf, type Cut } from './cut.js';
import type { MemoryFile, SplitContext } from './recogniser.js';
import type { Row } from './row.js';

// Most of a boot is as it was in the last one, and comparing a text is several times quicker than cutting it or
// digesting it. A row that is given again keeps its `form`, by which the counter knows it.

/** The tools, or the texts, of several large boots. */
const MAX_CHARS = 2_000_000;

/** The row of the last tool of each name. */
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
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null || a === b) return a === b;
  if (Array.isArray(a) !== Array.isArray(b)) return false;
  const keys = Object.keys(b);
  let count = 0;
  for (const key in a) {
    if (key !== keys[count++] || !isSameJson((a as Tool)[key], (b as Tool)[key])) return false;
  }
  return count === keys.length;
}

/** The rows of a text, and all that cutting it asked of the context or added to it. */
interface Cutting {
  text: string;
  rows: Row[];
  servers: Map<string, boolean>;
  cuts: number;
  found: Set<string>;
  memoryFiles: MemoryFile[];
}

const cuttings = new LRUCache<string, Cutting>({
  maxSize: MAX_CHARS,
  sizeCalculation: ({ text, rows }) => text.length + 500 * (rows.length + 1),
});

/** The rows of a block of the client's text. `way` names all else that decides what `cut` does. */
export function rowsOfText(
  { text, origin }: { text: string; origin: string },
  way: string,
  context: SplitContext,
  cut: (context: SplitContext) => Cut[],
): Row[] {
  const key = `${origin} ${way} ${text.length} ${context.joinsLines} ${[...context.found].join()}`;
  let cutting = cuttings.get(key);
  if (cutting?.text === text && [...cutting.servers].every(([id, has]) => context.hasServer(id) === has)) {
    context.countCuts(cutting.cuts);
  } else {
    cutting = cutAfresh(text, origin, context, cut);
    if (cutting.rows.every(({ category }) => category !== 'conversation')) cuttings.set(key, cutting);
  }
  for (const kind of cutting.found) context.found.add(kind);
  for (const file of cutting.memoryFiles) context.memoryFiles.push(file);
  return cutting.rows;
}

function cutAfresh(
  text: string,
  origin: string,
  context: SplitContext,
  cut: (context: SplitContext) => Cut[],
) {
  const cutting: Cutting = {
    text,
    rows: [],
    servers: new Map(),
    cuts: 0,
    found: new Set(context.found),
    memoryFiles: [],
  };
  const cuts = cut({
    joinsLines: context.joinsLines,
    found: cutting.found,
    memoryFiles: cutting.memoryFiles,
    hasServer(id) {
      const has = context.hasServer(id);
      cutting.servers.set(id, has);
      return has;
    },
    countCuts(count) {
      cutting.cuts += count;
      context.countCuts(count);
    },
  });
  cutting.rows = rowsOf(piecesOf(text, cuts), origin);
  return cutting;
}
