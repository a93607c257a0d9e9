import type { RequestObservation } from '../../model/observation.js';
import { MAIN_AGENT, UNKNOWN } from '../../model/profile.js';
import { mergeTurns } from '../merge/merge.js';
import { atStoredPrice } from '../merge/price.js';
import { profileOfRecord, type TurnRecord } from '../merge/records.js';
import { hasRandomId, sameRequestAmong } from '../merge/same-request.js';
import { candidatesFor } from './candidates.js';
import { correctedTurn } from './corrections.js';
import { guessBoot } from './extension-sets.js';
import type { Sql } from './sql.js';
import { profileIdOf } from './sums.js';
import { billedInputOf } from './turn-row.js';
import { turnsWhere, type SavedTurn, type TurnTable } from './turn-table.js';

// Merges a reported turn with what the history has of the same request.

/** What became of a reported turn. */
export interface MergedTurn {
  type: 'request';
  isNew: boolean;
  /** That of its row, if it has one. */
  id?: number;
  /** The turn as the history had it before this report, if a live counter had it too. */
  counted?: TurnRecord;
  /** The turn as the history now has it. */
  turn: TurnRecord;
}

export function findTurns(sql: Sql, observation: RequestObservation, report: TurnRecord): SavedTurn[] {
  const marks = { ...report, input_total: billedInputOf(report) };
  const rows = sameRequestAmong(marks, candidatesFor(sql, 'turn', marks), hasRandomId(observation));
  return rows.flatMap(({ id }) => turnsWhere(sql, 'turns.id = :id', { id }));
}

/** A session's project is that of its first boot. */
const projectOfSession = (sql: Sql, session: string) =>
  sql.all<{ project: string }>(
    `SELECT project FROM boots CROSS JOIN profiles ON profiles.id = profile_id
     WHERE session = :session AND project <> '${UNKNOWN}'
     ORDER BY agent <> '${MAIN_AGENT}', time_ms, project LIMIT 1`,
    { session },
  )[0]?.project;

/** A side call, such as the one for a title, carries no boot context and so does not say where it was made. */
export function inSessionProject(sql: Sql, turn: TurnRecord): TurnRecord {
  if (turn.boot_tokens !== '{}' && turn.project !== UNKNOWN) return turn;
  return { ...turn, project: projectOfSession(sql, turn.session) ?? turn.project };
}

/** Moves the side calls that came before a session's boot to its project. */
export function moveToSessionProject(sql: Sql, table: TurnTable, session: string): void {
  const project = projectOfSession(sql, session);
  if (project === undefined) return;
  const strays = turnsWhere(
    sql,
    `session = :session AND project <> :project AND (boot_tokens = '{}' OR project = '${UNKNOWN}')`,
    { session, project },
  );
  for (const turn of strays) table.replace([turn], { ...turn, project });
}

export function mergeWithTurns(sql: Sql, report: TurnRecord, old: SavedTurn[]): MergedTurn {
  const stored = old.map((turn) => correctedTurn(sql, turn, report));
  const merged = stored.reduce(mergeTurns, stored.reduce(atStoredPrice, report));
  return {
    type: 'request',
    isNew: old.length === 0,
    id: old[0]?.id,
    counted: old.find(({ is_past }) => !is_past),
    turn: inSessionProject(sql, merged),
  };
}

/** A transcript has all of its conversation, so where it names no boot there is none to guess. */
export function withGuessedBoot(sql: Sql, report: TurnRecord): TurnRecord {
  if (report.boot_id !== null || report.transcript !== null || report.boot_tokens === '{}') return report;
  const profile_id = profileIdOf(sql, profileOfRecord(report));
  return { ...report, guessed_boot_id: guessBoot(sql, { session: report.session, profile_id }) };
}
