import type { RequestMarks } from '../merge/same-request.js';
import type { Sql } from './sql.js';

// Finds the stored rows that a report could be the same request as. Nearly always that is one row or none. Behind a
// gateway that gives all replies one id it is the whole table, so only the most likely rows are read.

/** A stored turn or boot, by the id of its row in `turns` or `boot_replies`. */
export type CandidateRow = RequestMarks & { id: number };

const MAX_NEIGHBOURS = 30;

const KEYS = 'reply, proxy, bodies, transcript, request_key, rank, time_ms';
const BILLED_INPUT = 'input_tokens + cache_read_tokens + cache_write_5m_tokens + cache_write_1h_tokens';

const TURN_MARKS = `turns.id, ${KEYS}, session, agent_id, status, context_tokens, ${BILLED_INPUT} AS input_total`;
const BOOT_MARKS = `id, ${KEYS}, session, '' AS agent_id, 200 AS status, input_total AS context_tokens, input_total`;

// The unary plus stops SQLite from using the index of replies where the session's is more selective.
function queriesOf(columns: string, byReply: string, bySession: string) {
  const select = `SELECT ${columns} FROM ${byReply} WHERE reply = :reply`;
  return {
    nearInTime: `SELECT * FROM (${select} AND time_ms <= :time_ms ORDER BY time_ms DESC LIMIT ${MAX_NEIGHBOURS})
       UNION ALL SELECT * FROM (${select} AND time_ms > :time_ms ORDER BY time_ms LIMIT ${MAX_NEIGHBOURS})`,
    sameInput: `SELECT * FROM (SELECT ${columns} FROM ${bySession} AND +reply = :reply)
       WHERE input_total = :input_total ORDER BY abs(time_ms - :time_ms) LIMIT ${MAX_NEIGHBOURS}`,
  };
}

const QUERIES = {
  turn: queriesOf(
    TURN_MARKS,
    'turns CROSS JOIN turn_groups ON turn_groups.id = group_id',
    'turn_groups CROSS JOIN turns ON turn_groups.id = group_id WHERE session = :session',
  ),
  boot: queriesOf(
    BOOT_MARKS,
    'boot_replies',
    'boot_replies WHERE boot_id IN (SELECT id FROM boots WHERE session = :session)',
  ),
};

/** The rows with the report's reply id that are nearest in time, or have its session and input. */
export function candidatesFor(sql: Sql, kind: keyof typeof QUERIES, report: RequestMarks): CandidateRow[] {
  const near = sql.all<CandidateRow>(QUERIES[kind].nearInTime, report);
  if (near.length < MAX_NEIGHBOURS) return near;
  const further = sql.all<CandidateRow>(QUERIES[kind].sameInput, report);
  return [...near, ...further.filter(({ id }) => !near.some((row) => row.id === id))];
}

/** Those of these reply ids that a stored turn has. One query for a whole batch spares each new turn its own. */
export function storedRepliesAmong(sql: Sql, replies: number[]): Set<number | null> {
  const rows = sql.all<{ reply: number }>(
    `SELECT value AS reply FROM json_each(:replies) WHERE EXISTS (SELECT 1 FROM turns WHERE reply = value)`,
    { replies: JSON.stringify(replies) },
  );
  return new Set(rows.map(({ reply }) => reply));
}
