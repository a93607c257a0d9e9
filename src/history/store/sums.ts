import type { Day } from '../../base/day.js';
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

/** Adds amounts to the row with this key, making it if it is new. */
export function addTo(sql: Sql, table: string, key: Parameters, amounts: Record<string, number>): void {
  const row = { ...key, ...amounts };
  const names = Object.keys(row);
  const updates = Object.keys(amounts).map((name) => `${name} = ${name} + :${name}`);
  sql.run(
    `INSERT INTO ${table} (${names.map((name) => `"${name}"`).join()})
     VALUES (${names.map((name) => `:${name}`).join()}) ON CONFLICT DO UPDATE SET ${updates.join()}`,
    row,
  );
}

export function profileIdOf(sql: Sql, profile: Profile): number {
  const labels = '(project, user, agent, entrypoint, model)';
  const values = '(:project, :user, :agent, :entrypoint, :model)';
  sql.run(`INSERT OR IGNORE INTO profiles ${labels} VALUES ${values}`, profile);
  return only(sql.all<{ id: number }>(`SELECT id FROM profiles WHERE ${labels} = ${values}`, profile)).id;
}

/** A session that works in two projects, or with two models, counts under each and once in the total. */
const SESSION_SCOPES = [[], ['project'], ['model'], ['project', 'model']] as const;

/**
 * Counts a session once on each day that it is active, in a row that also names its previous active day. The number
 * of sessions in a period is then the sum of the rows whose previous day is before the period. No query has to list
 * the sessions to avoid counting one twice.
 */
function countSession(sql: Sql, { session, day }: Account, profile: Profile): void {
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
    const count = (day: Day, previous_day: Day, sessions: number) =>
      addTo(sql, 'daily_sessions', { ...key, day, previous_day }, { sessions });
    const previous = days.findLast((other) => other < day) ?? '';
    count(day, previous, 1);
    // A watched folder, or a long reply that ends after midnight, can bring an earlier day later.
    const next = days.find((other) => other > day);
    if (next === undefined) continue;
    count(next, previous, -1);
    count(next, day, 1);
  }
}

export function addUsage(sql: Sql, account: Account, profile: Profile, usage: Partial<UsageSums>): void {
  const { session, day, profile_id } = account;
  if (session !== '') countSession(sql, account, profile);
  addTo(sql, 'session_usage', account, { ...NO_USAGE, ...usage });
  addTo(sql, 'daily_usage', { day, profile_id }, { ...NO_USAGE, ...usage });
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
