import type { Day } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import type { ByCategory } from '../../model/category.js';
import { EXTENSION_CATEGORIES } from './fingerprint.js';
import type { Sql } from './sql.js';

// An extension set is the set of MCP servers, skills and agents that a boot has. The table `daily_loadouts` sums the
// sessions and the cost of each set by day and profile, from which `unused` prices what was never called.
// In SQL a set is called a `loadout`, and is known by its digest.
//
// A turn pays for its boot's set from the moment that both are stored, whichever comes first.

/** A stored boot. `loadout` is the digest of its extension set. */
export type BootReference = { boot_id: string; boot_ms: number; loadout: number };

export type ProfileDay = { day: Day; profile_id: number };

/** What some turns, which carried the same boot tokens, paid for them. */
export type BootCharge = ProfileDay & {
  boot_tokens: string;
  unpriced_requests: number;
  boot_cost_usd: number;
};

type ExtensionSetSums = { sessions: number; unpriced_requests: number; cost_usd: number };

/** The row of one set on one day. */
export type ExtensionSetDay = ProfileDay & { loadout: number };

const NO_SUMS: ExtensionSetSums = { sessions: 0, unpriced_requests: 0, cost_usd: 0 };

const REFERENCE = 'boots.id AS boot_id, boots.time_ms AS boot_ms, loadout';
const IS_LATER = '(:boot_ms, :boot_id) > (boot_ms, boot_id)';
const OF_SET = 'day = :day AND profile_id = :profile_id AND loadout = :loadout';

/** SQL for the id by which a row of `turn_groups` knows its boot. */
const GROUP_BOOT = 'coalesce(turn_groups.boot_id, guessed_boot_id)';

/** SQL for the id that a boot is stored under, given one that a source knows it by. */
const storedIdOf = (id: string) => `coalesce((SELECT boot_id FROM boot_aliases WHERE alias = ${id}), ${id})`;

/** Adds to one day's sums for the extension set of `boot`. The row also remembers the latest boot with that set. */
export function addToExtensionSet(
  sql: Sql,
  { day, profile_id }: ProfileDay,
  { boot_id, boot_ms, loadout }: BootReference,
  amounts: Partial<ExtensionSetSums>,
): void {
  sql.run(
    `INSERT INTO daily_loadouts
     VALUES (:day, :profile_id, :loadout, :boot_id, :boot_ms, :sessions, :unpriced_requests, :cost_usd)
     ON CONFLICT DO UPDATE SET
       boot_id = iif(${IS_LATER}, :boot_id, boot_id), boot_ms = max(boot_ms, :boot_ms),
       sessions = sessions + :sessions, unpriced_requests = unpriced_requests + :unpriced_requests,
       cost_usd = cost_usd + :cost_usd`,
    { ...NO_SUMS, ...amounts, boot_id, boot_ms, loadout, day, profile_id },
  );
}

export const bootKnownAs = (sql: Sql, id: string): BootReference | undefined =>
  sql.all<BootReference>(`SELECT ${REFERENCE} FROM boots WHERE id = ${storedIdOf(':id')}`, { id })[0];

/** The part of a boot's tokens that is its extension set. */
function extensionShareOf(bootTokens: string): number {
  const tokens = JSON.parse(bootTokens) as ByCategory;
  const extensionTokens = sum(EXTENSION_CATEGORIES.map((category) => tokens[category] ?? 0));
  return extensionTokens > 0 ? extensionTokens / sum(Object.values(tokens)) : 0;
}

/** Adds what turns paid for a boot's extension set, or with a `sign` of -1 takes it out. */
export function chargeExtensionSet(sql: Sql, boot: BootReference, charge: BootCharge, sign = 1): void {
  const share = extensionShareOf(charge.boot_tokens);
  if (share === 0) return;
  addToExtensionSet(sql, charge, boot, {
    unpriced_requests: sign * charge.unpriced_requests,
    cost_usd: sign * share * charge.boot_cost_usd,
  });
}

/** What the stored turns of a boot's conversation have paid, under whichever id they know it. */
export const chargesOfBoot = (sql: Sql, id: string): BootCharge[] =>
  sql.all<BootCharge>(
    `SELECT day, profile_id, boot_tokens, count(*) - count(cost_usd) AS unpriced_requests,
       total(boot_cost_usd) AS boot_cost_usd
     FROM turn_groups CROSS JOIN turns ON group_id = turn_groups.id
     WHERE ${GROUP_BOOT} IN (SELECT :id UNION SELECT alias FROM boot_aliases WHERE boot_id = :id)
       AND NOT in_old_sums GROUP BY +turn_groups.id`,
    { id },
  );

/** The latest boot with this set that was sent on the day, or that a turn of the day paid for. */
function latestBootOf(sql: Sql, set: ExtensionSetDay): BootReference | undefined {
  const sent = sql.all<BootReference>(
    `SELECT ${REFERENCE} FROM boots CROSS JOIN boot_replies ON boot_id = boots.id WHERE ${OF_SET}
     AND boots.time_ms BETWEEN unixepoch(:day, '-1 day') * 1000 AND unixepoch(:day, '+2 days') * 1000`,
    set,
  );
  const paidFor = sql.all<BootReference & { boot_tokens: string }>(
    `SELECT ${REFERENCE}, boot_tokens FROM turn_groups CROSS JOIN boots ON boots.id = ${storedIdOf(GROUP_BOOT)}
     WHERE day = :day AND turn_groups.profile_id = :profile_id AND loadout = :loadout`,
    set,
  );
  return [...sent, ...paidFor.filter(({ boot_tokens }) => extensionShareOf(boot_tokens) > 0)]
    .sort((a, b) => a.boot_ms - b.boot_ms || (a.boot_id < b.boot_id ? -1 : 1))
    .at(-1);
}

/** After something was taken out of a set's day: finds its latest boot again, or removes the row if it is empty. */
export function tidyExtensionSet(sql: Sql, set: ExtensionSetDay): void {
  const { day, profile_id, loadout } = set;
  const latest = latestBootOf(sql, { day, profile_id, loadout });
  if (latest) {
    sql.run(`UPDATE daily_loadouts SET boot_id = :boot_id, boot_ms = :boot_ms WHERE ${OF_SET}`, set, latest);
  } else {
    // What schema 1 paid on a later day has neither a boot of that day nor a turn, and stays.
    sql.run(`DELETE FROM daily_loadouts WHERE ${OF_SET} AND cost_usd < 1e-9 AND unpriced_requests <= 0`, set);
  }
}

/**
 * The boot to charge for a turn whose source did not see its conversation begin, as after a resume: the latest of its
 * session or else of its profile.
 */
export function guessBoot(sql: Sql, turn: { session: string; profile_id: number }): string | null {
  const latestWhere = (condition: string) =>
    sql.all<{ id: string }>(`SELECT id FROM boots WHERE ${condition} ORDER BY time_ms DESC LIMIT 1`, turn)[0];
  // The unary plus stops SQLite from using the profile's index: the session's is far more selective.
  const boot =
    latestWhere('session = :session AND +profile_id = :profile_id') ??
    latestWhere('profile_id = :profile_id');
  return boot?.id ?? null;
}
