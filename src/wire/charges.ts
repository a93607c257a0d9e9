import { isObject } from '../base/json.js';
import { modelLabel } from '../model/model-name.js';
import type { Charge, Tokens } from '../model/usage.js';
import { countOf, isAttempt, iterationsOf, tokensOf, type ApiObject } from './counts.js';

// Works out what a reply is billed for. One reply can hold several charges, as when a model declines and a
// fallback model answers, or when the server compacts the conversation first.

/** What a reply's content and ending show, and its `usage` does not. */
export interface ReplyFacts {
  hasOutput: boolean;
  /** A server tool, a compaction or a fallback had the request read again. */
  hasMorePasses: boolean;
  /** It ended as a refusal, of a category that is free before any output. */
  isFreeRefusal: boolean;
  /** For each fallback in turn, whether the refusal that caused it is billed with no output. */
  billedDeclines: boolean[];
}

export const modelField = (model: unknown): Pick<Charge, 'model'> =>
  typeof model === 'string' && model.trim() !== '' ? { model: modelLabel(model) } : {};

function charge(tokens: Tokens, usage: ApiObject, model: unknown): Charge {
  const webSearches = isObject(usage.server_tool_use)
    ? countOf(usage.server_tool_use.web_search_requests)
    : 0;
  return { ...modelField(model), tokens, webSearches };
}

/**
 * Takes the split of cache writes by lifetime from the iterations that the total covers. The split at the
 * start of a reply is the first iteration's, and that may be a compaction.
 */
function withCacheSplit(tokens: Tokens, covered: ApiObject[]): Tokens {
  if (!covered.some((iteration) => isObject(iteration.cache_creation))) return tokens;
  const written = tokens.cache_write_5m + tokens.cache_write_1h;
  const forAnHour = covered.reduce((sum, iteration) => sum + (tokensOf(iteration)?.cache_write_1h ?? 0), 0);
  const cache_write_1h = Math.min(written, forAnHour);
  return { ...tokens, cache_write_5m: written - cache_write_1h, cache_write_1h };
}

/**
 * The top-level figures cover only the attempt that gave the answer. A compaction, an advisor or an attempt
 * that declined is a further charge.
 */
export function chargesOf(usage: ApiObject, total: Tokens, replyFacts: ReplyFacts): Charge[] {
  const iterations = iterationsOf(usage);
  const fallback = iterations.findLast(({ type }) => type === 'fallback_message');
  const isCovered = (iteration: ApiObject) =>
    isAttempt(iteration) && (!fallback || iteration.model === fallback.model);
  const others = iterations.filter((iteration) => !isCovered(iteration));
  const modelsThatDeclined = [...new Set(others.filter(isAttempt).map(({ model }) => model))];
  const extras = others.flatMap((iteration) => {
    const tokens = tokensOf(iteration);
    if (!tokens) return [];
    const isBilled =
      !isAttempt(iteration) ||
      tokens.output > 0 ||
      replyFacts.billedDeclines[modelsThatDeclined.indexOf(iteration.model)];
    return isBilled ? [charge(tokens, iteration, iteration.model)] : [];
  });
  const served = charge(withCacheSplit(total, iterations.filter(isCovered)), usage, fallback?.model);
  if (replyFacts.isFreeRefusal && (total.output === 0 || !replyFacts.hasOutput)) served.isFree = true;
  return [served, ...extras];
}
