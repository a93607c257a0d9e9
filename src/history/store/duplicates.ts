import { dayOf } from '../../base/day.js';
import type { Provenance } from '../../model/observation.js';
import { numberOf } from './fingerprint.js';
import type { Sql } from './sql.js';

// One request can reach the history by the proxy, a raw-bodies folder and a transcript. This file finds the row
// that has counted it already.

/** One arrival of a boot or a request, in the terms by which two arrivals are matched. */
export interface Delivery {
  source: 'proxy' | 'bodies' | 'transcript';
  /** The same each time that a source on disk delivers this exchange. */
  key: number;
  reply: number | null;
  time_ms: number;
  session: string;
  input_total: number;
  is_past: number;
}

/** The key under which each source has delivered a stored row. */
type DeliveryKeys = Record<Delivery['source'], number | null>;

type DeliveredRow = DeliveryKeys & Pick<Delivery, 'time_ms' | 'session' | 'input_total'> & { id: number };

/** Of the rows that share an id, only this many on each side in time are looked at. */
const MAX_NEIGHBOURS = 50;
/** Two sources may date one request by its start and by its end, and the client waits this long for a reply. */
export const MAX_TIME_GAP_MS = 10 * 60_000;
const MAX_ZONE_GAP_MS = 14 * 3_600_000;

const nearestRows = (select: string) =>
  `SELECT * FROM (${select} WHERE reply = :reply AND time_ms <= :time_ms ORDER BY time_ms DESC LIMIT ${MAX_NEIGHBOURS})
   UNION ALL
   SELECT * FROM (${select} WHERE reply = :reply AND time_ms > :time_ms ORDER BY time_ms LIMIT ${MAX_NEIGHBOURS})`;

const lookups = (table: string, select: string) => ({
  // Nearly every reply is new, and this is the quickest way to learn that.
  any: `SELECT reply FROM ${table} WHERE reply = :reply LIMIT 1`,
  nearest: nearestRows(select),
});

const LOOKUPS = {
  boot_replies: lookups(
    'boot_replies',
    'SELECT id, time_ms, proxy, bodies, transcript, session, input_total FROM boot_replies',
  ),
  turns: lookups(
    'turns',
    `SELECT turns.id, time_ms, proxy, bodies, transcript, session,
       input_tokens + cache_read_tokens + cache_write_5m_tokens + cache_write_1h_tokens AS input_total
     FROM turns CROSS JOIN turn_groups ON turn_groups.id = group_id`,
  ),
};

type DeliveryTable = keyof typeof LOOKUPS;

export function deliveryOf(
  { source, sourceKey, messageId, isPast = false }: Provenance,
  { time_ms, session, input_total }: Pick<Delivery, 'time_ms' | 'session' | 'input_total'>,
): Delivery {
  const id = messageId ?? sourceKey;
  return {
    source: source === 'bodies' || source === 'transcript' ? source : 'proxy',
    key: sourceKey === undefined ? 1 : numberOf(sourceKey),
    reply: id === undefined ? null : numberOf(id),
    is_past: Number(isPast),
    time_ms,
    session,
    input_total,
  };
}

export const deliveryKeys = ({ source, key }: Delivery): DeliveryKeys => ({
  proxy: source === 'proxy' ? key : null,
  bodies: source === 'bodies' ? key : null,
  transcript: source === 'transcript' ? key : null,
});

/** The proxy sees each request once. A folder can be read again, and a fork copies a transcript's lines. */
function isRepeat(row: DeliveredRow, { source, key, time_ms, input_total }: Delivery): boolean {
  if (source === 'proxy' || row[source] === null) return false;
  return (
    row[source] === key ||
    (source === 'transcript' && row.time_ms === time_ms && row.input_total === input_total)
  );
}

/**
 * The id of the row that has counted this exchange. A reply's id is not enough to tell, since some gateways give
 * every reply the same one: each row is matched once by each source, and must agree on more than the id.
 */
export function findDuplicate(sql: Sql, table: DeliveryTable, delivery: Delivery): number | undefined {
  const { source, reply, time_ms, session, input_total } = delivery;
  if (reply === null || sql.all(LOOKUPS[table].any, { reply }).length === 0) return undefined;
  const rows = sql.all<DeliveredRow>(LOOKUPS[table].nearest, { reply, time_ms });
  const gapOf = (row: DeliveredRow) => Math.abs(row.time_ms - time_ms);
  const isIdShared = rows.length > 1;
  const agrees = (row: DeliveredRow) =>
    isIdShared
      ? row.session === session && row.input_total === input_total
      : row.session === session || (row.input_total === input_total && gapOf(row) < MAX_TIME_GAP_MS);
  const [nearest] = rows
    .filter((row) => row[source] === null && agrees(row))
    .sort((a, b) => gapOf(a) - gapOf(b));
  return (rows.find((row) => isRepeat(row, delivery)) ?? nearest)?.id;
}

/** Notes that one more source has delivered a row. */
export function markDelivered(sql: Sql, table: DeliveryTable, id: number, { source, key }: Delivery): void {
  sql.run(`UPDATE ${table} SET ${source} = :key WHERE id = :id AND ${source} IS NULL`, { id, key });
}

/**
 * A command's catch-up can store a reply a moment before a running service delivers it. True for the first such
 * delivery, so that the service's counters still get it.
 */
export const takeAsLive = (sql: Sql, table: DeliveryTable, id: number, { is_past }: Delivery): boolean =>
  !is_past && sql.run(`UPDATE ${table} SET is_past = 0 WHERE id = :id AND is_past`, { id }) > 0;

export const hasOldSums = (sql: Sql, session: string): boolean =>
  sql.all('SELECT day FROM old_sums WHERE session = :session LIMIT 1', { session }).length > 0;

/**
 * Schema 1 has only sums for a session. A request is taken to be in them while they have room for it, so that
 * the part of a session that the proxy did not see still counts.
 */
export function takeFromOldSums(sql: Sql, { session, time_ms, input_total }: Delivery): boolean {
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
      { session, time_ms, input_total, ...days },
    ) > 0
  );
}
