import { Refusal } from './errors.js';

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const stringOf = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;

/** A value's fields, or none if it is not an object. */
export const fieldsOf = (value: unknown): Record<string, unknown> => (isObject(value) ? value : {});

export const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 0;

export const DEFAULT_MAX_NESTING = 256;

/** The most values that JSON may hold. A request that fills the largest context window has fewer than a million. */
export const MAX_VALUES = 2_000_000;

const [QUOTE, COMMA, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('",\\[]{}');

function closingQuote(json: string, opening: number): number {
  for (let at = json.indexOf('"', opening + 1); at >= 0; at = json.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (json.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return json.length;
}

/** Refuses JSON text that would exhaust the stack or the heap, before anything is built from it. */
export function checkNesting(json: string, maxNesting: number, maxValues = MAX_VALUES): void {
  let depth = 0;
  let values = 0;
  for (let at = 0; at < json.length; at++) {
    const code = json.charCodeAt(at);
    if (code === QUOTE) at = closingQuote(json, at);
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth--;
    else if (code === COMMA || code === OPEN_LIST || code === OPEN_OBJECT) {
      if (code !== COMMA) depth++;
      values++;
      if (depth > maxNesting) {
        throw new Refusal('nesting', `the JSON is nested more than ${maxNesting} deep; see --max-nesting`);
      }
      if (values > maxValues) throw new Refusal('nesting', `the JSON has more than ${maxValues} values`);
    }
  }
}

/** Undefined for text that is not JSON. The parser's own error would quote the text. */
export function parseJson(json: string, maxNesting: number): unknown {
  checkNesting(json, maxNesting);
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
