import { constants } from 'node:buffer';
import { NOT_UNICODE } from '../../base/decode.js';
import { Refusal } from '../../base/errors.js';
import { findBreak, scanLine } from '../../base/json-syntax.js';
import { checkNesting, MAX_VALUES } from '../../base/json.js';
import type { NumberedLine } from './lines.js';

/** A JSON value and the line on which it begins, or what is wrong at a line. */
export type JsonDocument = { line: number; value: unknown } | { line: number; cause: string };

/** A HAR file, or claude-tap's export, is one value that holds many requests. */
const ARCHIVE_START = /^\s*\{\s*"(?:log|__claude_tap_compact_trace__)"/;

/**
 * How many values, or lines, an archive of this length may have. Real archives have fewer, and more would
 * fill the heap.
 */
const maxValuesIn = (length: number) => Math.max(MAX_VALUES, Math.floor(length / 12));

const TOO_LARGE = 'this one JSON value is too large to read; export a shorter part';

function* parse(lines: NumberedLine[], deepest: number, maxNesting: number): Generator<JsonDocument> {
  const line = lines[0]?.number ?? 1;
  const texts = lines.map(({ text }) => text);
  if (deepest > maxNesting) {
    yield { line, cause: `the JSON nests deeper than ${maxNesting} levels (max-nesting)` };
    return;
  }
  try {
    const json = texts.join('\n');
    checkNesting(json, maxNesting, ARCHIVE_START.test(json) ? maxValuesIn(json.length) : MAX_VALUES);
    const value: unknown = JSON.parse(json);
    const notUnicode = lines.find(({ isUnicode }) => !isUnicode);
    yield notUnicode ? { line: notUnicode.number, cause: NOT_UNICODE } : { line, value };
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
const interrupts = (text: string, pendingLines: NumberedLine[]) =>
  text.startsWith('{') && !/[,:[]/.test(pendingLines.at(-1)?.text.trimEnd().at(-1) ?? ',');

/**
 * The JSON values of a file, whether it holds one a line, one over many lines, or several of those.
 * After a broken value, reading goes on at the next one.
 */
export async function* readDocuments(
  lines: AsyncIterable<NumberedLine>,
  maxNesting: number,
): AsyncGenerator<JsonDocument> {
  let pendingLines: NumberedLine[] = [];
  let depth = 0;
  let deepest = 0;
  let length = 0;
  /** The rest of a broken value is skipped, or each of its lines would be one more fault. */
  let isSkipping = false;

  const isTooLarge = () => length > constants.MAX_STRING_LENGTH || pendingLines.length > maxValuesIn(length);

  function* close(): Generator<JsonDocument> {
    const line = pendingLines[0]?.number ?? 1;
    for (const document of isTooLarge()
      ? [{ line, cause: TOO_LARGE }]
      : parse(pendingLines, deepest, maxNesting)) {
      isSkipping = 'cause' in document;
      yield document;
    }
    pendingLines = [];
    depth = 0;
    deepest = 0;
    length = 0;
  }

  function* take(line: NumberedLine): Generator<JsonDocument> {
    for (let unread = line.text; unread.trim() !== '';) {
      if (interrupts(unread, pendingLines)) yield* close();
      if (isSkipping && pendingLines.length === 0 && !unread.startsWith('{')) return;
      const scan = scanLine(unread, depth);
      pendingLines.push({ ...line, text: unread.slice(0, scan.end) });
      depth = scan.depth;
      deepest = Math.max(deepest, scan.deepest);
      length += scan.end + 1;
      if (depth <= 0 || scan.endsInString || isTooLarge()) yield* close();
      unread = isSkipping ? '' : unread.slice(scan.end).trimStart();
    }
  }

  for await (const line of lines) yield* take(line);
  if (pendingLines.length > 0) yield* close();
}
