import { plainModelName } from '../../model/model-name.js';
import { modelOf } from '../../model/models.js';
import type { RequestObservation } from '../../model/observation.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { premiumsIn } from '../../model/region.js';
import type { ModelUse } from '../../model/running-total.js';
import { SIDE_CALLS_STATUS } from '../../model/turn.js';
import type { Pricing } from '../cost/pricing.js';
import { atStoredPrice } from '../merge/price.js';
import { profileOfRecord, turnRecordOf, type TurnRecord } from '../merge/records.js';
import { usageIn } from '../store/billing.js';
import { hasOldSums } from '../store/old-sums.js';
import type { Sql } from '../store/sql.js';
import { turnsWhere, type TurnTable } from '../store/turn-table.js';
import { inSessionProject } from '../store/write-turns.js';
import { createCoverage } from './coverage.js';
import { sharesOf, type TotalShare } from './shares.js';
import { totalsStartedAt } from './table.js';
import { isEmpty } from './use.js';

// Books the side calls that running totals show. They become rows of `turns`, one for each total and model, so that
// every report has them. The rows are worked out afresh whenever a total or a turn that it covers changes.

const NO_TOKENS = { input: 0, output: 0, cache_read: 0, cache_write_5m: 0, cache_write_1h: 0 };

/** The turns that best tell whose the side calls are come last: those of the total's own main agent, latest last. */
function byRelevance({ total, turns }: TotalShare): TurnRecord[] {
  const isOwn = (turn: TurnRecord) => Number(turn.session === total.sessionId);
  const isMain = (turn: TurnRecord) => Number(turn.agent === MAIN_AGENT);
  return turns.toSorted(
    (a, b) =>
      isOwn(a) - isOwn(b) || isMain(a) - isMain(b) || a.time_ms - b.time_ms || a.model.localeCompare(b.model),
  );
}

/** Undefined if the history has no turn to tell their user and project. */
function observationOf(
  { total }: TotalShare,
  turns: TurnRecord[],
  plainName: string,
  { searches, ...tokens }: ModelUse,
): RequestObservation | undefined {
  const owner = turns.at(-1);
  const counted = total.models.find(({ model }) => plainModelName(model) === plainName);
  if (!owner || !counted) return undefined;
  const sameModel = turns.findLast(({ model }) => plainModelName(model) === plainName);
  // A total does not show the endpoint, nor which model answers to a gateway's name. The session's turns do.
  const { model: answered, premiums = [] } = usageIn(sameModel ?? owner);
  const places = premiums.filter((premium) => premium !== 'fast');
  return {
    type: 'request',
    time: new Date(total.timeMs).toISOString(),
    profile: { ...profileOfRecord(owner), agent: MAIN_AGENT, model: sameModel?.model ?? counted.model },
    sessionId: total.sessionId,
    status: SIDE_CALLS_STATUS,
    usage: {
      start: NO_TOKENS,
      charges: [{ tokens, webSearches: searches, isSum: true }],
      model: sameModel && !modelOf(plainName) ? answered : undefined,
      premiums: premiumsIn(counted.region, places),
    },
    bootTokens: {},
    bootId: null,
    calls: [],
    source: 'transcript',
    sourceKey: `${total.id} ${plainName}`,
    // A live counter cannot go down, and these rows shrink when a turn that they include arrives.
    isPast: true,
  };
}

function rowsOf(share: TotalShare, pricing: Pricing): TurnRecord[] {
  const turns = byRelevance(share);
  return [...share.use]
    .filter(([, use]) => !isEmpty(use))
    .map(([model, use]) => observationOf(share, turns, model, use))
    .filter((observation) => observation !== undefined)
    .map((observation) => ({
      ...turnRecordOf(observation, pricing.requestCost(observation)),
      // No report of a request must ever be merged with the row.
      reply: null,
      request_key: share.total.id,
    }));
}

function replaceRows(sql: Sql, table: TurnTable, { total }: TotalShare, rows: TurnRecord[]): void {
  const stored = turnsWhere(
    sql,
    `session = :session AND status = ${SIDE_CALLS_STATUS} AND request_key = :id`,
    {
      session: total.sessionId,
      id: total.id,
    },
  );
  for (const row of rows) {
    const old = stored.filter(({ transcript }) => transcript === row.transcript);
    table.replace(old, inSessionProject(sql, old.reduce(atStoredPrice, row)));
  }
  table.remove(stored.filter((old) => !rows.some(({ transcript }) => transcript === old.transcript)));
}

export interface Booking {
  table: TurnTable;
  pricing: Pricing;
  /** Retention has removed the turns from before this time. */
  keptFromMs: number | null;
}

/** Brings up to date the side calls of the session that began to count at `startMs`, and of its forks. */
export function bookSideCalls(sql: Sql, startMs: number, { table, pricing, keptFromMs }: Booking): void {
  const hasLostTurns = keptFromMs !== null && startMs < keptFromMs;
  for (const share of sharesOf(totalsStartedAt(sql, startMs), createCoverage(sql), hasLostTurns)) {
    // The sums of schema 1 have the side calls that the proxy saw, but no turns to take from the total.
    const sessions = new Set(share.turns.map(({ session }) => session));
    const isInOldSums = [...sessions].some((session) => hasOldSums(sql, session));
    replaceRows(sql, table, share, isInOldSums ? [] : rowsOf(share, pricing));
  }
}
