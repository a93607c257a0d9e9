import type { BootObservation, RequestObservation } from '../../model/observation.js';
import type { RunningTotal } from '../../model/running-total.js';
import type { Pricing, RequestCost } from '../cost/pricing.js';
import { turnRecordOf, type TurnRecord } from '../merge/records.js';
import { replyKeyOf } from '../merge/same-request.js';
import { writeTotals } from '../totals/write.js';
import { replaceBoots } from './boot-table.js';
import { storedRepliesAmong } from './candidates.js';
import { joinFormerProject } from './old-profiles.js';
import { hasOldSums, takeFromOldSums } from './old-sums.js';
import { markSource } from './positions.js';
import { checkoutKey, checkoutOf, inProject, reserveProjectName } from './projects.js';
import { removedBeforeMs } from './retention.js';
import type { Sql } from './sql.js';
import { openTurnTable, type SavedTurn } from './turn-table.js';
import { falseBootsOf, previewBoot, writeBoot, type MergedBoot } from './write-boot.js';
import {
  findTurns,
  mergeWithTurns,
  moveToSessionProject,
  withGuessedBoot,
  type MergedTurn,
} from './write-turns.js';

// The one way into the history. Each report is a whole boot or a whole turn. It is merged with what is stored of the
// same request (../merge/), and the result takes that one's place.

/** A boot, or a request with its cost. */
export interface PricedObservation {
  observation: BootObservation | RequestObservation;
  cost?: RequestCost | null;
}

/** What became of an observation. An `expired` one is from a day that retention has removed, and was left out. */
export type WriteResult = MergedBoot | MergedTurn | { type: 'expired'; isNew: false };

/** Whether its source would deliver it again, were it lost. */
export const isOnDisk = ({ observation }: PricedObservation): boolean =>
  observation.source === 'transcript' || observation.source === 'bodies';

const timeOf = ({ observation }: PricedObservation) =>
  Date.parse(observation.type === 'boot' ? observation.boot.time : observation.time);

const isUnchanged = (old: SavedTurn[], turn: TurnRecord) =>
  old.length === 1 &&
  Object.entries(turn).every(([field, value]) => old[0]?.[field as keyof TurnRecord] === value);

/** Writes observations and totals in the caller's transaction. `pricing` is for the side calls that totals show. */
export function writeObservations(
  sql: Sql,
  observations: PricedObservation[],
  pricing: Pricing,
  totals: RunningTotal[] = [],
): WriteResult[] {
  const turns = openTurnTable(sql);
  const keptFromMs = removedBeforeMs(sql);
  const storedReplies = storedRepliesAmong(
    sql,
    observations.map(({ observation }) => replyKeyOf(observation)),
  );
  const projects = new Map<string, string>();
  const sessionsWithOldSums = new Map<string, boolean>();

  function withDistinctProject({ observation }: PricedObservation): PricedObservation['observation'] {
    const checkout = checkoutOf(observation);
    if (!checkout) return observation;
    const key = checkoutKey(checkout);
    const project = projects.get(key) ?? reserveProjectName(sql, checkout);
    projects.set(key, project);
    return project === checkout.name ? observation : inProject(observation, project);
  }

  function isInOldSums(turn: TurnRecord): boolean {
    const hasSums = sessionsWithOldSums.get(turn.session) ?? hasOldSums(sql, turn.session);
    sessionsWithOldSums.set(turn.session, hasSums);
    // What the proxy reports has just happened.
    return hasSums && turn.proxy === null && takeFromOldSums(sql, turn);
  }

  function removeFalseBoots(report: TurnRecord): void {
    const boots = falseBootsOf(sql, report);
    if (boots.length === 0) return;
    turns.flush();
    replaceBoots(sql, boots);
  }

  function writeTurn(observation: RequestObservation, cost: RequestCost | null): MergedTurn {
    const report = withGuessedBoot(sql, turnRecordOf(observation, cost));
    const old = storedReplies.has(report.reply) ? findTurns(sql, observation, report) : [];
    storedReplies.add(report.reply);
    const result = mergeWithTurns(sql, report, old);
    if (result.isNew && isInOldSums(result.turn)) {
      result.turn = { ...result.turn, in_old_sums: 1, is_past: 0 };
      result.counted = result.turn;
      result.isNew = false;
    }
    if (!isUnchanged(old, result.turn)) result.id = turns.replace(old, result.turn);
    if (old.length > 0 && report.transcript !== null) removeFalseBoots(report);
    return result;
  }

  function write(priced: PricedObservation): WriteResult {
    const { source, sourceKey } = priced.observation;
    if (sourceKey !== undefined && source === 'bodies') markSource(sql, sourceKey);
    if (keptFromMs !== null && isOnDisk(priced) && timeOf(priced) < keptFromMs)
      return { type: 'expired', isNew: false };
    const observation = withDistinctProject(priced);
    if (observation.type === 'request') return writeTurn(observation, priced.cost ?? null);

    // A boot can move sums to another profile or extension set, so the turns before it are summed first.
    turns.flush();
    joinFormerProject(sql, observation);
    const result = writeBoot(sql, observation);
    const { session_id } = result.stored.boot;
    if (session_id !== null) moveToSessionProject(sql, turns, session_id);
    return result;
  }

  const results = observations.map(write);
  writeTotals(sql, totals, { table: turns, pricing, keptFromMs });
  turns.flush();
  return results;
}

/** What writing an observation would give, as far as can be told without writing. */
export function previewWrite(sql: Sql, { observation, cost = null }: PricedObservation): WriteResult {
  if (observation.type === 'boot') return previewBoot(sql, observation);
  const report = turnRecordOf(observation, cost);
  return mergeWithTurns(sql, report, findTurns(sql, observation, report));
}

/** The same, where the store cannot even be read. */
export function asIfNew({ observation, cost = null }: PricedObservation): WriteResult {
  if (observation.type === 'request')
    return { type: 'request', isNew: true, turn: turnRecordOf(observation, cost) };
  const { boot, longContext, cacheTtl, retry } = observation;
  const stored = { boot, longContext, cacheTtl };
  return { type: 'boot', isNew: !retry, wasCounted: retry, isRevised: retry, stored };
}
