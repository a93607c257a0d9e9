import { SIDE_CALLS_STATUS } from '../../model/turn.js';
import type { Sql } from '../store/sql.js';
import { turnsWhere, type SavedTurn } from '../store/turn-table.js';
import type { ReplyDigests, StoredTotal } from './table.js';

// Finds the stored turns that a running total includes, whichever source gave them.

export interface TotalCoverage {
  /**
   * The turns of the total's own session, and those of each session that it was forked from, up to the fork.
   * `replies` are all that stand before the total in its file.
   */
  turnsOf(total: StoredTotal, replies: ReplyDigests[]): SavedTurn[];
}

/** The proxy may run on another machine, whose clock is a little behind the client's. */
const CLOCK_SLACK_MS = 5000;

const isAfterStart = (turn: SavedTurn, { startMs }: StoredTotal) =>
  turn.time_ms >= startMs - (turn.proxy === null ? 0 : CLOCK_SLACK_MS);

const isMainReply = (turn: SavedTurn) => turn.transcript !== null && turn.agent_id === '';

const earliest = (turns: SavedTurn[]) => turns.reduce((ms, turn) => Math.min(ms, turn.time_ms), Infinity);
const latest = (turns: SavedTurn[]) => turns.reduce((ms, turn) => Math.max(ms, turn.time_ms), 0);

/** It remembers the turns that it has read, so use one only while none of them changes. */
export function createCoverage(sql: Sql): TotalCoverage {
  const bySession = new Map<string, SavedTurn[]>();
  const byRequestKey = new Map<number | null, SavedTurn>();

  function turnsIn(session: string): SavedTurn[] {
    const known = bySession.get(session);
    if (known) return known;
    const turns = turnsWhere(sql, `session = :session AND status <> ${SIDE_CALLS_STATUS}`, { session });
    bySession.set(session, turns);
    for (const turn of turns) if (turn.request_key !== null) byRequestKey.set(turn.request_key, turn);
    return turns;
  }

  /** A turn that no transcript gave has no request key. Its reply's id finds it, unless a gateway repeats that id. */
  function turnOf({ reply, request_key }: ReplyDigests): SavedTurn | undefined {
    const known = byRequestKey.get(request_key);
    if (known) return known;
    const [first, second] = turnsWhere(sql, 'reply = :reply LIMIT 2', { reply });
    const turn = second
      ? turnsWhere(sql, 'reply = :reply AND request_key = :request_key LIMIT 1', { reply, request_key })[0]
      : first;
    if (turn?.request_key != null && turn.request_key !== request_key) return undefined;
    return turn && turnsIn(turn.session).find(({ id }) => id === turn.id);
  }

  /** The fork was made before the original's next reply, and before its own first. */
  function turnsBeforeFork(original: string, total: StoredTotal, listed: Set<SavedTurn>): SavedTurn[] {
    const lastCopyMs = latest([...listed].filter(({ session }) => session === original));
    const later = [...turnsIn(original).filter(isMainReply), ...listed].filter(
      (turn) => turn.time_ms > lastCopyMs,
    );
    const forkMs = Math.min(earliest(later), total.timeMs + 1);
    return turnsIn(original).filter((turn) => turn.time_ms < forkMs);
  }

  return {
    turnsOf(total, replies) {
      const own = turnsIn(total.sessionId).filter((turn) => turn.time_ms < (total.resumedMs ?? Infinity));
      const listed = new Set(replies.map(turnOf).filter((turn) => turn !== undefined));
      const originals = new Set([...listed].map(({ session }) => session));
      originals.delete(total.sessionId);
      const inherited = [...originals].flatMap((original) => turnsBeforeFork(original, total, listed));
      return [...new Set([...own, ...listed, ...inherited])].filter((turn) => isAfterStart(turn, total));
    },
  };
}
