import type { SavedTurn } from '../store/turn-table.js';
import type { TotalCoverage } from './coverage.js';
import { remainderOf } from './remainder.js';
import type { ReplyDigests, StoredTotal } from './table.js';
import { combinedByModel, fitsIn, less, NO_USE, useByModelOf, type UseByModel } from './use.js';

// A total includes the earlier totals of its session, and a fork's includes the one that it inherited. This file gives
// each total its share: the side calls that no earlier total has.

export interface TotalShare {
  total: StoredTotal;
  use: UseByModel;
  /** The turns that the total covers. */
  turns: SavedTurn[];
}

/** A total, with all that it has counted from its start. */
interface CountedTotal {
  total: StoredTotal;
  /** Every reply before it in its file. */
  replies: ReplyDigests[];
  turns: SavedTurn[];
  remainder: UseByModel;
}

/** The totals of one session, smallest first, and the total of another session that it began with. */
interface CountedSession {
  totals: CountedTotal[];
  inherited: CountedTotal | undefined;
}

const keyOf = ({ reply, request_key }: ReplyDigests) => `${reply} ${request_key ?? ''}`;

function includes(total: StoredTotal, part: StoredTotal): boolean {
  const counted = useByModelOf(total);
  return [...useByModelOf(part)].every(([model, use]) => fitsIn(use, counted.get(model) ?? NO_USE));
}

/** The largest total whose last reply the fork has copied. After a compaction it may have copied none. */
function inheritedBy(first: StoredTotal, others: CountedTotal[]): CountedTotal | undefined {
  const copied = new Set(first.replies.map(keyOf));
  const possible = others.filter(({ total }) => total.timeMs <= first.timeMs && includes(first, total));
  const named = possible.findLast(({ replies }) => replies.slice(-1).some((last) => copied.has(keyOf(last))));
  return named ?? (first.followsSummary ? possible.at(-1) : undefined);
}

function countedSessionsOf(totals: StoredTotal[], coverage: TotalCoverage): CountedSession[] {
  const sessions = new Map<string, CountedSession>();
  const earlier: CountedTotal[] = [];
  for (const total of totals) {
    const session = sessions.get(total.sessionId) ?? { totals: [], inherited: inheritedBy(total, earlier) };
    sessions.set(total.sessionId, session);
    const replies = [...(session.totals.at(-1)?.replies ?? []), ...total.replies];
    // An original whose last total is open covers what it does after the fork too, and the fork does not.
    const forkMs = session.totals[0]?.total.timeMs ?? total.timeMs;
    const inheritedTurns = session.inherited?.turns.filter(({ time_ms }) => time_ms <= forkMs) ?? [];
    const turns = [...new Set([...inheritedTurns, ...coverage.turnsOf(total, replies)])];
    const countedTotal = { total, replies, turns, remainder: remainderOf(total, turns) };
    session.totals.push(countedTotal);
    earlier.push(countedTotal);
  }
  return [...sessions.values()];
}

/**
 * Two forks whose original is gone do not say how much they inherited. It is taken to be all that it can be, so that
 * nothing counts twice.
 */
function sharedWith(first: CountedTotal, earlier: CountedSession[]): UseByModel {
  const copied = new Set(first.replies.map(keyOf));
  let shared: UseByModel = new Map();
  for (const { totals, inherited } of earlier) {
    const [other] = totals;
    if (!inherited && other?.replies.some((reply) => copied.has(keyOf(reply))))
      shared = combinedByModel(shared, other.remainder, Math.max);
  }
  return shared;
}

/** `before` is the part of each remainder that is counted elsewhere. */
function sharesAfter(before: UseByModel, totals: CountedTotal[]): TotalShare[] {
  const shares: TotalShare[] = [];
  let counted = before;
  for (const [index, { total, turns, remainder }] of totals.entries()) {
    // A total can be ahead of the replies. What a later one shows to have been a turn was no side call.
    const lasting = totals
      .slice(index + 1)
      .reduce((least, later) => combinedByModel(least, later.remainder, Math.min), remainder);
    shares.push({ total, turns, use: combinedByModel(lasting, counted, less) });
    counted = combinedByModel(counted, lasting, Math.max);
  }
  return shares;
}

/**
 * `totals` have one start, and the smallest comes first. `hasLostTurns` says that retention has removed some of what
 * they cover. A session's first total then has no share that can be known, and only marks where the next begins.
 */
export function sharesOf(
  totals: StoredTotal[],
  coverage: TotalCoverage,
  hasLostTurns: boolean,
): TotalShare[] {
  const sessions = countedSessionsOf(totals, coverage);
  return sessions.flatMap(({ totals: own, inherited }, index) => {
    const [first, ...later] = own;
    if (!first) return [];
    if (inherited) return sharesAfter(inherited.remainder, own);
    if (hasLostTurns) return sharesAfter(first.remainder, later);
    return sharesAfter(sharedWith(first, sessions.slice(0, index)), own);
  });
}
