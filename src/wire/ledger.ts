import { fieldsOf, isCount, isObject, stringOf } from '../base/json.js';
import { modelLabel } from '../model/model-name.js';
import { inputTotal, type Charge, type Premium, type Tokens, type Usage } from '../model/usage.js';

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

type Wire = Record<string, unknown>;

/** What one reply says of its usage, folded into what it is calibrated on and what it is billed. */
export interface Ledger {
  /** A whole message, the one in `message_start`, or what a `message_delta` changes in it. */
  enter(message: Wire): void;
  /** A block of the reply's content has begun. */
  block(block: Wire): void;
  usage(): Usage | null;
}

/** What a reply's content and ending show, and its `usage` does not. */
interface Course {
  hasOutput: boolean;
  /** A server tool, a compaction or a fallback had the request read again. */
  hasMorePasses: boolean;
  /** It ended as a refusal, of a category that is free before any output. */
  isFreeRefusal: boolean;
  /** For each fallback in turn, whether the refusal that caused it is billed with no output. */
  billedDeclines: boolean[];
}

/** Anthropic bills a refusal that comes before any output only in these categories. */
const BILLED_REFUSALS = new Set<unknown>(['bio', 'frontier_llm', 'reasoning_extraction']);

const MORE_PASSES = /^(?:server_tool_use|mcp_tool_use|compaction|fallback|\w+_tool_result)$/;

/** Far more than a reply has. They leave the analysis thread, so they are bounded. */
const MAX_ITERATIONS = 1000;

const iterationsOf = ({ iterations }: Wire) =>
  Array.isArray(iterations) ? iterations.slice(0, MAX_ITERATIONS).filter(isObject) : [];

const isAttempt = ({ type = 'message' }: Wire) => type === 'message' || type === 'fallback_message';

const hasInput = (tokens: Tokens | null | undefined): tokens is Tokens => !!tokens && inputTotal(tokens) > 0;

/** Each run of a server tool has the request read again, so the total no longer tells its size. */
const ranServerTools = ({ server_tool_use: runs }: Wire) =>
  isObject(runs) && Object.values(runs).some((count) => countOf(count) > 0);

const UNKNOWN: Tokens = { input: 0, output: 0, cache_read: 0, cache_write_5m: 0, cache_write_1h: 0 };

const modelField = (model: unknown) =>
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
function chargesOf(wire: Wire, total: Tokens, course: Course): Charge[] {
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

function premiumsOf({ speed, inference_geo }: Wire, isRegional: boolean): Pick<Usage, 'premiums'> {
  const premiums: Premium[] = speed === 'fast' ? ['fast'] : [];
  if (inference_geo === 'us') premiums.push('us');
  else if (isRegional) premiums.push('regional');
  return premiums.length > 0 ? { premiums } : {};
}

/** The fields of a `usage` that we read. Keeping no others bounds what a stream can pile up. */
const WIRE_FIELDS = [
  ...WIRE_COUNTS,
  'cache_creation',
  'server_tool_use',
  'iterations',
  'speed',
  'inference_geo',
];

const cachedIn = (wire: Wire) =>
  countOf(wire.cache_read_input_tokens) + countOf(wire.cache_creation_input_tokens);

/** A later usage, less two habits of gateways that would lose the input or count it twice. */
function corrected(later: Wire, earlier: Wire, isOnePass: boolean): Wire {
  const cached = cachedIn(later);
  // No request has no input: zeros mean that the figures were left out.
  if (cached + countOf(later.input_tokens) === 0) {
    return {
      ...later,
      input_tokens: null,
      cache_read_input_tokens: null,
      cache_creation_input_tokens: null,
      cache_creation: null,
    };
  }
  // Cache figures that come late and alone are a part of the earlier input, if they fit in it.
  const uncached = countOf(earlier.input_tokens) - cached;
  const isPart = isOnePass && later.input_tokens == null && cachedIn(earlier) === 0 && uncached >= 0;
  return isPart ? { ...later, input_tokens: uncached } : later;
}

/** Calls `started` once, with the first usage that counts any input: some gateways begin with zeros. */
export function createLedger(started: (start: Tokens) => void, isRegional = false): Ledger {
  const course: Course = { hasOutput: false, hasMorePasses: false, isFreeRefusal: false, billedDeclines: [] };
  let latest: Wire = {};
  let start: Tokens | undefined;
  let model: unknown;

  const isOnePass = () => !course.hasMorePasses && !ranServerTools(latest);

  function enterUsage(wire: Wire): void {
    // Figures are cumulative, so each replaces the last.
    const merged: Wire = {};
    const given = start ? corrected(wire, latest, isOnePass() && !ranServerTools(wire)) : wire;
    for (const field of WIRE_FIELDS) merged[field] = given[field] ?? latest[field];
    const tokens = tokensOf(merged);
    if (!tokens) return;
    latest = merged;

    if (start) return;
    start = [tokensOf(iterationsOf(merged)[0]), isOnePass() ? tokens : null].find(hasInput);
    if (start) started(start);
  }

  /** With one pass, the final input is the request's. A gateway's first figure may be a guess, or lack the cache. */
  function finalStart(total: Tokens): Tokens {
    if (!start) return UNKNOWN;
    const iterations = iterationsOf(latest);
    const isOnlyAttempt = iterations.length <= 1 && iterations.every(isAttempt);
    return isOnePass() && isOnlyAttempt && hasInput(total) ? { ...total, output: start.output } : start;
  }

  return {
    enter(message) {
      model ??= message.model;
      if (message.stop_reason === 'refusal') {
        course.isFreeRefusal = !BILLED_REFUSALS.has(fieldsOf(message.stop_details).category);
      }
      if (isObject(message.usage)) enterUsage(message.usage);
    },
    block({ type, trigger }) {
      course.hasMorePasses ||= MORE_PASSES.test(stringOf(type) ?? '');
      if (type !== 'fallback') course.hasOutput = true;
      else if (course.billedDeclines.length < MAX_ITERATIONS) {
        course.billedDeclines.push(BILLED_REFUSALS.has(fieldsOf(trigger).category));
      }
    },
    usage() {
      const total = tokensOf(latest);
      if (!total || inputTotal(total) + total.output === 0) return null;
      return {
        start: finalStart(total),
        charges: chargesOf(latest, total, course),
        ...modelField(model),
        ...premiumsOf(latest, isRegional),
      };
    },
  };
}

/** The usage of a whole reply, as the API's JSON and the client's transcripts hold it. */
export function usageOfMessage(message: Wire): Usage | null {
  const ledger = createLedger(() => undefined);
  if (Array.isArray(message.content)) for (const block of message.content) ledger.block(fieldsOf(block));
  ledger.enter(message);
  return ledger.usage();
}
