import { isCount, isObject, stringOf } from '../base/json.js';
import type { Tokens } from '../model/usage.js';

/** An object of the API's, not yet checked. */
export type Wire = Record<string, unknown>;

export const countOf = (value: unknown): number => (isCount(value) ? value : 0);

const WIRE_COUNTS = [
  'input_tokens',
  'output_tokens',
  'cache_read_input_tokens',
  'cache_creation_input_tokens',
];

/** Reads the API's `usage` object. Null if it has no count, or one that is not a whole number, 0 or more. */
export function tokensOf(wire: unknown): Tokens | null {
  if (!isObject(wire)) return null;
  const given = WIRE_COUNTS.map((field) => wire[field]).filter((value) => value != null);
  if (given.length === 0 || !given.every(isCount)) return null;

  const split = isObject(wire.cache_creation) ? wire.cache_creation : {};
  const forAnHour = countOf(split.ephemeral_1h_input_tokens);
  // The total wins over the split, as a delta can raise it without giving a lifetime.
  const written = countOf(
    wire.cache_creation_input_tokens ?? forAnHour + countOf(split.ephemeral_5m_input_tokens),
  );
  return {
    input: countOf(wire.input_tokens),
    output: countOf(wire.output_tokens),
    cache_read: countOf(wire.cache_read_input_tokens),
    cache_write_5m: Math.max(written - forAnHour, 0),
    cache_write_1h: Math.min(written, forAnHour),
  };
}

/** Far more than a reply has.  */
export const MAX_ITERATIONS = 200;

export const iterationsOf = ({ iterations }: Wire): Wire[] =>
  Array.isArray(iterations) ? iterations.slice(0, MAX_ITERATIONS).filter(isObject) : [];

export const isAttempt = ({ type = 'message' }: Wire): boolean =>
  type === 'message' || type === 'fallback_message';

const MAX_WORD_LENGTH = 2048;

/** The fields of a `usage` that we read and that are not null. It is kept while a reply streams, so it is small. */
export function essentialsOf(wire: Wire, isIteration = false): Wire {
  const { cache_creation: split, server_tool_use: runs } = wire;
  const kept: Wire = {};
  for (const field of WIRE_COUNTS)
    if (wire[field] != null) kept[field] = isCount(wire[field]) ? wire[field] : NaN;
  for (const field of ['type', 'model', 'speed', 'inference_geo']) {
    const word = stringOf(wire[field]);
    if (word !== undefined && word.length <= MAX_WORD_LENGTH) kept[field] = word;
  }
  if (isObject(split)) {
    kept.cache_creation = {
      ephemeral_5m_input_tokens: countOf(split.ephemeral_5m_input_tokens),
      ephemeral_1h_input_tokens: countOf(split.ephemeral_1h_input_tokens),
    };
  }
  if (isObject(runs)) {
    const hasRun = Object.values(runs).some((count) => countOf(count) > 0);
    kept.server_tool_use = { web_search_requests: countOf(runs.web_search_requests), hasRun };
  }
  if (Array.isArray(wire.iterations) && !isIteration) {
    kept.iterations = iterationsOf(wire).map((iteration) => essentialsOf(iteration, true));
  }
  return kept;
}
