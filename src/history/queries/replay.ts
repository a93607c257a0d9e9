import { addDays, startOf, type Day } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import { bestTokens, bootComponents, componentKey, type ComponentKey } from '../../model/boot.js';
import type { ByCategory } from '../../model/category.js';
import { profileKey, type Profile } from '../../model/profile.js';
import { isSideCalls, type TurnMiss } from '../../model/turn.js';
import { TOKEN_TYPES, type Tokens } from '../../model/usage.js';
import { loadBody, type StoredBoot } from '../store/boot-body.js';
import type { Sql } from '../store/sql.js';
import { NO_USAGE, type UsageSums } from '../store/sums.js';
import { bootUsdByCategory, callsIn } from '../store/turn-row.js';
import { daysOf, filterParameters, PROFILE_MATCHES, type Filter } from './filter.js';
import type { History } from './history.js';
import { bootTokensIn, missIn, profileIn, TURNS, type StoredTurn } from './sessions.js';
import type { CallCount } from './usage.js';

// Reads the whole history back as boots and usage in order of time, from which `backfill` rebuilds past metrics.

export interface PastBoot extends StoredBoot {
  type: 'boot';
  timeMs: number;
  /** Found on disk, so that no live counter has had it. */
  isPast: boolean;
}

/** One request or, for a day that schema 1 recorded, all of one profile's. */
export interface PastUsage {
  type: 'usage';
  timeMs: number;
  isPast: boolean;
  profile: Profile;
  /** Null for a day's sum and for a sum of side calls, which do not know their requests' statuses. */
  status: number | null;
  /** 0 for a sum of side calls, and for a request that a day's sum has counted, and that is here only for its cache miss. */
  requests: number;
  unpricedRequests: number;
  tokens: Tokens;
  costUsd: number;
  bootUsd: ByCategory;
  calls: CallCount[];
  miss: TurnMiss | null;
}

type DaySums = Profile & UsageSums;

const DAY_MS = 86_400_000;
/** Less than this is the rounding of sums, and no spend. */
const MIN_USD = 1e-9;

const tokensOf = (count: (column: `${keyof Tokens}_tokens`) => number) =>
  Object.fromEntries(TOKEN_TYPES.map((type) => [type, count(`${type}_tokens`)])) as Tokens;

function usageOfTurn(row: StoredTurn): PastUsage {
  // A turn that schema 1 had counted is in its day's sum, so its amounts must not count here too.
  const weight = row.in_old_sums ? 0 : 1;
  return {
    type: 'usage',
    timeMs: row.time_ms,
    isPast: row.is_past === 1,
    profile: profileIn(row),
    status: isSideCalls(row) ? null : row.status,
    requests: isSideCalls(row) ? 0 : weight,
    unpricedRequests: weight * Number(row.cost_usd === null),
    tokens: tokensOf((column) => weight * row[column]),
    costUsd: weight * (row.cost_usd ?? 0),
    bootUsd:
      row.in_old_sums || row.boot_cost_usd === null
        ? {}
        : bootUsdByCategory(row.boot_cost_usd, bootTokensIn(row)),
    calls: row.in_old_sums ? [] : callsIn(row).map((call) => ({ ...call, calls: 1 })),
    miss: missIn(row),
  };
}

/** The categories of a profile's last boot up to a time, or else of its first. */
function bootTokensAt(sql: Sql, profile_id: number, time_ms: number): ByCategory {
  const bodyWhere = (condition: string) =>
    sql.all<{ body: string }>(
      `SELECT body FROM boots WHERE profile_id = :profile_id AND ${condition} LIMIT 1`,
      { profile_id, time_ms },
    )[0];
  const row = bodyWhere('time_ms <= :time_ms ORDER BY time_ms DESC') ?? bodyWhere('1 ORDER BY time_ms');
  const tokens: ByCategory = {};
  for (const one of row ? bootComponents(loadBody(sql, row.body).boot) : []) {
    tokens[one.category] = (tokens[one.category] ?? 0) + bestTokens(one);
  }
  return tokens;
}

/** The calls in a day's sums that none of its turns accounts for. */
function callsBeyond(sql: Sql, place: { day: Day; profile_id: number }, turns: PastUsage[]): CallCount[] {
  const itemised = new Map<string, number>();
  for (const call of turns.flatMap(({ calls }) => calls)) {
    itemised.set(componentKey(call), (itemised.get(componentKey(call)) ?? 0) + 1);
  }
  return sql
    .all<ComponentKey & { calls: number }>(
      'SELECT category, name, plugin, "group", calls FROM daily_calls WHERE day = :day AND profile_id = :profile_id',
      place,
    )
    .map((call) => ({ ...call, calls: call.calls - (itemised.get(componentKey(call)) ?? 0) }))
    .filter(({ calls }) => calls > 0);
}

/** What a day's sums hold beyond its turns, so that the replay always adds up to `stats`. */
function sumsBeyond(sql: Sql, filter: Filter, day: Day, turns: PastUsage[]): PastUsage[] {
  const rows = sql.all<DaySums & { profile_id: number; upgraded_ms: number }>(
    `SELECT profile_id, project, user, agent, entrypoint, model, upgraded_ms, ${Object.keys(NO_USAGE).join()}
     FROM daily_usage CROSS JOIN profiles ON profiles.id = profile_id CROSS JOIN milestones
     WHERE day = :day AND ${PROFILE_MATCHES}`,
    { ...filterParameters(filter), day },
  );
  const byProfile = new Map(rows.map((row) => [profileKey(row), [] as PastUsage[]]));
  for (const turn of turns) byProfile.get(profileKey(turn.profile))?.push(turn);
  return rows.flatMap((row): PastUsage[] => {
    const own = byProfile.get(profileKey(row)) ?? [];
    const beyond = (total: number, part: (turn: PastUsage) => number) => {
      const rest = total - sum(own.map(part));
      return rest < MIN_USD ? 0 : rest;
    };
    const requests = beyond(row.requests, (turn) => turn.requests);
    if (requests === 0) return [];
    const timeMs = Math.min(startOf(day) + DAY_MS / 2, row.upgraded_ms);
    const bootUsd = beyond(row.boot_cost_usd, (turn) => sum(Object.values(turn.bootUsd)));
    return [
      {
        type: 'usage',
        timeMs,
        isPast: false,
        profile: profileIn(row),
        status: null,
        requests,
        miss: null,
        unpricedRequests: beyond(row.unpriced_requests, (turn) => turn.unpricedRequests),
        tokens: Object.fromEntries(
          TOKEN_TYPES.map((type) => [type, beyond(row[`${type}_tokens`], (turn) => turn.tokens[type])]),
        ) as Tokens,
        costUsd: beyond(row.cost_usd, (turn) => turn.costUsd),
        bootUsd:
          bootUsd > 0
            ? bootUsdByCategory(bootUsd, bootTokensAt(sql, row.profile_id, startOf(addDays(day, 1))))
            : {},
        calls: callsBeyond(sql, { day, profile_id: row.profile_id }, own),
      },
    ];
  });
}

function usageOfDay(sql: Sql, filter: Filter, day: Day): PastUsage[] {
  const turns = sql
    .all<StoredTurn>(`${TURNS} WHERE day = :day AND ${PROFILE_MATCHES}`, { ...filterParameters(filter), day })
    .filter((row) => !row.in_old_sums || row.miss_cause !== null)
    .map(usageOfTurn);
  return [...turns, ...sumsBeyond(sql, filter, day, turns)];
}

const listDays = (sql: Sql, filter: Filter) =>
  sql
    .all<{ day: Day }>(
      `SELECT day FROM ${daysOf('daily_usage')} UNION SELECT day FROM ${daysOf('turn_groups')} ORDER BY day`,
      filterParameters(filter),
    )
    .map(({ day }) => day);

const bootsBetween = (sql: Sql, filter: Filter, from_ms: number, until_ms: number) =>
  sql.all<{ id: string; timeMs: number; is_past: number | null }>(
    `SELECT boots.id, boots.time_ms AS timeMs, is_past FROM boots CROSS JOIN profiles ON profiles.id = profile_id
     LEFT JOIN boot_replies ON boot_id = boots.id
     WHERE boots.time_ms >= max(:from_ms, :since_ms) AND boots.time_ms < :until_ms AND ${PROFILE_MATCHES}
     ORDER BY boots.time_ms, boots.rowid`,
    { ...filterParameters(filter), from_ms, until_ms },
  );

type ProjectAndUser = Pick<Profile, 'project' | 'user'>;

const listProjectsAndUsers = (sql: Sql, filter: Filter) =>
  sql.all<ProjectAndUser>(
    `SELECT DISTINCT project, user FROM profiles WHERE ${PROFILE_MATCHES} ORDER BY 1, 2`,
    filterParameters(filter),
  );

/** Each project and user that has boots or usage, so that the history can be replayed a part at a time. */
export const projectsAndUsers = (history: History, filter: Filter = {}): ProjectAndUser[] =>
  history.query(listProjectsAndUsers, [])(filter);

/**
 * Every boot and all usage, in order of time, with no more than three days in memory. A day that has only sums is
 * dated at its noon, or at the upgrade of the store if that was earlier.
 */
export function* replayHistory(history: History, filter: Filter = {}): Generator<PastBoot | PastUsage> {
  const days = history.query(listDays, [])(filter);
  let waiting: PastUsage[] = [];
  let fromMs = Number.MIN_SAFE_INTEGER;
  for (const [index, day] of days.entries()) {
    waiting = waiting.concat(history.query(usageOfDay, [])(filter, day));
    // The next day may have been booked in another time zone, and so begin earlier than ours does.
    const next = days[index + 1];
    const untilMs = next === undefined ? Number.MAX_SAFE_INTEGER : startOf(next) - 1.25 * DAY_MS;
    const due = [
      ...history.query(bootsBetween, [])(filter, fromMs, untilMs),
      ...waiting.filter(({ timeMs }) => timeMs < untilMs),
    ];
    waiting = waiting.filter(({ timeMs }) => timeMs >= untilMs);
    fromMs = untilMs;
    for (const event of due.sort((a, b) => a.timeMs - b.timeMs)) {
      if ('type' in event) {
        yield event;
        continue;
      }
      const stored = history.stored(event.id);
      if (stored) yield { type: 'boot', timeMs: event.timeMs, isPast: event.is_past === 1, ...stored };
    }
  }
}
