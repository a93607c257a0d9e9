import type { Day } from '../../base/day.js';
import { bootOfRecord, profileOfRecord, type BootRecord, type RecordBase } from '../merge/records.js';
import { loadBody, saveBody } from './boot-body.js';
import {
  addToExtensionSet,
  chargeExtensionSet,
  chargesOfBoot,
  tidyExtensionSet,
  type BootReference,
  type ExtensionSetDay,
} from './extension-sets.js';
import { fingerprintsOf } from './fingerprint.js';
import type { Parameters, Sql } from './sql.js';
import { addUsage, profileIdOf } from './sums.js';

// Reads and writes boots. A boot has a row in `boots`, for readers, and one in `boot_replies`, for merging. As with
// turns, every change takes the old boots out of the daily sums and puts the new one in.

export type SavedBoot = BootRecord & BootReference & { profile_id: number };

type BootRow = Omit<RecordBase, 'project' | 'user' | 'agent' | 'entrypoint' | 'model'> &
  BootReference & { profile_id: number; content_rank: number; body: string };

type BootOfDay = BootReference & { day: Day; profile_id: number };

const BOOTS = 'boots JOIN boot_replies ON boot_id = boots.id';
const REFERENCE = 'boot_id, boots.time_ms AS boot_ms, loadout, day, profile_id';

export function bootsWhere(sql: Sql, condition: string, parameters: Parameters): SavedBoot[] {
  const rows = sql.all<BootRow>(
    `SELECT ${REFERENCE}, boots.time_ms, boots.session, reply, proxy, bodies, transcript, request_key, rank,
       content_rank, is_past, body FROM ${BOOTS} WHERE ${condition}`,
    parameters,
  );
  return rows.map(({ body, ...row }) => {
    const content = loadBody(sql, body);
    return { ...row, ...content.boot.profile, session_id: content.boot.session_id, content };
  });
}

/** The first two boots of an agent in a session. It boots again after `/compact`, and at each launch of a subagent. */
const firstBootsOf = (sql: Sql, { session, agent }: BootRecord) =>
  sql.all<BootOfDay>(
    `SELECT ${REFERENCE} FROM ${BOOTS} CROSS JOIN profiles ON profiles.id = profile_id
     WHERE boots.session = :session AND agent = :agent ORDER BY boots.time_ms, loadout, boot_id LIMIT 2`,
    { session, agent },
  );

/**
 * Adds a stored boot to the sums, or with a `sign` of -1 takes it out, together with what its turns paid for its
 * extension set. Gives the days on which that set's sums changed.
 */
function addBoot(sql: Sql, boot: SavedBoot, sign: number): ExtensionSetDay[] {
  const { session, day, profile_id, loadout } = boot;
  addUsage(sql, { session, day, profile_id }, profileOfRecord(boot), { boots: sign });

  // A session counts for the set that its agent first booted with.
  const [first, second] = firstBootsOf(sql, boot);
  const isFirst = first?.boot_id === boot.boot_id;
  addToExtensionSet(sql, boot, boot, { sessions: isFirst ? sign : 0 });
  if (isFirst && second) addToExtensionSet(sql, second, second, { sessions: -sign });

  const charges = chargesOfBoot(sql, boot.boot_id);
  for (const charge of charges) chargeExtensionSet(sql, boot, charge, sign);
  return [boot, ...charges].map((one) => ({ day: one.day, profile_id: one.profile_id, loadout }));
}

function remove(sql: Sql, boot: SavedBoot): ExtensionSetDay[] {
  const changedSets = addBoot(sql, boot, -1);
  const { boot_id } = boot;
  sql.run('DELETE FROM boots WHERE id = :boot_id', { boot_id });
  sql.run('DELETE FROM boot_replies WHERE boot_id = :boot_id', { boot_id });
  return changedSets;
}

function insert(sql: Sql, boot_id: string, record: BootRecord): void {
  const stored = bootOfRecord(record, boot_id);
  const { setup, extensionSet } = fingerprintsOf(stored.boot);
  const { content, ...fields } = record;
  const row = {
    ...fields,
    boot_id,
    boot_ms: record.time_ms,
    profile_id: profileIdOf(sql, stored.boot.profile),
    setup,
    loadout: extensionSet,
    calibrated: Number(content.boot.cal_source !== 'none'),
    input_total: content.boot.claude_total ?? 0,
    body: saveBody(sql, stored, record.day),
  };
  sql.run(
    'INSERT INTO boots VALUES (:boot_id, :time_ms, :profile_id, :session, :setup, :loadout, :calibrated, :body)',
    row,
  );
  sql.run(
    `INSERT INTO boot_replies VALUES (NULL, :boot_id, :time_ms, :reply, :proxy, :bodies, :transcript, :is_past,
       :session, :input_total, :request_key, :rank, :content_rank, :day)`,
    row,
  );
  addBoot(sql, { ...row, content }, 1);
}

/** The boot to store under `id`. Turns may know it by any of its `aliases`. */
interface Replacement {
  id: string;
  aliases: string[];
  record: BootRecord;
}

/** Puts a boot, or nothing, in the place of the boots `old`, which may be none. */
export function replaceBoots(sql: Sql, old: SavedBoot[], replacement?: Replacement): void {
  const changedSets = old.flatMap((boot) => remove(sql, boot));
  if (replacement) {
    const { id, aliases, record } = replacement;
    for (const alias of aliases) {
      sql.run('UPDATE boot_aliases SET boot_id = :id WHERE boot_id = :alias', { id, alias });
      sql.run('INSERT OR REPLACE INTO boot_aliases VALUES (:alias, :id)', { id, alias });
    }
    insert(sql, id, record);
  } else {
    for (const { boot_id } of old) sql.run('DELETE FROM boot_aliases WHERE boot_id = :boot_id', { boot_id });
  }
  for (const set of changedSets) tidyExtensionSet(sql, set);
}
