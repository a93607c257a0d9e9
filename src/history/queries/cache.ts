import { startOf } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import type { CacheReport, CauseOfMisses, LifetimeReplay } from '../../model/turn.js';
import { TOKEN_TYPES, type Tokens } from '../../model/usage.js';
import type { Pricing } from '../cost/pricing.js';
import { missAdvice, unstableAdvice } from './cache-advice.js';
import type { Filter } from './filter.js';
import type { History } from './history.js';
import type { PauseSums } from './misses.js';
import { findUnstable } from './unstable.js';

// Gathers the report of `bootgauge cache`: the misses by cause with advice on each, and whether the other cache
// lifetime (five minutes or an hour) would have cost less.

/**
 * The tokens of the same requests under the other lifetime. The two differ only after a pause of between five
 * minutes and an hour: the short lifetime then writes again what the long one reads.
 */
function underOtherLifetime(sums: PauseSums): Tokens {
  const { input, output } = sums;
  const written = sums.cache_write_5m + sums.cache_write_1h;
  if (sums.lifetime === '1h') {
    return {
      input,
      output,
      cache_read: sums.cache_read - sums.read_after_pause,
      cache_write_5m: written + sums.read_after_pause,
      cache_write_1h: 0,
    };
  }
  return {
    input,
    output,
    cache_read: sums.cache_read + sums.expired_after_pause,
    cache_write_5m: 0,
    cache_write_1h: written - sums.expired_after_pause,
  };
}

/**
 * What a day's requests would have cost under the other lifetime. The real cost is scaled by the ratio of two list
 * prices for the day's average request, so that premiums such as fast mode carry over in proportion.
 */
function otherCostOf(sums: PauseSums, pricing: Pricing): number | null {
  const at = { model: sums.model, time: new Date(startOf(sums.day)).toISOString() };
  function averageUsd(tokens: Tokens): number | null {
    const average = Object.fromEntries(TOKEN_TYPES.map((type) => [type, tokens[type] / sums.requests]));
    return pricing.tokensUsd(average as Tokens, at);
  }
  const paid = averageUsd(sums);
  const other = averageUsd(underOtherLifetime(sums));
  return sums.cost_usd !== null && paid && other ? (sums.cost_usd * other) / paid : null;
}

/** The comparison ignores the cache that sessions share, so a smaller saving is within its error. */
const MIN_SAVING_SHARE = 0.02;

const savingOf = (replay: Omit<LifetimeReplay, 'is_advised'>) => replay.cost_usd - replay.other_cost_usd;

function replayLifetimes(days: PauseSums[], pricing: Pricing): LifetimeReplay[] {
  const priced = days
    .map((sums) => ({ ...sums, otherUsd: otherCostOf(sums, pricing) }))
    .filter(({ otherUsd }) => otherUsd !== null);
  return (['main', 'subagents'] as const).flatMap((agents) => {
    const replays = (['5m', '1h'] as const).flatMap((lifetime) => {
      const own = priced.filter((sums) => sums.agents === agents && sums.lifetime === lifetime);
      if (own.length === 0) return [];
      return {
        agents,
        lifetime,
        other_lifetime: lifetime === '5m' ? ('1h' as const) : ('5m' as const),
        requests: sum(own.map((sums) => sums.requests)),
        pauses: sum(own.map((sums) => sums.pauses)),
        cost_usd: sum(own.map((sums) => sums.cost_usd ?? 0)),
        other_cost_usd: sum(own.map((sums) => sums.otherUsd ?? 0)),
      };
    });
    // One setting covers all these requests, so of two opposite changes only the better is advised.
    const bestUsd = Math.max(...replays.map(savingOf));
    return replays.map((one) => ({
      ...one,
      is_advised:
        savingOf(one) === bestUsd &&
        bestUsd >= MIN_SAVING_SHARE * sum(replays.map(({ cost_usd }) => cost_usd)),
    }));
  });
}

/** Null where there were misses, and none was priced. */
const costOfMisses = (causes: Pick<CauseOfMisses, 'cost_usd'>[]): number | null =>
  causes.length > 0 && causes.every(({ cost_usd }) => cost_usd === null)
    ? null
    : sum(causes.map(({ cost_usd }) => cost_usd ?? 0));

export function gatherCache(history: History, filter: Filter, pricing: Pricing): CacheReport {
  return history.atOnce(() => {
    const causes = history.misses(filter);
    const unstable = history.query(findUnstable, [])(filter);
    const days = history.pauses(filter);
    return {
      since: filter.since ?? null,
      requests: sum(days.map(({ requests }) => requests)),
      misses: sum(causes.map(({ misses }) => misses)),
      missed_tokens: sum(causes.map(({ missed_tokens }) => missed_tokens)),
      cost_usd: costOfMisses(causes),
      causes: causes.map((cause) => ({ ...cause, advice: missAdvice(cause) })),
      lifetimes: replayLifetimes(days, pricing),
      unstable: unstable.map((one) => ({ ...one, advice: unstableAdvice(one) })),
    };
  });
}
