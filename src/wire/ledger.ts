import { isCount, isObject, stringOf } from '../base/json.js';
import { inputTotal, type Charge, type Tokens, type Usage } from '../model/usage.js';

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

/** The `usage` objects of one reply, folded into what it is calibrated on and what it is billed. */
export interface Ledger {
  enter(wire: unknown): void;
  usage(): Usage | null;
}

/** The top-level figures cover these iterations. They leave out others, such as compaction and an advisor. */
const isCovered = ({ type = 'message' }: Wire) => type === 'message' || type === 'fallback_message';

const iterationsOf = ({ iterations }: Wire) => (Array.isArray(iterations) ? iterations.filter(isObject) : []);

const hasInput = (tokens: Tokens | null): tokens is Tokens => tokens !== null && inputTotal(tokens) > 0;

/** Each run of a server tool has the request read again, so the total no longer tells its size. */
const ranServerTools = ({ server_tool_use: runs }: Wire) =>
  isObject(runs) && Object.values(runs).some((count) => countOf(count) > 0);

const UNKNOWN: Tokens = { input: 0, output: 0, cache_read: 0, cache_write_5m: 0, cache_write_1h: 0 };

function charge(tokens: Tokens, wire: Wire, model: unknown): Charge {
  const webSearches = isObject(wire.server_tool_use) ? countOf(wire.server_tool_use.web_search_requests) : 0;
  const name = stringOf(model);
  return { ...(name !== undefined && { model: name }), tokens, webSearches };
}

/** The start's split by cache lifetime is the first iteration's, which may be a compaction. */
function withCacheSplit(tokens: Tokens, covered: Wire[]): Tokens {
  if (!covered.some((iteration) => isObject(iteration.cache_creation))) return tokens;
  const written = tokens.cache_write_5m + tokens.cache_write_1h;
  const forAnHour = covered.reduce((sum, iteration) => sum + (tokensOf(iteration)?.cache_write_1h ?? 0), 0);
  const cache_write_1h = Math.min(written, forAnHour);
  return { ...tokens, cache_write_5m: written - cache_write_1h, cache_write_1h };
}

function chargesOf(wire: Wire, total: Tokens): Charge[] {
  const iterations = iterationsOf(wire);
  const fallback = iterations.find(({ type }) => type === 'fallback_message');
  const extras = iterations.flatMap((iteration) => {
    const tokens = isCovered(iteration) ? null : tokensOf(iteration);
    return tokens ? [charge(tokens, iteration, iteration.model)] : [];
  });
  return [charge(withCacheSplit(total, iterations.filter(isCovered)), wire, fallback?.model), ...extras];
}

/** Calls `started` once, with the first usage that counts any input: some gateways begin with zeros. */
export function createLedger(started: (start: Tokens) => void): Ledger {
  let latest: Wire = {};
  let start: Tokens | undefined;

  return {
    enter(wire) {
      if (!isObject(wire)) return;
      // Figures are cumulative, so each replaces the last.
      const merged = { ...latest, ...Object.fromEntries(Object.entries(wire).filter(([, v]) => v !== null)) };
      const tokens = tokensOf(merged);
      if (!tokens) return;
      // No request has no input: a gateway that ends with zeros has only left the figures out.
      latest = start && !hasInput(tokens) ? { ...latest, output_tokens: merged.output_tokens } : merged;

      if (start) return;
      start = [tokensOf(iterationsOf(merged)[0]), ranServerTools(merged) ? null : tokens].find(hasInput);
      if (start) started(start);
    },
    usage() {
      const total = tokensOf(latest);
      if (!total || inputTotal(total) + total.output === 0) return null;
      return { start: start ?? UNKNOWN, charges: chargesOf(latest, total) };
    },
  };
}
