import { isFromOldSchema } from '../merge/rank.js';
import type { TurnRecord } from '../merge/records.js';
import { usageIn } from './billing.js';
import { checkVersion, SCHEMA_VERSION } from './store.js';
import type { Sql } from './sql.js';

// Turns of one kind lack the same prices. The kind is stored and indexed, so a command learns whether it can price
// anything by trying one turn of each kind, however many unpriced turns there are.

/** The models whose prices a turn needs, or null if it has all of its costs. `?` stands for those that are not known. */
export function unpricedKindOf(turn: TurnRecord): string | null {
  const lacksMissCost = turn.miss_cause !== null && turn.miss_usd === null;
  if (turn.cost_usd !== null && turn.boot_cost_usd !== null && !lacksMissCost) return null;
  if (isFromOldSchema(turn.usage_rank)) return `${turn.model} ?`;
  const usage = usageIn(turn);
  const models = [turn.model, usage.model, ...usage.charges.map(({ model }) => model)];
  return [...new Set(models)].filter((model) => model !== undefined).join(' ');
}

/** False for an old store that cannot be written, which could not take a price anyway. */
export function hasUnpricedUse(sql: Sql): boolean {
  if (checkVersion(sql) < SCHEMA_VERSION) return false;
  const oldSums = sql.all(
    'SELECT day FROM old_sums CROSS JOIN session_usage USING (session, day) WHERE unpriced_requests > 0 LIMIT 1',
  );
  return oldSums.length > 0 || unpricedKinds(sql).length > 0;
}

/** Each kind is found by one step in the index. */
export function unpricedKinds(sql: Sql): string[] {
  const rows = sql.all<{ kind: string }>(
    `WITH RECURSIVE kinds (kind) AS (
       SELECT '' UNION ALL
       SELECT (SELECT min(unpriced_kind) FROM turns WHERE unpriced_kind > kind) FROM kinds WHERE kind IS NOT NULL)
     SELECT kind FROM kinds WHERE kind <> ''`,
  );
  return rows.map(({ kind }) => kind);
}
