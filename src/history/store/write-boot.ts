import { dayOf } from '../../base/day.js';
import type { Boot } from '../../model/boot.js';
import type { BootObservation } from '../../model/observation.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { bootHeadOf, saveBody, type BootHead } from './boot-body.js';
import {
  deliveryOf,
  findDuplicate,
  deliveryKeys,
  markDelivered,
  MAX_TIME_GAP_MS,
  takeAsLive,
  type Delivery,
} from './duplicates.js';
import { fingerprintsOf } from './fingerprint.js';
import {
  addToExtensionSet,
  moveToExtensionSet,
  settleEarlyCharges,
  type BootReference,
} from './extension-sets.js';
import { only, type Sql } from './sql.js';
import { addUsage, profileIdOf } from './sums.js';

// Stores a boot. If another source has reported the same one, it keeps the fuller account and counts it once.

type BootRow = BootReference & { body: string };

/** For a boot that was stored already under another id, that id. Its revisions and its requests go there. */
export type Aliases = { get(id: string): string | undefined; set(id: string, storedId: string): unknown };

const FIDELITY_RANK = { partial: 0, rebuilt: 1, exact: 2 };

const COLUMNS = 'boots.id AS boot_id, boots.time_ms AS boot_ms, loadout, body';

const rowOf = (sql: Sql, id: string) =>
  sql.all<BootRow>(`SELECT ${COLUMNS} FROM boots WHERE id = :id`, { id })[0];

const sessionOf = (boot: BootHead) => boot.session_id ?? boot.id;

const bootDelivery = (observation: BootObservation): Delivery =>
  deliveryOf(observation, {
    time_ms: Date.parse(observation.boot.time),
    session: sessionOf(observation.boot),
    input_total: observation.boot.claude_total ?? 0,
  });

/** Schema 1 kept no reply ids, and a failed request has none. Such a boot is known by its session, size and time. */
function findWithoutReply(sql: Sql, boot: Boot, { source, session, time_ms }: Delivery): BootRow | undefined {
  if (source === 'proxy') return undefined;
  const rows = sql.all<BootRow>(
    `SELECT ${COLUMNS} FROM boots LEFT JOIN boot_replies ON boot_id = boots.id
     WHERE boots.session = :session AND reply IS NULL AND ${source} IS NULL ORDER BY abs(boots.time_ms - :time_ms)`,
    { session, time_ms },
  );
  const isMain = ({ profile }: BootHead) => profile.agent === MAIN_AGENT;
  const ofAgent = rows.filter(({ body }) => isMain(bootHeadOf(body)) === isMain(boot));
  return (
    ofAgent.find(({ body }) => bootHeadOf(body).claude_total === boot.claude_total) ??
    ofAgent.find(({ boot_ms }) => Math.abs(boot_ms - time_ms) < MAX_TIME_GAP_MS)
  );
}

function saveReply(sql: Sql, boot_id: string, delivery: Delivery): void {
  sql.run(
    `INSERT INTO boot_replies VALUES (NULL, :boot_id, :time_ms, :reply, :proxy, :bodies, :transcript, :is_past, :session, :input_total)
     ON CONFLICT (boot_id) DO UPDATE SET reply = coalesce(:reply, reply), input_total = :input_total,
       ${delivery.source} = coalesce(${delivery.source}, :key)`,
    { ...delivery, ...deliveryKeys(delivery), boot_id },
  );
}

/** The stored boot that another source, or an earlier scan, made of the same request. */
function matchDuplicate(sql: Sql, { boot }: BootObservation, delivery: Delivery): BootRow | undefined {
  const id = findDuplicate(sql, 'boot_replies', delivery);
  if (id === undefined) {
    const row = findWithoutReply(sql, boot, delivery);
    if (row) saveReply(sql, row.boot_id, { ...delivery, is_past: 0 });
    return row;
  }
  markDelivered(sql, 'boot_replies', id, delivery);
  return rowOf(
    sql,
    only(sql.all<BootReference>('SELECT boot_id FROM boot_replies WHERE id = :id', { id })).boot_id,
  );
}

/** Whether a second account of a stored boot knows more than the first. */
function isBetter({ boot, retry }: BootObservation, stored: BootHead): boolean {
  const gain = FIDELITY_RANK[boot.fidelity] - FIDELITY_RANK[stored.fidelity];
  if (gain !== 0) return gain > 0;
  const joined = (stored.pending_servers?.length ?? 0) - (boot.pending_servers?.length ?? 0);
  // A source may correct itself, but adds to another's account only the servers that it lacks.
  if (retry) return boot.source === stored.source ? joined >= 0 : joined > 0;
  return stored.claude_total === null && boot.claude_total !== null;
}

/** Whether this agent booted in this session before, as it has after `/compact`. */
const hasOtherBoot = (sql: Sql, boot: Boot, beforeMs: number) =>
  sql.all(
    `SELECT time_ms FROM boots CROSS JOIN profiles ON profiles.id = profile_id
     WHERE session = :session AND agent = :agent AND boots.id <> :id AND time_ms < :before_ms LIMIT 1`,
    { session: sessionOf(boot), agent: boot.profile.agent, id: boot.id, before_ms: beforeMs },
  ).length > 0;

function store(sql: Sql, observation: BootObservation, replaced?: BootReference): BootReference {
  const { boot } = observation;
  const account = {
    session: sessionOf(boot),
    day: dayOf(boot.time),
    profile_id: profileIdOf(sql, boot.profile),
  };
  const { setup, extensionSet } = fingerprintsOf(boot);
  const reference = { boot_id: boot.id, boot_ms: Date.parse(boot.time), loadout: extensionSet };
  sql.run(
    'INSERT OR REPLACE INTO boots VALUES (:boot_id, :boot_ms, :profile_id, :session, :setup, :loadout, :calibrated, :body)',
    {
      ...account,
      ...reference,
      setup,
      calibrated: Number(boot.cal_source !== 'none'),
      body: saveBody(sql, observation, account.day),
    },
  );
  const sessions = Number(!hasOtherBoot(sql, boot, replaced?.boot_ms ?? Number.MAX_SAFE_INTEGER));
  if (replaced && replaced.loadout !== extensionSet)
    moveToExtensionSet(sql, account.profile_id, replaced, reference, sessions);
  addToExtensionSet(sql, account, reference, { sessions: replaced ? 0 : sessions });
  if (!replaced) addUsage(sql, account, boot.profile, { boots: 1 });
  return reference;
}

/**
 * A boot with the id of a stored one is a retry or a revision: it takes that one's place and is not counted again.
 * False for a boot that has been counted, unless this is a revision that took its place.
 */
export function writeBoot(sql: Sql, observation: BootObservation, aliases: Aliases): boolean {
  const { id } = observation.boot;
  const delivery = bootDelivery(observation);
  const stored = rowOf(sql, aliases.get(id) ?? id) ?? matchDuplicate(sql, observation, delivery);
  // A source on disk gives a boot the same id each time that it reads it.
  if (!stored || (stored.boot_id === id && delivery.source === 'proxy')) {
    settleEarlyCharges(sql, id, store(sql, observation, stored));
    saveReply(sql, id, delivery);
    return true;
  }
  aliases.set(id, stored.boot_id);
  const { body, ...reference } = stored;
  const head = bootHeadOf(body);
  const isReplaced = isBetter(observation, head);
  // The sums were booked under the first account's profile, session and day.
  const boot = {
    ...observation.boot,
    id: head.id,
    time: head.time,
    profile: head.profile,
    session_id: head.session_id,
  };
  settleEarlyCharges(sql, id, isReplaced ? store(sql, { ...observation, boot }, reference) : reference);
  const [reply] = sql.all<{ id: number }>('SELECT id FROM boot_replies WHERE boot_id = :boot_id', reference);
  return (
    (reply !== undefined && takeAsLive(sql, 'boot_replies', reply.id, delivery)) ||
    (isReplaced && observation.retry)
  );
}

export const isBootStored = (sql: Sql, observation: BootObservation): boolean =>
  !observation.retry && findDuplicate(sql, 'boot_replies', bootDelivery(observation)) !== undefined;
