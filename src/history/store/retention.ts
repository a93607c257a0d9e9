import { addDays, startOf, type Day } from '../../base/day.js';
import type { Sql } from './sql.js';

const BATCH_ROWS = 2000;

const SUM_TABLES = ['daily_usage', 'daily_sessions', 'daily_loadouts', 'daily_calls'];

// Boots go before their parts. A part's day is that of the clock that wrote it, which may be a zone away.
const BATCHES = [
  'DELETE FROM boots WHERE rowid IN (SELECT rowid FROM boots WHERE time_ms < :first_ms LIMIT :rows)',
  `DELETE FROM parts WHERE id IN (SELECT id FROM parts WHERE day < date(:first, '-2 days') LIMIT :rows)`,
  'DELETE FROM sources WHERE digest IN (SELECT digest FROM sources WHERE day < :first LIMIT :rows)',
  `DELETE FROM session_usage WHERE (session, day, profile_id) IN
     (SELECT session, day, profile_id FROM session_usage WHERE day < :first LIMIT :rows)`,
];

/** Removes some of what is past keeping, and says whether that was all. Batches keep the lock short. */
export function prune(sql: Sql, today: Day, retentionDays: number): boolean {
  const first = addDays(today, -retentionDays);
  const parameters = { first, first_ms: startOf(first), rows: BATCH_ROWS };
  for (const table of SUM_TABLES) sql.run(`DELETE FROM ${table} WHERE day < :first`, parameters);
  if (BATCHES.some((batch) => sql.run(batch, parameters) === BATCH_ROWS)) return false;
  sql.run(`DELETE FROM profiles WHERE id NOT IN (SELECT profile_id FROM daily_usage)
           AND NOT EXISTS (SELECT 1 FROM boots WHERE profile_id = profiles.id)`);
  return true;
}
