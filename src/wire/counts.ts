import { isCount, isObject, stringOf } from '../base/json.js';
import type { Tokens } from '../model/usage.js';

// Reads the token counts in the `usage` object of a reply.

/** An object of the API's, not yet checked. */
export type ApiObject = Record<string, unknown>;

export const countOf = (value: unknown): number => (isCount(value) ? value : 0);

const COUNT_FIELDS = [
  'input_tokens',
  'output_tokens',
  'cache_read_input_tokens',
  'cache_creation_input_tokens',
];

/** Reads the API's `usage` object. Null if it has no count, or one that is not a whole number, 0 or more. */
export function tokensOf(usage: unknown): Tokens | null {
  if (!isObject(usage)) return null;
  const given = COUNT_FIELDS.map((field) => usage[field]).filter((value) => value != null);
  if (given.length === 0 || !given.every(isCount)) return null;

  const byLifetime = isObject(usage.cache_creation) ? usage.cache_creation : {};
  const forAnHour = countOf(byLifetime.ephemeral_1h_input_tokens);
  // The total of cache writes wins over the figures by lifetime, as a later event can raise it without giving
  // a lifetime.
  const written = countOf(
    usage.cache_creation_input_tokens ?? forAnHour + countOf(byLifetime.ephemeral_5m_input_tokens),
  );
  return {
    input: countOf(usage.input_tokens),
    output: countOf(usage.output_tokens),
    cache_read: countOf(usage.cache_read_input_tokens),
    cache_write_5m: Math.max(written - forAnHour, 0),
    cache_write_1h: Math.min(written, forAnHour),
  };
}

/**
 * An iteration is one pass of a model over the request, listed in `usage.iterations`. No reply has nearly
 * this many.
 */
export const MAX_ITERATIONS = 200;

export const iterationsOf = ({ iterations }: ApiObject): ApiObject[] =>
  Array.isArray(iterations) ? iterations.slice(0, MAX_ITERATIONS).filter(isObject) : [];

/** Whether an iteration is a model's attempt to answer, as opposed to a compaction or an advisor's pass. */
export const isAttempt = ({ type = 'message' }: ApiObject): boolean =>
  type === 'message' || type === 'fallback_message';

const MAX_WORD_LENGTH = 2048;

/** The fields of a `usage` that we read and that are not null. It is kept while a reply streams, so it is small. */
export function essentialsOf(usage: ApiObject, isIteration = false): ApiObject {
  const { cache_creation: byLifetime, server_tool_use: serverToolUse } = usage;
  const kept: ApiObject = {};
  for (const field of COUNT_FIELDS)
    if (usage[field] != null) kept[field] = isCount(usage[field]) ? usage[field] : NaN;
  for (const field of ['type', 'model', 'speed', 'inference_geo']) {
    const word = stringOf(usage[field]);
    if (word !== undefined && word.length <= MAX_WORD_LENGTH) kept[field] = word;
  }
  if (isObject(byLifetime)) {
    kept.cache_creation = {
      ephemeral_5m_input_tokens: countOf(byLifetime.ephemeral_5m_input_tokens),
      ephemeral_1h_input_tokens: countOf(byLifetime.ephemeral_1h_input_tokens),
    };
  }
  if (isObject(serverToolUse)) {
    const hasRun = Object.values(serverToolUse).some((count) => countOf(count) > 0);
    kept.server_tool_use = { web_search_requests: countOf(serverToolUse.web_search_requests), hasRun };
  }
  if (Array.isArray(usage.iterations) && !isIteration) {
    kept.iterations = iterationsOf(usage).map((iteration) => essentialsOf(iteration, true));
  }
  return kept;
}
