import { dayOf, startOf, type Day } from '../../base/day.js';
import type { Sql } from './sql.js';
import { addTo, type Account } from './sums.js';

/** A stored boot, as the carrier of its MCP servers, skills and agents. */
export type BootReference = { boot_id: string; boot_ms: number; loadout: number };

type Place = { day: Day; profile_id: number };

export type Charge = { unpriced_requests: number; cost_usd: number };

export type Origin = { bootId: string | null; mayBootFollow: boolean };

const NO_LOAD = { sessions: 0, unpriced_requests: 0, cost_usd: 0 };

type Load = typeof NO_LOAD;

export function addLoad(
  sql: Sql,
  { day, profile_id }: Place,
  boot: BootReference,
  amounts: Partial<Load>,
): void {
  sql.run(
    `INSERT INTO daily_loadouts
     VALUES (:day, :profile_id, :loadout, :boot_id, :boot_ms, :sessions, :unpriced_requests, :cost_usd)
     ON CONFLICT DO UPDATE SET
       boot_id = iif(:boot_ms >= boot_ms, :boot_id, boot_id), boot_ms = max(boot_ms, :boot_ms),
       sessions = sessions + :sessions, unpriced_requests = unpriced_requests + :unpriced_requests,
       cost_usd = cost_usd + :cost_usd`,
    {
      ...NO_LOAD,
      ...amounts,
      boot_id: boot.boot_id,
      boot_ms: boot.boot_ms,
      loadout: boot.loadout,
      day,
      profile_id,
    },
  );
}

const latestCarrier = (sql: Sql, condition: string, parameters: Record<string, string | number>) =>
  sql.all<BootReference>(
    `SELECT id AS boot_id, time_ms AS boot_ms, loadout FROM boots WHERE ${condition} ORDER BY time_ms DESC LIMIT 1`,
    parameters,
  )[0];

/**
 * Books what requests paid for a loadout: that of their boot or, if it is not known, their session's or profile's.
 * `mayBootFollow` is for a live source, which can report a short request before its boot.
 */
export function chargeLoadout(
  sql: Sql,
  account: Account,
  { bootId, mayBootFollow }: Origin,
  charge: Charge,
): void {
  // The unary plus stops SQLite from using the profile's index: the session's is far more selective.
  const ofSession = () => latestCarrier(sql, 'session = :session AND +profile_id = :profile_id', account);
  const boot =
    bootId === null
      ? (ofSession() ?? latestCarrier(sql, 'profile_id = :profile_id', account))
      : (latestCarrier(sql, 'id = :id', { id: bootId }) ?? (mayBootFollow ? undefined : ofSession()));
  const { day, profile_id } = account;
  if (boot) addLoad(sql, account, boot, charge);
  else if (bootId !== null) addTo(sql, 'early_charges', { boot_id: bootId, day, profile_id }, charge);
}

/** Books the requests that ended before the boot that they know as `id` was stored. */
export function settleEarlyCharges(sql: Sql, id: string, boot: BootReference): void {
  const early = sql.all<Place & Charge>('SELECT * FROM early_charges WHERE boot_id = :id', { id });
  for (const charge of early) addLoad(sql, charge, boot, charge);
  if (early.length > 0) sql.run('DELETE FROM early_charges WHERE boot_id = :id', { id });
}

/**
 * A revised boot takes its session to its new loadout. It also takes the spend of the old one, unless another boot
 * of that day still has it.
 */
export function moveLoad(
  sql: Sql,
  profile_id: number,
  was: BootReference,
  now: BootReference,
  sessions: number,
): void {
  const day = dayOf(was.boot_ms);
  const old = { day, profile_id, loadout: was.loadout, boot_id: was.boot_id, first_ms: startOf(day) };
  const other = latestCarrier(
    sql,
    'profile_id = :profile_id AND time_ms >= :first_ms AND loadout = :loadout',
    old,
  );
  const ofOldLoadout = 'day >= :day AND profile_id = :profile_id AND loadout = :loadout';
  if (other) {
    sql.run(
      `UPDATE daily_loadouts SET sessions = max(0, sessions - iif(day = :day, :sessions, 0)),
         boot_id = iif(boot_id = :boot_id, :other_id, boot_id), boot_ms = iif(boot_id = :boot_id, :other_ms, boot_ms)
       WHERE ${ofOldLoadout}`,
      { ...old, sessions, other_id: other.boot_id, other_ms: other.boot_ms },
    );
    addLoad(sql, old, now, { sessions });
    return;
  }
  const own = `FROM daily_loadouts WHERE ${ofOldLoadout} AND boot_id = :boot_id`;
  for (const load of sql.all<Place & Load>(`SELECT * ${own}`, old)) addLoad(sql, load, now, load);
  sql.run(`DELETE ${own}`, old);
}
