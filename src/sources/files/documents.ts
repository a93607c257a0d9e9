import { constants } from 'node:buffer';
import { NOT_UNICODE } from '../../base/decode.js';
import { Refusal } from '../../base/errors.js';
import { findBreak, scanLine } from '../../base/json-syntax.js';
import { checkNesting, MAX_VALUES } from '../../base/json.js';
import type { Line } from './lines.js';

/** A JSON value and the line on which it begins, or what is wrong at a line. */
export type Document = { line: number; value: unknown } | { line: number; cause: string };

/** A HAR file, or claude-tap's export, is one value that holds many requests. */
const ARCHIVE_START = /^\s*\{\s*"(?:log|__claude_tap_compact_trace__)"/;

/** The most values, or lines, in so many characters. Real archives are sparser, and denser text would fill the heap. */
const mostIn = (length: number) => Math.max(MAX_VALUES, Math.floor(length / 12));

const TOO_LARGE = 'this one JSON value is too large to read; export a shorter part';

function* parse(lines: Line[], deepest: number, maxNesting: number): Generator<Document> {
  const line = lines[0]?.number ?? 1;
  const texts = lines.map(({ text }) => text);
  if (deepest > maxNesting) {
    yield { line, cause: `the JSON nests deeper than ${maxNesting} levels (max-nesting)` };
    return;
  }
  try {
    const json = texts.join('\n');
    checkNesting(json, maxNesting, ARCHIVE_START.test(json) ? mostIn(json.length) : MAX_VALUES);
    const value: unknown = JSON.parse(json);
    const foreign = lines.find(({ isUnicode }) => !isUnicode);
    yield foreign ? { line: foreign.number, cause: NOT_UNICODE } : { line, value };
  } catch (error) {
    if (error instanceof Refusal) {
      yield { line, cause: error.message };
      return;
    }
    // A record that was cut after a comma looks like the start of a longer one, and swallows the next.
    if (lines.length > 1 && texts.every((text) => text.startsWith('{'))) {
      for (const one of lines) yield* parse([one], scanLine(one.text, 0).deepest, maxNesting);
      return;
    }
    const { index, cause } = findBreak(texts);
    yield { line: lines[index]?.number ?? line, cause };
  }
}

/** A brace at the margin begins a new record, unless the line before it asks for a value. */
const interrupts = (text: string, open: Line[]) =>
  text.startsWith('{') && !/[,:[]/.test(open.at(-1)?.text.trimEnd().at(-1) ?? ',');

/**
 * The JSON values of a file, whether it holds one a line, one over many lines, or several of those.
 * After a broken value, reading goes on at the next one.
 */
export async function* readDocuments(
  lines: AsyncIterable<Line>,
  maxNesting: number,
): AsyncGenerator<Document> {
  let open: Line[] = [];
  let [depth, deepest, length] = [0, 0, 0];
  /** The rest of a broken value is skipped, or each of its lines would be one more fault. */
  let isSkipping = false;

  const isTooLarge = () => length > constants.MAX_STRING_LENGTH || open.length > mostIn(length);

  function* close(): Generator<Document> {
    const line = open[0]?.number ?? 1;
    for (const document of isTooLarge() ? [{ line, cause: TOO_LARGE }] : parse(open, deepest, maxNesting)) {
      isSkipping = 'cause' in document;
      yield document;
    }
    [open, depth, deepest, length] = [[], 0, 0, 0];
  }

  function* take(line: Line): Generator<Document> {
    for (let rest = line.text; rest.trim() !== '';) {
      if (interrupts(rest, open)) yield* close();
      if (isSkipping && open.length === 0 && !rest.startsWith('{')) return;
      const scan = scanLine(rest, depth);
      open.push({ ...line, text: rest.slice(0, scan.end) });
      [depth, deepest] = [scan.depth, Math.max(deepest, scan.deepest)];
      length += scan.end + 1;
      if (depth <= 0 || scan.endsInString || isTooLarge()) yield* close();
      rest = isSkipping ? '' : rest.slice(scan.end).trimStart();
    }
  }

  for await (const line of lines) yield* take(line);
  if (open.length > 0) yield* close();
}
