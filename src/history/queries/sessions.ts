import { InputError } from '../../base/errors.js';
import { sum } from '../../base/sums.js';
import type { ByCategory } from '../../model/category.js';
import { MAIN_AGENT, type Profile } from '../../model/profile.js';
import {
  isSideCalls,
  SIDE_CALLS_STATUS,
  type SessionSummary,
  type Turn,
  type TurnMiss,
} from '../../model/turn.js';
import { usageIn } from '../store/billing.js';
import { only, type Sql } from '../store/sql.js';
import { callsIn, joinedIn, type TurnRow } from '../store/turn-row.js';
import { daysOf, filterParameters, PROFILE_MATCHES, type Filter } from './filter.js';

// Queries that list sessions, and the turns of one session.

/** A turn with its group and its profile, as `TURNS` gives it. */
export type StoredTurn = TurnRow &
  Profile & {
    session: string;
    agent_id: string;
    boot_tokens: string;
    billing: string | null;
    in_old_sums: number;
    is_past: number;
    id: number;
    reply: number | null;
    transcript: number | null;
  };

const JOINED = `turn_groups CROSS JOIN profiles ON profiles.id = profile_id CROSS JOIN turns ON group_id = turn_groups.id`;

export const TURNS = `SELECT turns.*, session, agent_id, boot_tokens, project, user, agent, entrypoint, model FROM ${JOINED}`;

/** SQL for the requests that pass a filter. */
export const TURNS_IN_PERIOD = `${JOINED} WHERE day >= :since AND status <> ${SIDE_CALLS_STATUS} AND ${PROFILE_MATCHES}`;

/** A row's profile labels, without its other columns. */
export const profileIn = ({ project, user, agent, entrypoint, model }: Profile): Profile => ({
  project,
  user,
  agent,
  entrypoint,
  model,
});

export const bootTokensIn = (row: StoredTurn) => JSON.parse(row.boot_tokens) as ByCategory;

export const missIn = ({ miss_cause, miss_name, missed_tokens, miss_usd }: TurnRow): TurnMiss | null =>
  miss_cause && {
    cause: miss_cause,
    name: miss_name ?? '',
    missed_tokens: missed_tokens ?? 0,
    cost_usd: miss_usd,
  };

const isoOf = (timeMs: number) => new Date(timeMs).toISOString();

function turnOf(row: StoredTurn, index: number): Turn {
  const { context_tokens } = row;
  // The boot of a resumed session is an estimate, which can exceed what the server counted.
  const boot_tokens = Math.min(sum(Object.values(bootTokensIn(row))), context_tokens);
  return {
    turn: index + 1,
    time: isoOf(row.time_ms),
    session_id: row.session,
    profile: profileIn(row),
    agent_id: row.agent_id || null,
    status: row.status,
    context_tokens,
    boot_tokens,
    boot_share: context_tokens > 0 ? boot_tokens / context_tokens : null,
    input_tokens: row.input_tokens,
    output_tokens: row.output_tokens,
    cache_read_tokens: row.cache_read_tokens,
    cache_write_5m_tokens: row.cache_write_5m_tokens,
    cache_write_1h_tokens: row.cache_write_1h_tokens,
    cost_usd: row.cost_usd,
    boot_cost_usd: row.boot_cost_usd,
    pause_seconds: row.pause_ms === null ? null : row.pause_ms / 1000,
    calls: callsIn(row),
    joined: joinedIn(row),
    miss: missIn(row),
    ...(isSideCalls(row) && {
      web_searches: sum(usageIn(row).charges.map(({ webSearches }) => webSearches)),
    }),
  };
}

/** A turn with its stored keys. */
export interface KeyedTurn {
  /** Stays the same while more turns arrive, which the turn's number may not. */
  id: number;
  /** The digest (`numberOf`) of its reply's id. With `transcript`, it finds the turn in a transcript. */
  reply: number | null;
  /** The digest of the key under which a transcript gave it. */
  transcript: number | null;
  turn: Turn;
}

/** Oldest first. */
export const keyedTurns = (sql: Sql, session: string): KeyedTurn[] =>
  sql
    .all<StoredTurn>(
      `${TURNS} WHERE session = :session
 ORDER BY time_ms, status = ${SIDE_CALLS_STATUS}, iif(status = ${SIDE_CALLS_STATUS}, model, ''), turns.id`,
      { session },
    )
    .map((row, index) => ({
      id: row.id,
      reply: row.reply,
      transcript: row.transcript,
      turn: turnOf(row, index),
    }));

export const sessionTurns = (sql: Sql, session: string): Turn[] =>
  keyedTurns(sql, session).map(({ turn }) => turn);

function summaryOf(sql: Sql, session: string): SessionSummary {
  type Sums = Pick<SessionSummary, 'turns' | 'cost_usd' | 'misses' | 'miss_cost_usd'>;
  const { first_ms, last_ms, ...sums } = only(
    sql.all<Sums & { first_ms: number; last_ms: number }>(
      `SELECT min(time_ms) AS first_ms, max(time_ms) AS last_ms, sum(status <> ${SIDE_CALLS_STATUS}) AS turns,
         sum(cost_usd) AS cost_usd,
         count(miss_cause) AS misses, iif(count(miss_cause) > 0, sum(miss_usd), 0) AS miss_cost_usd
       FROM ${JOINED} WHERE session = :session`,
      { session },
    ),
  );
  const profile = only(
    sql.all<Profile>(
      `SELECT project, user, agent, entrypoint, model FROM ${JOINED} WHERE session = :session
       ORDER BY status = ${SIDE_CALLS_STATUS}, boot_tokens = '{}', agent <> '${MAIN_AGENT}', time_ms DESC LIMIT 1`,
      { session },
    ),
  );
  return { session_id: session, profile, first_time: isoOf(first_ms), last_time: isoOf(last_ms), ...sums };
}

/** The sessions that were active last, latest first. It reads only as many days as it needs. */
export function listSessions(sql: Sql, filter: Filter, limit: number): SessionSummary[] {
  const parameters = { ...filterParameters(filter), limit };
  const sessions = new Set<string>();
  let before = '9999-99-99';
  while (sessions.size < limit) {
    const [latest] = sql.all<{ day: string }>(
      `SELECT day FROM ${daysOf('turn_groups')} AND day < :before ORDER BY day DESC LIMIT 1`,
      { ...parameters, before },
    );
    if (!latest) break;
    const rows = sql.all<{ session: string }>(
      `SELECT session FROM ${TURNS_IN_PERIOD} AND day = :day AND session <> ''
       GROUP BY +session ORDER BY max(time_ms) DESC LIMIT :limit`,
      { ...parameters, ...latest },
    );
    for (const { session } of rows) sessions.add(session);
    before = latest.day;
  }
  return [...sessions].slice(0, limit).map((session) => summaryOf(sql, session));
}

/** The id of a session, from the start of it or of the id of one of its boots. */
export function findSession(sql: Sql, reference: string): string | undefined {
  const [match, other] = sql.all<{ session: string }>(
    `SELECT session FROM (SELECT DISTINCT session FROM session_usage WHERE session BETWEEN :from AND :to LIMIT 2) UNION
     SELECT session FROM (SELECT DISTINCT session FROM boots WHERE id BETWEEN :from AND :to LIMIT 2) ORDER BY session`,
    { from: reference, to: `${reference}\u{10ffff}` },
  );
  if (other && match?.session !== reference) {
    throw new InputError(`"${reference}" begins more than one id; give more of it`);
  }
  return match?.session;
}
