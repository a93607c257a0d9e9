import { sum } from '../../base/sums.js';
import type { ByCategory } from '../../model/category.js';
import { TOKEN_TYPES } from '../../model/usage.js';
import { isFromOldSchema } from './rank.js';
import type { TurnRecord } from './records.js';

// A turn keeps the price that it was first given. A later report of it may come from a command that runs with other
// prices, or without the user's config, and must not change what the same tokens cost.

export const haveSameTokens = (a: TurnRecord, b: TurnRecord): boolean =>
  TOKEN_TYPES.every((type) => a[`${type}_tokens`] === b[`${type}_tokens`]);

const bootSizeOf = (turn: TurnRecord) => sum(Object.values(JSON.parse(turn.boot_tokens) as ByCategory));

/** The turn with all of its rates changed alike, so that it costs `cost_usd`. */
export function scaledTo(turn: TurnRecord, cost_usd: number): TurnRecord {
  const factor = turn.cost_usd ? cost_usd / turn.cost_usd : 0;
  return {
    ...turn,
    cost_usd,
    boot_cost_usd: turn.boot_cost_usd && turn.boot_cost_usd * factor,
    miss_usd: turn.miss_usd && turn.miss_usd * factor,
  };
}

/** What `tokens` cost, if `knownTokens` of the same kind cost `knownUsd`. */
function inProportion(tokens: number, knownTokens: number, knownUsd: number | null): number | null {
  if (tokens === 0) return 0;
  return knownUsd === null || knownTokens === 0 ? null : knownUsd * (tokens / knownTokens);
}

/** A new report at the stored turn's price, if that is the price of the same usage. */
export function atStoredPrice(report: TurnRecord, stored: TurnRecord): TurnRecord {
  const { cost_usd } = stored;
  if (cost_usd === null || cost_usd === report.cost_usd || !haveSameTokens(report, stored)) return report;
  // Old schemas kept no billing, so there is none to compare.
  const isBilledAlike = report.billing === stored.billing && report.model === stored.model;
  if (!isBilledAlike && !isFromOldSchema(stored.usage_rank)) return report;

  // Where the stored turn has no boot or miss to go by, the report's own costs are brought to the stored price.
  const scaled = report.cost_usd === null ? report : scaledTo(report, cost_usd);
  const bootUsd = inProportion(bootSizeOf(report), bootSizeOf(stored), stored.boot_cost_usd);
  const { missed_tokens } = report;
  const missUsd = missed_tokens && inProportion(missed_tokens, stored.missed_tokens ?? 0, stored.miss_usd);
  return {
    ...report,
    cost_usd,
    boot_cost_usd: bootUsd === null ? scaled.boot_cost_usd : Math.min(bootUsd, cost_usd),
    miss_usd: missUsd ?? scaled.miss_usd,
  };
}
