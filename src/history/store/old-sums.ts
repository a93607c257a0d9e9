import { dayOf } from '../../base/day.js';
import type { TurnRecord } from '../merge/records.js';
import { MAX_TIME_GAP_MS } from '../merge/same-request.js';
import type { Sql } from './sql.js';
import { billedInputOf } from './turn-row.js';

// Schema 1 kept no turns and no reply ids, only each session's sums. `old_sums` has what is left of those once the
// requests that transcripts have since shown are taken off.

const MAX_ZONE_GAP_MS = 14 * 3_600_000;

export const hasOldSums = (sql: Sql, session: string): boolean =>
  sql.all('SELECT day FROM old_sums WHERE session = :session LIMIT 1', { session }).length > 0;

/**
 * Whether the sums hold this turn, which is then taken off them. That is assumed while they have room for it, so
 * that the part of a session that the proxy did not see still counts.
 */
export function takeFromOldSums(sql: Sql, turn: TurnRecord): boolean {
  const { session, time_ms } = turn;
  // A session whose boot is stored ran through the proxy, even if that kept its days in another time zone.
  const hasOldBoot =
    sql.all(
      `SELECT time_ms FROM boots WHERE session = :session AND time_ms <= :time_ms + ${MAX_TIME_GAP_MS}
       AND time_ms < (SELECT upgraded_ms FROM milestones) LIMIT 1`,
      { session, time_ms },
    ).length > 0;
  const slackMs = hasOldBoot ? MAX_ZONE_GAP_MS : MAX_TIME_GAP_MS;
  const days = { day: dayOf(time_ms), first: dayOf(time_ms - slackMs), last: dayOf(time_ms + slackMs) };
  return (
    sql.run(
      `UPDATE old_sums SET requests = requests - 1, input_total = input_total - :input_total
       WHERE session = :session AND :time_ms < (SELECT upgraded_ms FROM milestones) AND day = (
         SELECT day FROM old_sums WHERE session = :session AND day BETWEEN :first AND :last
         AND requests > 0 AND input_total >= :input_total ORDER BY day <> :day, day LIMIT 1)`,
      { session, time_ms, input_total: billedInputOf(turn), ...days },
    ) > 0
  );
}
