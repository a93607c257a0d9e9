import { isObject } from '../base/json.js';
import { modelLabel } from '../model/model-name.js';
import type { Charge, Tokens } from '../model/usage.js';
import { countOf, isAttempt, iterationsOf, tokensOf, type Wire } from './counts.js';

/** What a reply's content and ending show, and its `usage` does not. */
export interface Course {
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

function charge(tokens: Tokens, wire: Wire, model: unknown): Charge {
  const webSearches = isObject(wire.server_tool_use) ? countOf(wire.server_tool_use.web_search_requests) : 0;
  return { ...modelField(model), tokens, webSearches };
}

/** The start's split by cache lifetime is the first iteration's, which may be a compaction. */
function withCacheSplit(tokens: Tokens, covered: Wire[]): Tokens {
  if (!covered.some((iteration) => isObject(iteration.cache_creation))) return tokens;
  const written = tokens.cache_write_5m + tokens.cache_write_1h;
  const forAnHour = covered.reduce((sum, iteration) => sum + (tokensOf(iteration)?.cache_write_1h ?? 0), 0);
  const cache_write_1h = Math.min(written, forAnHour);
  return { ...tokens, cache_write_5m: written - cache_write_1h, cache_write_1h };
}

/** The top-level figures cover the attempt that served, and no compaction, advisor or attempt that declined. */
export function chargesOf(wire: Wire, total: Tokens, course: Course): Charge[] {
  const iterations = iterationsOf(wire);
  const fallback = iterations.findLast(({ type }) => type === 'fallback_message');
  const isCovered = (one: Wire) => isAttempt(one) && (!fallback || one.model === fallback.model);
  const others = iterations.filter((one) => !isCovered(one));
  const decliners = [...new Set(others.filter(isAttempt).map(({ model }) => model))];
  const extras = others.flatMap((one) => {
    const tokens = tokensOf(one);
    if (!tokens) return [];
    const isBilled =
      !isAttempt(one) || tokens.output > 0 || course.billedDeclines[decliners.indexOf(one.model)];
    return isBilled ? [charge(tokens, one, one.model)] : [];
  });
  const served = charge(withCacheSplit(total, iterations.filter(isCovered)), wire, fallback?.model);
  if (course.isFreeRefusal && (total.output === 0 || !course.hasOutput)) served.isFree = true;
  return [served, ...extras];
}
