import { startOf, type Day } from '../../base/day.js';
import { once } from '../../base/once.js';
import { isWaiting, type Boot } from '../../model/boot.js';
import { diffBoots } from '../../model/diff/diff.js';
import type { Profile } from '../../model/profile.js';
import { loadBody } from '../store/boot-body.js';
import { fingerprintsOf } from '../store/fingerprint.js';
import type { Sql } from '../store/sql.js';
import { filterParameters, HAS_OWN_SIZE, PROFILE_MATCHES, type Filter } from './filter.js';

// Chooses which boots to compare. A boot's set-up is its model, release and text, which the column `setup` digests.
// A boot is "whole" if it lacks nothing: no MCP server was still connecting, and it does not follow a compaction.
// A boot that has no size of its own, because its total includes unrecorded conversation, is never chosen.

/** Two boots to compare. */
export type BootPair = [before: Boot, after: Boot];

const MAX_STEPS = 30;
const MAX_SETUPS_TRIED = 20;

/** A profile under any model. A switch of model starts a new profile, but is a change to the same set-up. */
export const anyModel = (profile: Profile): Filter => ({ ...profile, model: undefined });

interface BootSearch {
  among: Filter;
  fromMs: number;
  /** Leaves out the boots with these setups. */
  unlike?: number[];
  exceptId?: string;
}

/** The nearest boot at or before a time, or at or after it. */
function nearest(sql: Sql, direction: 'before' | 'after', search: BootSearch) {
  const compare = direction === 'before' ? '<=' : '>=';
  const order = direction === 'before' ? 'DESC' : 'ASC';
  const { among, fromMs, unlike = [], exceptId = null } = search;
  const [row] = sql.all<{ body: string; setup: number }>(
    `SELECT body, setup FROM profiles CROSS JOIN boots ON boots.rowid = (
       SELECT rowid FROM boots WHERE profile_id = profiles.id AND time_ms ${compare} :from_ms
       AND setup NOT IN (SELECT value FROM json_each(:unlike))
       AND rowid IS NOT (SELECT rowid FROM boots WHERE id = :except_id) AND ${HAS_OWN_SIZE}
       ORDER BY time_ms ${order} LIMIT 1)
     WHERE ${PROFILE_MATCHES} ORDER BY time_ms ${order} LIMIT 1`,
    { ...filterParameters(among), from_ms: fromMs, unlike: JSON.stringify(unlike), except_id: exceptId },
  );
  return row && { boot: loadBody(sql, row.body).boot, setup: row.setup };
}

/** The nearest boot that passes a test. A setup that fails it once is not tried again. */
function nearestThat(
  sql: Sql,
  direction: 'before' | 'after',
  search: BootSearch,
  passes: (boot: Boot) => boolean,
) {
  const unlike = [...(search.unlike ?? [])];
  while (unlike.length <= MAX_SETUPS_TRIED) {
    const found = nearest(sql, direction, { ...search, unlike });
    if (!found || passes(found.boot)) return found?.boot;
    unlike.push(found.setup);
  }
  return undefined;
}

const isWholeBoot = (boot: Boot) =>
  !boot.pending_servers?.length && !isWaiting(boot) && !boot.after_compaction;

/** The nearest boot that lacks nothing. With none, the nearest. */
const nearestWhole = (sql: Sql, direction: 'before' | 'after', search: BootSearch) =>
  nearestThat(sql, direction, search, isWholeBoot) ?? nearest(sql, direction, search)?.boot;

/**
 * Whether two boots with different setups show a change. They need not: one may lack a server that was still
 * connecting, a listing that a compaction dropped, or what a transcript did not record.
 */
function showsChange(before: Boot, after: Boot, changes = () => shownChanges(before, after)): boolean {
  if (before.client_version !== after.client_version || before.profile.model !== after.profile.model)
    return true;
  return changes().some(({ category, change }) => !(category === 'hook' && change === 'edited'));
}

const shownChanges = (before: Boot, after: Boot) =>
  diffBoots(before, after).changes.filter(
    ({ category, cause }) => category !== 'environment' && !cause.within_error,
  );

/** Tells whether a boot between two others shows all of the change from the one to the other. */
function showingWhole(before: Boot, after: Boot): (middle: Boot) => boolean {
  const whole = once(() => shownChanges(before, after));
  return (middle) => {
    const shown = once(() => shownChanges(before, middle));
    return (
      showsChange(before, middle, shown) && (isSameSetup(middle, after) || shown().length >= whole().length)
    );
  };
}

const isSameSetup = (a: Boot, b: Boot) => fingerprintsOf(a).setup === fingerprintsOf(b).setup;

const timeOf = (boot: Boot) => Date.parse(boot.time);

const lastDifferent = (sql: Sql, boot: Boot, search: BootSearch) =>
  nearestThat(sql, 'before', { ...search, unlike: [fingerprintsOf(boot).setup] }, (one) =>
    showsChange(one, boot),
  );

/** The profile's boot before this one; for its first, the one before the switch of model. */
export function previousBoot(sql: Sql, boot: Boot): Boot | undefined {
  const among = (filter: Filter) => {
    const search = { among: filter, fromMs: timeOf(boot), exceptId: boot.id };
    const last = nearest(sql, 'before', search)?.boot;
    if (!last || isWholeBoot(last)) return last;
    // Going back past a change would report it a second time.
    const whole = nearestWhole(sql, 'before', search);
    return whole && !showsChange(whole, last) ? whole : last;
  };
  return among(boot.profile) ?? among(anyModel(boot.profile));
}

/** The latest earlier boot that differs from this one, of its profile if there is one. */
export function previousDifferent(sql: Sql, boot: Boot): Boot | undefined {
  const search = { fromMs: timeOf(boot), exceptId: boot.id };
  return (
    lastDifferent(sql, boot, { ...search, among: boot.profile }) ??
    lastDifferent(sql, boot, { ...search, among: anyModel(boot.profile) })
  );
}

/** The latest boot that passes a filter and has a size of its own. */
export function lastSizedBoot(sql: Sql, filter: Filter): Boot | undefined {
  const boot = nearest(sql, 'before', { among: filter, fromMs: Number.MAX_SAFE_INTEGER })?.boot;
  return boot && timeOf(boot) >= msOf(filter.since) ? boot : undefined;
}

/** The latest boot that passes a filter and lacks nothing, or else the latest. */
export function lastWholeBoot(sql: Sql, filter: Filter): Boot | undefined {
  const boot = nearestWhole(sql, 'before', { among: filter, fromMs: Number.MAX_SAFE_INTEGER });
  return boot && timeOf(boot) >= msOf(filter.since) ? boot : lastSizedBoot(sql, filter);
}

const msOf = (since: Day | undefined) => (since === undefined ? Number.MIN_SAFE_INTEGER : startOf(since));

/** How a boot's set-up stood when a period began: its last boot before then, else its first since. */
export function bootAtStartOf(sql: Sql, { profile }: Boot, since: Day | undefined): Boot | undefined {
  const among = anyModel(profile);
  return (
    nearestWhole(sql, 'before', { among, fromMs: msOf(since) - 1 }) ??
    nearestWhole(sql, 'after', { among, fromMs: msOf(since) })
  );
}

/**
 * Each change that led up to a boot since a day, oldest first: the last boot before it and the first
 * after. Of a set-up that changes all the time, the early changes are taken as one.
 */
export function stepsUpTo(sql: Sql, latest: Boot, since: Day | undefined): BootPair[] {
  const among = anyModel(latest.profile);
  const steps: BootPair[] = [];
  let boot = latest;
  while (steps.length < MAX_STEPS) {
    const before = lastDifferent(sql, boot, { among, fromMs: timeOf(boot) - 1 });
    if (!before) return steps;
    const after =
      nearestThat(sql, 'after', { among, fromMs: timeOf(before) + 1 }, showingWhole(before, boot)) ?? boot;
    if (timeOf(after) < msOf(since)) return steps;
    steps.unshift([before, after]);
    boot = before;
  }
  const first = bootAtStartOf(sql, latest, since);
  return first && timeOf(first) < timeOf(boot) ? [[first, boot], ...steps] : steps;
}
