import { fieldsOf, isObject, stringOf } from '../base/json.js';
import { inputTotal, type Premium, type Tokens, type Usage } from '../model/usage.js';
import { chargesOf, modelField, type ReplyFacts } from './charges.js';
import {
  countOf,
  essentialsOf,
  isAttempt,
  iterationsOf,
  MAX_ITERATIONS,
  tokensOf,
  type ApiObject,
} from './counts.js';

/**
 * Collects what one reply says about its usage, in however many events. It gives the size of the request, for
 * calibration, and the charges, for cost.
 */
export interface UsageLedger {
  /** A whole message, the one in `message_start`, or what a `message_delta` changes in it. */
  enter(message: ApiObject): void;
  /** A block of the reply's content has begun. */
  block(block: ApiObject): void;
  usage(): Usage | null;
}

/** Anthropic bills a refusal that comes before any output only in these categories. */
const BILLED_REFUSALS = new Set<unknown>(['bio', 'frontier_llm', 'reasoning_extraction']);

const MORE_PASSES = /^(?:server_tool_use|mcp_tool_use|compaction|fallback|\w+_tool_result)$/;

const hasInput = (tokens: Tokens | null | undefined): tokens is Tokens => !!tokens && inputTotal(tokens) > 0;

/** Each run of a server tool has the request read again, so the total no longer tells its size. */
const ranServerTools = (usage: ApiObject) => fieldsOf(usage.server_tool_use).hasRun === true;

const NO_TOKENS: Tokens = { input: 0, output: 0, cache_read: 0, cache_write_5m: 0, cache_write_1h: 0 };

function premiumsOf({ speed, inference_geo }: ApiObject, isRegional: boolean): Pick<Usage, 'premiums'> {
  const premiums: Premium[] = speed === 'fast' ? ['fast'] : [];
  if (inference_geo === 'us') premiums.push('us');
  else if (isRegional) premiums.push('regional');
  return premiums.length > 0 ? { premiums } : {};
}

const cachedIn = (usage: ApiObject) =>
  countOf(usage.cache_read_input_tokens) + countOf(usage.cache_creation_input_tokens);

/** Corrects a later usage for two habits of gateways, which would lose the input or count it twice. */
function corrected(later: ApiObject, earlier: ApiObject, isOnePass: boolean): ApiObject {
  const cached = cachedIn(later);
  // No request has no input: zeros mean that the figures were left out.
  if (cached + countOf(later.input_tokens) === 0) {
    return Object.fromEntries(Object.entries(later).filter(([field]) => !/^(?:input|cache)_/.test(field)));
  }
  // Cache figures that come late and alone are a part of the earlier input, if they fit in it.
  const uncached = countOf(earlier.input_tokens) - cached;
  const isPart = isOnePass && later.input_tokens == null && cachedIn(earlier) === 0 && uncached >= 0;
  return isPart ? { ...later, input_tokens: uncached } : later;
}

/** Calls `started` once, with the first usage that counts any input: some gateways begin with zeros. */
export function createUsageLedger(started: (start: Tokens) => void, isRegional = false): UsageLedger {
  const replyFacts: ReplyFacts = {
    hasOutput: false,
    hasMorePasses: false,
    isFreeRefusal: false,
    billedDeclines: [],
  };
  let latest: ApiObject = {};
  let start: Tokens | undefined;
  let model: string | undefined;

  const isOnePass = () => !replyFacts.hasMorePasses && !ranServerTools(latest);

  function enterUsage(usage: ApiObject): void {
    // Figures are cumulative, so each replaces the last.
    const merged = {
      ...latest,
      ...(start ? corrected(usage, latest, isOnePass() && !ranServerTools(usage)) : usage),
    };
    const tokens = tokensOf(merged);
    if (!tokens) return;
    latest = merged;

    if (start) return;
    start = [tokensOf(iterationsOf(merged)[0]), isOnePass() ? tokens : null].find(hasInput);
    if (start) started(start);
  }

  /** With one pass, the final input is the request's. A gateway's first figure may be a guess, or lack the cache. */
  function finalStart(total: Tokens): Tokens {
    if (!start) return NO_TOKENS;
    const iterations = iterationsOf(latest);
    const isOnlyAttempt = iterations.length <= 1 && iterations.every(isAttempt);
    return isOnePass() && isOnlyAttempt && hasInput(total) ? { ...total, output: start.output } : start;
  }

  return {
    enter(message) {
      model ??= modelField(message.model).model;
      if (message.stop_reason === 'refusal') {
        replyFacts.isFreeRefusal = !BILLED_REFUSALS.has(fieldsOf(message.stop_details).category);
      }
      if (isObject(message.usage)) enterUsage(essentialsOf(message.usage));
    },
    block({ type, trigger }) {
      replyFacts.hasMorePasses ||= MORE_PASSES.test(stringOf(type) ?? '');
      if (type !== 'fallback') replyFacts.hasOutput = true;
      else if (replyFacts.billedDeclines.length < MAX_ITERATIONS) {
        replyFacts.billedDeclines.push(BILLED_REFUSALS.has(fieldsOf(trigger).category));
      }
    },
    usage() {
      const total = tokensOf(latest);
      if (!total || inputTotal(total) + total.output === 0) return null;
      return {
        start: finalStart(total),
        charges: chargesOf(latest, total, replyFacts),
        ...(model !== undefined && { model }),
        ...premiumsOf(latest, isRegional),
      };
    },
  };
}

/** The usage of a whole reply, as the API's JSON and the client's transcripts hold it. */
export function usageOfMessage(message: ApiObject): Usage | null {
  const ledger = createUsageLedger(() => undefined);
  if (Array.isArray(message.content)) for (const block of message.content) ledger.block(fieldsOf(block));
  ledger.enter(message);
  return ledger.usage();
}
