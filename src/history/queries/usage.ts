import type { Boot, ComponentKey } from '../../model/boot.js';
import { loadBody } from '../store/boot-body.js';
import { only, type Sql } from '../store/sql.js';
import { NO_USAGE, type UsageSums } from '../store/sums.js';
import { daysOf, matching, filterParameters, type Filter } from './filter.js';

// Queries on the daily sums: usage, sessions, calls and extension sets.

export const GROUPINGS = ['day', 'project', 'model', 'user', 'session'] as const;
export type Grouping = (typeof GROUPINGS)[number];

/** Sessions are counted by project, model and user alone. */
export type UsageFilter = Omit<Filter, 'agent' | 'entrypoint'>;

export interface UsageRow extends UsageSums {
  /** The day, project, model, user or session; empty for the total. */
  key: string;
  sessions: number;
}

export interface CallCount extends ComponentKey {
  calls: number;
}

/** One set of MCP servers, skills and agents that a profile booted with, and its sums over a period. */
export interface ExtensionSet {
  /** The latest boot that had it. */
  boot: Boot;
  /** Sessions in which the profile's agent first booted with it. */
  sessions: number;
  unpricedRequests: number;
  costUsd: number;
}

const SUMS = Object.keys(NO_USAGE)
  .map((name) => `total(${name}) AS ${name}`)
  .join();

function sessionsBy(sql: Sql, filter: UsageFilter, key: string): Map<string, number> {
  const scope = (['project', 'model'] as const).filter(
    (label) => key === label || filter[label] !== undefined,
  );
  const rows = sql.all<{ key: string; sessions: number }>(
    `SELECT ${key} AS key, sum(sessions) AS sessions FROM daily_sessions
     WHERE scope = :scope AND day >= :since AND ${matching(['project', 'model', 'user'])}
     ${key === 'day' ? '' : 'AND previous_day < :since'} GROUP BY 1`,
    { ...filterParameters(filter), scope: scope.join() },
  );
  return new Map(rows.map((row) => [row.key, row.sessions]));
}

/** Days in order; any other grouping with the dearest first. */
export function usageBy(sql: Sql, filter: UsageFilter, grouping: Grouping): UsageRow[] {
  const isBySession = grouping === 'session';
  const rows = sql.all<Omit<UsageRow, 'sessions'>>(
    `SELECT ${grouping} AS key, ${SUMS} FROM ${daysOf(isBySession ? 'session_usage' : 'daily_usage')}
     GROUP BY 1 ORDER BY ${grouping === 'day' ? '' : 'total(cost_usd) DESC, total(requests) DESC,'} 1`,
    filterParameters(filter),
  );
  const sessions = isBySession ? undefined : sessionsBy(sql, filter, grouping);
  return rows.map(({ key, ...sums }) => ({
    key,
    sessions: sessions ? (sessions.get(key) ?? 0) : Number(key !== ''),
    ...sums,
  }));
}

export const usageTotal = (sql: Sql, filter: UsageFilter): UsageRow => ({
  key: '',
  sessions: sessionsBy(sql, filter, "''").get('') ?? 0,
  ...only(sql.all<UsageSums>(`SELECT ${SUMS} FROM ${daysOf('daily_usage')}`, filterParameters(filter))),
});

/** How many sessions have a cost but no boot, so that none of that cost could be put down to the boot context. */
export const countSessionsWithoutBoot = (sql: Sql, filter: UsageFilter): number =>
  only(
    sql.all<{ sessions: number }>(
      `SELECT count(*) AS sessions FROM (
         SELECT session AS id FROM ${daysOf('session_usage')} AND session <> '' GROUP BY 1
         HAVING total(cost_usd) > 0 AND total(boot_cost_usd) = 0) AS uncounted
       WHERE NOT EXISTS (SELECT 1 FROM boots WHERE session = uncounted.id)`,
      filterParameters(filter),
    ),
  ).sessions;

/** The most called first. */
export const callCounts = (sql: Sql, filter: Filter): CallCount[] =>
  sql.all(
    `SELECT category, name, plugin, "group", sum(calls) AS calls FROM ${daysOf('daily_calls')}
     GROUP BY 1, 2, 3, 4 ORDER BY 5 DESC, 2`,
    filterParameters(filter),
  );

/** The agents that booted in the period, or carried a boot into it. */
export const bootedAgents = (sql: Sql, filter: Filter): string[] =>
  sql
    .all<{ agent: string }>(
      `SELECT DISTINCT agent FROM ${daysOf('daily_loadouts')}`,
      filterParameters(filter),
    )
    .map(({ agent }) => agent);

/** Oldest first. In SQL an extension set is called a `loadout`. */
export const extensionSets = (sql: Sql, filter: Filter): ExtensionSet[] =>
  sql
    .all<Omit<ExtensionSet, 'boot'> & { body: string }>(
      // Beside max(), SQLite takes boot_id from the row that has the maximum.
      `SELECT body, sessions, unpricedRequests, costUsd FROM (
         SELECT boot_id, max(boot_ms), sum(sessions) AS sessions, sum(unpriced_requests) AS unpricedRequests,
           total(cost_usd) AS costUsd
         FROM ${daysOf('daily_loadouts')} GROUP BY profile_id, loadout)
       CROSS JOIN boots ON boots.id = boot_id ORDER BY time_ms`,
      filterParameters(filter),
    )
    .map(({ body, ...sums }) => ({ boot: loadBody(sql, body).boot, ...sums }));
