import { dayOf } from '../../base/day.js';
import { amountOf, type RunningTotal } from '../../model/running-total.js';
import { replyKeyOf } from '../merge/same-request.js';
import { numberOf } from '../store/fingerprint.js';
import type { Sql } from '../store/sql.js';
import type { ChangedPeriod } from '../store/turn-table.js';

// Reads and writes the table `running_totals`.

/** The digests that a reply has in the table `turns`. */
export type ReplyDigests = { reply: number; request_key: number | null };

export interface StoredTotal extends Omit<RunningTotal, 'replies'> {
  id: number;
  replies: ReplyDigests[];
}

interface TotalRow {
  id: number;
  session: string;
  start_ms: number;
  time_ms: number;
  resumed_ms: number | null;
  follows_summary: number;
  replies: string;
  models: string;
}

// The client may drop earlier totals from a file. What is left then lists more replies, and so is the fuller account.
const SAVE_TOTAL = `INSERT INTO running_totals
  VALUES (:id, :session, :start_ms, :amount, :day, :time_ms, :resumed_ms, :follows_summary, :replies, :models)
  ON CONFLICT DO UPDATE SET
    day = iif(:time_ms < time_ms, :day, day),
    time_ms = min(time_ms, :time_ms),
    resumed_ms = coalesce(min(resumed_ms, :resumed_ms), resumed_ms, :resumed_ms),
    follows_summary = max(follows_summary, :follows_summary),
    replies = iif((length(:replies), :replies) > (length(replies), replies), :replies, replies),
    models = max(models, :models)`;

/** A total is known by its session, its start and its amount, wherever and however often it is read. */
export function saveTotal(sql: Sql, total: RunningTotal): void {
  const amount = amountOf(total);
  const replies = total.replies.map(({ messageId, requestKey }): ReplyDigests => ({
    reply: replyKeyOf({ messageId }),
    request_key: requestKey === undefined ? null : numberOf(requestKey),
  }));
  sql.run(SAVE_TOTAL, {
    id: numberOf(`${total.sessionId} ${total.startMs} ${amount}`),
    session: total.sessionId,
    start_ms: total.startMs,
    amount,
    day: dayOf(total.timeMs),
    time_ms: total.timeMs,
    resumed_ms: total.resumedMs,
    follows_summary: Number(total.followsSummary),
    replies: JSON.stringify(replies),
    models: JSON.stringify(total.models),
  });
}

/** The totals of a session and of all its forks, smallest first. */
export const totalsStartedAt = (sql: Sql, start_ms: number): StoredTotal[] =>
  sql
    .all<TotalRow>(
      'SELECT * FROM running_totals WHERE start_ms = :start_ms ORDER BY amount, time_ms, session',
      {
        start_ms,
      },
    )
    .map((row) => ({
      id: row.id,
      sessionId: row.session,
      startMs: row.start_ms,
      timeMs: row.time_ms,
      resumedMs: row.resumed_ms,
      followsSummary: row.follows_summary === 1,
      replies: JSON.parse(row.replies) as ReplyDigests[],
      models: JSON.parse(row.models) as RunningTotal['models'],
    }));

/** The starts of the totals that may cover changed turns: the session's own, and any that a fork of it could have. */
export const startsAround = (sql: Sql, session: string, period: ChangedPeriod): number[] =>
  sql
    .all<{ start_ms: number }>(
      `SELECT start_ms FROM running_totals WHERE session = :session AND coalesce(resumed_ms > :first_ms, 1)
       UNION SELECT start_ms FROM running_totals WHERE time_ms >= :first_ms AND +start_ms <= :last_ms`,
      { session, ...period },
    )
    .map(({ start_ms }) => start_ms);
