import { startOf, type Day } from '../../base/day.js';
import type { Boot } from '../../model/boot.js';
import type { Profile } from '../../model/profile.js';
import { fingerprintsOf } from '../store/fingerprint.js';
import type { Sql } from '../store/sql.js';
import { bootIn } from './boots.js';
import { parametersOf, PROFILE_MATCHES, type Filter } from './filter.js';

/** Two boots to compare. */
export type Step = [before: Boot, after: Boot];

const MAX_STEPS = 30;

/** A profile under any model. A switch of model starts a new profile, but is a change to the same set-up. */
export const anyModel = (profile: Profile): Filter => ({ ...profile, model: undefined });

interface Search {
  among: Filter;
  fromMs: number;
  /** Leaves out the boots with this setup. */
  unlike?: number;
  exceptId?: string;
}

/** The nearest boot at or before a time, or at or after it. */
function nearest(sql: Sql, direction: 'before' | 'after', search: Search): Boot | undefined {
  const [compare, order] = direction === 'before' ? ['<=', 'DESC'] : ['>=', 'ASC'];
  const { among, fromMs, unlike = null, exceptId = null } = search;
  return bootIn(
    sql,
    sql.all(
      `SELECT body FROM profiles CROSS JOIN boots ON boots.rowid = (
         SELECT rowid FROM boots WHERE profile_id = profiles.id AND time_ms ${compare} :from_ms
         AND setup IS NOT :unlike AND rowid IS NOT (SELECT rowid FROM boots WHERE id = :except_id)
         ORDER BY time_ms ${order} LIMIT 1)
       WHERE ${PROFILE_MATCHES} ORDER BY time_ms ${order} LIMIT 1`,
      { ...parametersOf(among), from_ms: fromMs, unlike, except_id: exceptId },
    ),
  );
}

const timeOf = (boot: Boot) => Date.parse(boot.time);

/** The profile's boot before this one; for its first, the one before the switch of model. */
export function previousBoot(sql: Sql, boot: Boot): Boot | undefined {
  const search = { fromMs: timeOf(boot), exceptId: boot.id };
  return (
    nearest(sql, 'before', { ...search, among: boot.profile }) ??
    nearest(sql, 'before', { ...search, among: anyModel(boot.profile) })
  );
}

/** The latest earlier boot that differs from this one, of its profile if there is one. */
export function previousDifferent(sql: Sql, boot: Boot): Boot | undefined {
  const search = { fromMs: timeOf(boot), exceptId: boot.id, unlike: fingerprintsOf(boot).setup };
  return (
    nearest(sql, 'before', { ...search, among: boot.profile }) ??
    nearest(sql, 'before', { ...search, among: anyModel(boot.profile) })
  );
}

const msOf = (since: Day | undefined) => (since === undefined ? Number.MIN_SAFE_INTEGER : startOf(since));

/** How a boot's set-up stood when a period began: its last boot before then, else its first since. */
export function baselineOf(sql: Sql, { profile }: Boot, since: Day | undefined): Boot | undefined {
  const among = anyModel(profile);
  return (
    nearest(sql, 'before', { among, fromMs: msOf(since) - 1 }) ??
    nearest(sql, 'after', { among, fromMs: msOf(since) })
  );
}

/**
 * Each change that led up to a boot since a day, oldest first: the last boot before it and the first
 * after. Of a set-up that changes all the time, the early changes are taken as one.
 */
export function stepsUpTo(sql: Sql, latest: Boot, since: Day | undefined): Step[] {
  const among = anyModel(latest.profile);
  const steps: Step[] = [];
  let boot = latest;
  while (steps.length < MAX_STEPS) {
    const before = nearest(sql, 'before', {
      among,
      fromMs: timeOf(boot) - 1,
      unlike: fingerprintsOf(boot).setup,
    });
    const after = before && nearest(sql, 'after', { among, fromMs: timeOf(before) + 1 });
    if (!after || timeOf(after) < msOf(since)) return steps;
    steps.unshift([before, after]);
    boot = before;
  }
  const first = baselineOf(sql, latest, since);
  return first && timeOf(first) < timeOf(boot) ? [[first, boot], ...steps] : steps;
}
