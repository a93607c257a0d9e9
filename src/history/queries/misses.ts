import type { Day } from '../../base/day.js';
import type { BootObservation } from '../../model/observation.js';
import { MAIN_AGENT } from '../../model/profile.js';
import type { CauseOfMisses, LifetimeReplay } from '../../model/turn.js';
import { TOKEN_TYPES, type Tokens } from '../../model/usage.js';
import type { Sql } from '../store/sql.js';
import { filterParameters, type Filter } from './filter.js';
import { TURNS_IN_PERIOD } from './sessions.js';

/** A period's cache misses, summed by cause. The dearest comes first. */
export const missesByCause = (sql: Sql, filter: Filter): CauseOfMisses[] =>
  sql.all(
    `SELECT miss_cause AS cause, miss_name AS name, count(*) AS misses, sum(missed_tokens) AS missed_tokens,
       sum(miss_usd) AS cost_usd
     FROM ${TURNS_IN_PERIOD} AND miss_cause IS NOT NULL GROUP BY 1, 2 ORDER BY total(miss_usd) DESC, 4 DESC, 1, 2`,
    filterParameters(filter),
  );

/** One day's turns of one model and cache lifetime. */
export interface PauseSums extends Tokens, Pick<LifetimeReplay, 'agents' | 'requests' | 'pauses'> {
  day: Day;
  model: string;
  /** Null for requests that did not use the cache. */
  lifetime: BootObservation['cacheTtl'] | null;
  cost_usd: number | null;
  /** After the pauses that only the longer lifetime outlasts: what was read, and what had expired. */
  read_after_pause: number;
  expired_after_pause: number;
}

/** A pause that ends the five-minute cache and not the one-hour cache. */
const IS_MIDDLING_PAUSE = 'pause_ms > 5 * 60000 AND pause_ms <= 60 * 60000';

// What was billed says more than what was asked for: a gateway may drop the longer lifetime.
const LIFETIME = `CASE WHEN cache_write_1h_tokens > 0 THEN '1h' WHEN cache_write_5m_tokens > 0 THEN '5m'
  WHEN cache_read_tokens > 0 THEN coalesce(cache_ttl, '5m') END`;

export const pauseSums = (sql: Sql, filter: Filter): PauseSums[] =>
  sql.all(
    `SELECT day, model, ${LIFETIME} AS lifetime, iif(agent = '${MAIN_AGENT}', 'main', 'subagents') AS agents,
       count(*) AS requests, total(${IS_MIDDLING_PAUSE}) AS pauses, sum(cost_usd) AS cost_usd,
       ${TOKEN_TYPES.map((type) => `total(${type}_tokens) AS ${type}`).join()},
       total(min(cache_read_tokens, context_tokens)) FILTER (WHERE ${IS_MIDDLING_PAUSE}) AS read_after_pause,
       total(min(missed_tokens, cache_write_5m_tokens)) FILTER (WHERE ${IS_MIDDLING_PAUSE} AND miss_cause = 'expired')
         AS expired_after_pause
     FROM ${TURNS_IN_PERIOD} GROUP BY 1, 2, 3, 4`,
    filterParameters(filter),
  );
