import { addDays, startOf, type Day } from '../../base/day.js';
import { only, type Sql } from './sql.js';

// Removes the history that is older than the setting `retention-days`. schema.ts says what each table holds.

const BATCH_ROWS = 2000;

const SMALL_TABLES = [
  'daily_sessions',
  'daily_loadouts',
  'daily_calls',
  'positions',
  'repositories',
  'running_totals',
];

// The large tables are emptied in batches: boots before their parts, and turns before their groups. Parts are kept
// two days longer, since the process that dated them may have been in another time zone. In SQLite, CROSS JOIN is an
// ordinary join that fixes the order of the tables, here so that the one with an index on its date is read first.
const BATCHES = [
  `DELETE FROM boot_aliases WHERE alias IN (SELECT alias FROM boots CROSS JOIN boot_aliases
     ON boot_id = boots.id WHERE time_ms < :first_ms LIMIT :rows)`,
  `DELETE FROM boot_replies WHERE id IN (SELECT boot_replies.id FROM boots CROSS JOIN boot_replies
     ON boot_id = boots.id WHERE boots.time_ms < :first_ms LIMIT :rows)`,
  'DELETE FROM boots WHERE rowid IN (SELECT rowid FROM boots WHERE time_ms < :first_ms LIMIT :rows)',
  `DELETE FROM parts WHERE id IN (SELECT id FROM parts WHERE day < date(:first, '-2 days') LIMIT :rows)`,
  `DELETE FROM turns WHERE id IN (SELECT turns.id FROM turn_groups CROSS JOIN turns
     ON group_id = turn_groups.id WHERE day < :first LIMIT :rows)`,
  'DELETE FROM turn_groups WHERE id IN (SELECT id FROM turn_groups WHERE day < :first LIMIT :rows)',
  'DELETE FROM sources WHERE digest IN (SELECT digest FROM sources WHERE day < :first LIMIT :rows)',
  'DELETE FROM old_sums WHERE (session, day) IN (SELECT session, day FROM old_sums WHERE day < :first LIMIT :rows)',
  `DELETE FROM session_usage WHERE (session, day, profile_id) IN
     (SELECT session, day, profile_id FROM session_usage WHERE day < :first LIMIT :rows)`,
];

/** Removes some of what is too old, and says whether that was all. Small batches keep the write lock short. */
export function prune(sql: Sql, today: Day, retentionDays: number): boolean {
  const first = addDays(today, -retentionDays);
  const parameters = { first, first_ms: startOf(first), rows: BATCH_ROWS };
  // Every boot and request is in `daily_usage`. If nothing goes from there, nothing was lost, and old transcripts may
  // still be added.
  if (sql.run('DELETE FROM daily_usage WHERE day < :first', parameters) > 0) {
    sql.run(
      'UPDATE milestones SET removed_before_ms = max(coalesce(removed_before_ms, 0), :first_ms)',
      parameters,
    );
  }
  for (const table of SMALL_TABLES) sql.run(`DELETE FROM ${table} WHERE day < :first`, parameters);
  if (BATCHES.some((batch) => sql.run(batch, parameters) === BATCH_ROWS)) return false;
  sql.run(`DELETE FROM profiles WHERE id NOT IN (SELECT profile_id FROM daily_usage)
           AND NOT EXISTS (SELECT 1 FROM boots WHERE profile_id = profiles.id)
           AND id NOT IN (SELECT profile_id FROM turn_groups)`);
  sql.run('DELETE FROM old_projects WHERE (user, project) NOT IN (SELECT user, project FROM profiles)');
  return true;
}

/** Retention has removed history from before this time, so a source on disk must not bring it back. */
export const removedBeforeMs = (sql: Sql): number | null =>
  only(sql.all<{ ms: number | null }>('SELECT removed_before_ms AS ms FROM milestones')).ms;
