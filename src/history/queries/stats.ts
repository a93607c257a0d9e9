import type { Day } from '../../base/day.js';
import type { History } from './history.js';
import type { CallCount, Grouping, UsageFilter, UsageRow } from './usage.js';

/** Costs are null where nothing was priced, and leave out `unpriced_requests` where something was. */
export interface Totals extends Omit<UsageRow, 'key' | 'cost_usd' | 'boot_cost_usd'> {
  cost_usd: number | null;
  boot_cost_usd: number | null;
  /** Of all input tokens, those read from the cache. */
  cache_hit_share: number | null;
  /** Of the cost, what carried the boot context. */
  boot_cost_share: number | null;
}

/** What the boot context's cost leaves out, because transcripts do not record it. */
export interface UncountedBoots {
  /** The boots whose size cannot be told. Only their recorded components are counted. */
  unsized_boots: number;
  /** The sessions whose transcript begins after their boot. */
  sessions_without_boot: number;
}

/** The report of `bootgauge stats`. This is the public JSON form. */
export interface Stats {
  since: Day | null;
  by: Grouping;
  rows: (Totals & { key: string })[];
  total: Totals;
  unpriced_models: string[];
  tools: CallCount[];
}

const shareOf = (part: number, whole: number) => (whole > 0 ? part / whole : null);

function totalsOf({ key, ...row }: UsageRow): Totals {
  const isUnpriced = row.cost_usd === 0 && row.unpriced_requests > 0;
  const input =
    row.input_tokens + row.cache_read_tokens + row.cache_write_5m_tokens + row.cache_write_1h_tokens;
  return {
    ...row,
    ...(isUnpriced && { cost_usd: null, boot_cost_usd: null }),
    cache_hit_share: shareOf(row.cache_read_tokens, input),
    boot_cost_share: shareOf(row.boot_cost_usd, row.cost_usd),
  };
}

export const periodTotals = (history: History, filter: UsageFilter): Totals =>
  totalsOf(history.usageTotal(filter));

export const uncountedBoots = (history: History, filter: UsageFilter): UncountedBoots => ({
  unsized_boots: history.unsizedBoots(filter),
  sessions_without_boot: history.sessionsWithoutBoot(filter),
});

export function gatherStats(history: History, filter: UsageFilter, by: Grouping): Stats {
  const total = periodTotals(history, filter);
  const models = total.unpriced_requests > 0 ? history.usageBy(filter, 'model') : [];
  return {
    since: filter.since ?? null,
    by,
    rows: history.usageBy(filter, by).map((row) => ({ key: row.key, ...totalsOf(row) })),
    total,
    unpriced_models: models.filter((row) => row.unpriced_requests > 0).map((row) => row.key),
    tools: history.calls(filter),
  };
}
