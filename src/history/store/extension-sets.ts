import { dayOf, startOf, type Day } from '../../base/day.js';
import type { Sql } from './sql.js';
import { addTo, type Account } from './sums.js';

// An extension set is the set of MCP servers, skills and agents that a boot has. The table `daily_loadouts` sums the
// sessions and the cost of each set by day and profile, from which `unused` prices what was never called.
// In SQL a set is called a `loadout`, and is known by its digest.

/** A stored boot. `loadout` is the digest of its extension set. */
export type BootReference = { boot_id: string; boot_ms: number; loadout: number };

type ProfileDay = { day: Day; profile_id: number };

/** What some requests paid for sending an extension set. */
type ExtensionCharge = { unpriced_requests: number; cost_usd: number };

type ExtensionSetSums = ExtensionCharge & { sessions: number };

/** The boot that began the conversation of some requests. */
export interface ConversationStart {
  bootId: string | null;
  /** True for a live source, which can report a short request before its boot. */
  mayBootFollow: boolean;
}

const NO_SUMS: ExtensionSetSums = { sessions: 0, unpriced_requests: 0, cost_usd: 0 };

/** Adds to one day's sums for the extension set of `boot`. The row also remembers the latest boot with that set. */
export function addToExtensionSet(
  sql: Sql,
  { day, profile_id }: ProfileDay,
  boot: BootReference,
  amounts: Partial<ExtensionSetSums>,
): void {
  sql.run(
    `INSERT INTO daily_loadouts
     VALUES (:day, :profile_id, :loadout, :boot_id, :boot_ms, :sessions, :unpriced_requests, :cost_usd)
     ON CONFLICT DO UPDATE SET
       boot_id = iif(:boot_ms >= boot_ms, :boot_id, boot_id), boot_ms = max(boot_ms, :boot_ms),
       sessions = sessions + :sessions, unpriced_requests = unpriced_requests + :unpriced_requests,
       cost_usd = cost_usd + :cost_usd`,
    {
      ...NO_SUMS,
      ...amounts,
      boot_id: boot.boot_id,
      boot_ms: boot.boot_ms,
      loadout: boot.loadout,
      day,
      profile_id,
    },
  );
}

const latestBootWhere = (sql: Sql, condition: string, parameters: Record<string, string | number>) =>
  sql.all<BootReference>(
    `SELECT id AS boot_id, time_ms AS boot_ms, loadout FROM boots WHERE ${condition} ORDER BY time_ms DESC LIMIT 1`,
    parameters,
  )[0];

/** The requests' own boot or, if that is not known, the latest of their session or profile. */
function bootToCharge(
  sql: Sql,
  account: Account,
  { bootId, mayBootFollow }: ConversationStart,
): BootReference | undefined {
  // The unary plus stops SQLite from using the profile's index: the session's is far more selective.
  const ofSession = () => latestBootWhere(sql, 'session = :session AND +profile_id = :profile_id', account);
  if (bootId === null) return ofSession() ?? latestBootWhere(sql, 'profile_id = :profile_id', account);
  const own = latestBootWhere(sql, 'id = :id', { id: bootId });
  if (own || mayBootFollow) return own;
  return ofSession();
}

/** Adds what requests paid to their boot's extension set. Until that boot is stored, it waits in `early_charges`. */
export function chargeExtensionSet(
  sql: Sql,
  account: Account,
  start: ConversationStart,
  charge: ExtensionCharge,
): void {
  const boot = bootToCharge(sql, account, start);
  const { day, profile_id } = account;
  if (boot) addToExtensionSet(sql, account, boot, charge);
  else if (start.bootId !== null)
    addTo(sql, 'early_charges', { boot_id: start.bootId, day, profile_id }, charge);
}

/** Adds the charges that waited for the boot `id`. It may have been stored under another id, as `boot`. */
export function settleEarlyCharges(sql: Sql, id: string, boot: BootReference): void {
  const early = sql.all<ProfileDay & ExtensionCharge>('SELECT * FROM early_charges WHERE boot_id = :id', {
    id,
  });
  for (const charge of early) addToExtensionSet(sql, charge, boot, charge);
  if (early.length > 0) sql.run('DELETE FROM early_charges WHERE boot_id = :id', { id });
}

/**
 * A boot is revised when a slow server's tools join it, which changes its extension set. Its session moves to the
 * new set. So does the cost of the old set, unless another boot since the start of that day still has the old one.
 */
export function moveToExtensionSet(
  sql: Sql,
  profile_id: number,
  original: BootReference,
  revised: BootReference,
  sessions: number,
): void {
  const day = dayOf(original.boot_ms);
  const old = {
    day,
    profile_id,
    loadout: original.loadout,
    boot_id: original.boot_id,
    first_ms: startOf(day),
  };
  const other = latestBootWhere(
    sql,
    'profile_id = :profile_id AND time_ms >= :first_ms AND loadout = :loadout',
    old,
  );
  const ofOldSet = 'day >= :day AND profile_id = :profile_id AND loadout = :loadout';
  if (other) {
    sql.run(
      `UPDATE daily_loadouts SET sessions = max(0, sessions - iif(day = :day, :sessions, 0)),
         boot_id = iif(boot_id = :boot_id, :other_id, boot_id), boot_ms = iif(boot_id = :boot_id, :other_ms, boot_ms)
       WHERE ${ofOldSet}`,
      { ...old, sessions, other_id: other.boot_id, other_ms: other.boot_ms },
    );
    addToExtensionSet(sql, old, revised, { sessions });
    return;
  }
  const ownRows = `FROM daily_loadouts WHERE ${ofOldSet} AND boot_id = :boot_id`;
  for (const row of sql.all<ProfileDay & ExtensionSetSums>(`SELECT * ${ownRows}`, old)) {
    addToExtensionSet(sql, row, revised, row);
  }
  sql.run(`DELETE ${ownRows}`, old);
}
