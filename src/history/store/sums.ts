import type { Day } from '../../base/day.js';
import type { ComponentKey } from '../../model/boot.js';
import type { Profile } from '../../model/profile.js';
import { only, type Parameters, type Sql } from './sql.js';

// Keeps the running sums of usage and of sessions by day, so that a report need not read every turn.

export const NO_USAGE = {
  boots: 0,
  requests: 0,
  /** Requests that used tokens of a model with no price. They add nothing to the costs. */
  unpriced_requests: 0,
  input_tokens: 0,
  output_tokens: 0,
  cache_read_tokens: 0,
  cache_write_5m_tokens: 0,
  cache_write_1h_tokens: 0,
  cost_usd: 0,
  boot_cost_usd: 0,
};

export type UsageSums = typeof NO_USAGE;

/** The session, day and profile that usage is added to. Traffic with no session has '', which counts as no session. */
export type Account = { session: string; day: Day; profile_id: number };

/** Taking dollars out again leaves a rounding error, which must not show as a cost. */
const sumOf = (name: string) =>
  name.endsWith('_usd') ? `iif(${name} + :${name} < 1e-12, 0, ${name} + :${name})` : `${name} + :${name}`;

/** Adds amounts, which may be negative, to the row with this key, making it if it is new. */
export function addTo(sql: Sql, table: string, key: Parameters, amounts: Record<string, number>): void {
  const row = { ...key, ...amounts };
  const names = Object.keys(row);
  const updates = Object.keys(amounts).map((name) => `${name} = ${sumOf(name)}`);
  sql.run(
    `INSERT INTO ${table} (${names.map((name) => `"${name}"`).join()})
     VALUES (${names.map((name) => `:${name}`).join()}) ON CONFLICT DO UPDATE SET ${updates.join()}`,
    row,
  );
}

/** Removes the row with this key if none of these amounts is left in it, and says whether it did. */
function removeIfEmpty(sql: Sql, table: string, key: Parameters, amounts: string[]): boolean {
  const conditions = [
    ...Object.keys(key).map((name) => `"${name}" = :${name}`),
    ...amounts.map((name) => `${name} <= 0`),
  ];
  return sql.run(`DELETE FROM ${table} WHERE ${conditions.join(' AND ')}`, key) > 0;
}

export function profileIdOf(sql: Sql, profile: Profile): number {
  const labels = '(project, user, agent, entrypoint, model)';
  const values = '(:project, :user, :agent, :entrypoint, :model)';
  sql.run(`INSERT OR IGNORE INTO profiles ${labels} VALUES ${values}`, profile);
  return only(sql.all<{ id: number }>(`SELECT id FROM profiles WHERE ${labels} = ${values}`, profile)).id;
}

/** A session that works in two projects, or with two models, counts under each and once in the total. */
const SESSION_SCOPES = [[], ['project'], ['model'], ['project', 'model']] as const;

/** A row can be below 0 and still needed: it then cancels one whose previous day retention has removed. */
const IS_EMPTY_SESSION_ROW = `(scope, day, project, model, user, previous_day, sessions)
  = (:scope, :day, :project, :model, :user, :previous_day, 0)`;

/**
 * Counts a session once on each day that it is active, in a row that also names its previous active day. The number
 * of sessions in a period is then the sum of the rows whose previous day is before the period. No query has to list
 * the sessions to avoid counting one twice.
 *
 * The account must have no row in `session_usage`: `sign` is 1 just before it gets one, and -1 just after it lost it.
 */
function countSession(sql: Sql, { session, day }: Account, profile: Profile, sign: number): void {
  const known = sql.all<{ day: Day; project: string; model: string }>(
    `SELECT day, project, model FROM session_usage JOIN profiles ON profiles.id = profile_id
     WHERE session = :session AND user = :user`,
    { session, user: profile.user },
  );
  for (const scope of SESSION_SCOPES) {
    const days = known
      .filter((row) => scope.every((label) => row[label] === profile[label]))
      .map((row) => row.day)
      .sort();
    if (days.includes(day)) continue;
    const key = {
      scope: scope.join(),
      project: '',
      model: '',
      user: profile.user,
      ...Object.fromEntries(scope.map((label) => [label, profile[label]])),
    };
    const count = (day: Day, previous_day: Day, sessions: number) => {
      const row = { ...key, day, previous_day };
      addTo(sql, 'daily_sessions', row, { sessions });
      if (sessions < 0) sql.run(`DELETE FROM daily_sessions WHERE ${IS_EMPTY_SESSION_ROW}`, row);
    };
    const previous = days.findLast((other) => other < day) ?? '';
    count(day, previous, sign);
    // A watched folder, or a long reply that ends after midnight, can bring an earlier day later.
    const next = days.find((other) => other > day);
    if (next === undefined) continue;
    count(next, previous, -sign);
    count(next, day, sign);
  }
}

const COUNTED_AMOUNTS = Object.keys(NO_USAGE).filter((name) => !name.endsWith('_usd'));

/** Adds usage to its session's and its day's sums. Negative amounts take it out, and a row that is left empty goes. */
export function addUsage(sql: Sql, account: Account, profile: Profile, usage: Partial<UsageSums>): void {
  const { session, day, profile_id } = account;
  const amounts = { ...NO_USAGE, ...usage };
  if (session !== '') countSession(sql, account, profile, 1);
  addTo(sql, 'session_usage', { session, day, profile_id }, amounts);
  addTo(sql, 'daily_usage', { day, profile_id }, amounts);
  if (amounts.boots > 0 || amounts.requests > 0) return;

  if (!removeIfEmpty(sql, 'session_usage', { session, day, profile_id }, COUNTED_AMOUNTS)) return;
  if (session !== '') countSession(sql, account, profile, -1);
  removeIfEmpty(sql, 'daily_usage', { day, profile_id }, COUNTED_AMOUNTS);
}

export function addCalls(sql: Sql, account: Account, call: ComponentKey, calls: number): void {
  if (calls === 0) return;
  const key = { day: account.day, profile_id: account.profile_id, ...call };
  addTo(sql, 'daily_calls', key, { calls });
  if (calls < 0) removeIfEmpty(sql, 'daily_calls', key, ['calls']);
}

/** Counts a user's sessions afresh, after usage has moved from one profile to another. */
export function recountSessions(sql: Sql, user: string): void {
  for (const scope of SESSION_SCOPES.slice(1)) {
    const parameters = { scope: scope.join(), user };
    const labels = ['project', 'model'].map(
      (label) => `${parameters.scope.includes(label) ? label : "''"} AS ${label}`,
    );
    sql.run('DELETE FROM daily_sessions WHERE scope = :scope AND user = :user', parameters);
    sql.run(
      `INSERT INTO daily_sessions
       SELECT :scope, day, project, model, :user, previous_day, count(*) FROM (
         SELECT *, lag(day, 1, '') OVER (PARTITION BY session, project, model ORDER BY day) AS previous_day FROM (
           SELECT DISTINCT session, day, ${labels.join()} FROM session_usage JOIN profiles ON profiles.id = profile_id
           WHERE user = :user AND session <> ''))
       GROUP BY day, project, model, previous_day`,
      parameters,
    );
  }
}
