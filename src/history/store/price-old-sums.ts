import { sum } from '../../base/sums.js';
import { bestTokens, bootComponents } from '../../model/boot.js';
import type { ByCategory } from '../../model/category.js';
import type { Profile } from '../../model/profile.js';
import { TOKEN_TYPES, type Tokens } from '../../model/usage.js';
import type { RequestCost } from '../cost/pricing.js';
import { profileOfRecord } from '../merge/records.js';
import { bootsWhere } from './boot-table.js';
import { chargeExtensionSet } from './extension-sets.js';
import type { Sql } from './sql.js';
import { addUsage, type Account } from './sums.js';

// Schema 1 kept only the sums of each session and day. Those that had no price are priced as that many requests of
// their average size, each of which carried the session's boot.

/** What the sums of a session's day hold beyond its turns. */
type UnpricedSums = Account & Profile & Tokens & { requests: number };

/** Null where there is no price. */
export type AveragePricer = (request: {
  time: string;
  profile: Profile;
  tokens: Tokens;
  bootTokens: ByCategory;
}) => RequestCost | null;

const beyondTurns = (column: string, ofTurn = column) => `session_usage.${column} - (
  SELECT total(${ofTurn}) FROM turn_groups CROSS JOIN turns ON group_id = turn_groups.id
  WHERE (session, +day, profile_id) = (session_usage.session, session_usage.day, profiles.id) AND NOT in_old_sums)`;

/** Where some of the requests had a price, the tokens of the others are not known. */
const unpricedOldSums = (sql: Sql) =>
  sql.all<UnpricedSums>(
    `SELECT session, day, profile_id, project, user, agent, entrypoint, model,
       ${beyondTurns('unpriced_requests', 'cost_usd IS NULL')} AS requests,
       ${TOKEN_TYPES.map((type) => `${beyondTurns(`${type}_tokens`)} AS ${type}`).join()}
     FROM old_sums CROSS JOIN session_usage USING (session, day) CROSS JOIN profiles ON profiles.id = profile_id
     WHERE unpriced_requests > 0 AND ${beyondTurns('unpriced_requests', 'cost_usd IS NULL')} > 0
       AND ${beyondTurns('cost_usd')} < 1e-9`,
  );

function averageOf(sums: UnpricedSums) {
  const tokens = Object.fromEntries(TOKEN_TYPES.map((type) => [type, sums[type] / sums.requests])) as Tokens;
  return { time: `${sums.day}T12:00:00Z`, profile: profileOfRecord(sums), tokens, bootTokens: {} };
}

export const canPriceOldSums = (sql: Sql, price: AveragePricer): boolean =>
  unpricedOldSums(sql).some((sums) => price(averageOf(sums)) !== null);

export function priceOldSums(sql: Sql, price: AveragePricer): void {
  for (const sums of unpricedOldSums(sql).filter((one) => price(averageOf(one)) !== null)) {
    const { session, day, profile_id, requests } = sums;
    const [boot] = bootsWhere(sql, 'boots.session = :session AND +profile_id = :profile_id LIMIT 1', sums);
    const bootTokens: ByCategory = {};
    for (const component of boot ? bootComponents(boot.content.boot) : []) {
      bootTokens[component.category] = (bootTokens[component.category] ?? 0) + bestTokens(component);
    }
    const cost = price({ ...averageOf(sums), bootTokens });
    if (!cost) continue;
    const change = {
      unpriced_requests: -requests,
      cost_usd: requests * cost.totalUsd,
      boot_cost_usd: requests * sum(Object.values(cost.bootUsd)),
    };
    addUsage(sql, { session, day, profile_id }, profileOfRecord(sums), change);
    if (boot)
      chargeExtensionSet(sql, boot, { ...change, day, profile_id, boot_tokens: JSON.stringify(bootTokens) });
  }
}
