import type { BootObservation } from '../../model/observation.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { mergeBoots } from '../merge/merge.js';
import { isOutdated } from '../merge/rank.js';
import { bootOfRecord, bootRecordOf, type BootRecord, type TurnRecord } from '../merge/records.js';
import { hasRandomId, MAX_TIME_GAP_MS, sameRequestAmong, type RequestMarks } from '../merge/same-request.js';
import type { StoredBoot } from './boot-body.js';
import { bootsWhere, replaceBoots, type SavedBoot } from './boot-table.js';
import { candidatesFor } from './candidates.js';
import { correctedBoot } from './corrections.js';
import { bootKnownAs } from './extension-sets.js';
import { contentDigestOf } from './fingerprint.js';
import type { Sql } from './sql.js';

// Merges a reported boot with what the history has of the same request.

/** What became of a reported boot. */
export interface MergedBoot {
  type: 'boot';
  isNew: boolean;
  /** Whether a live counter had it before this report. */
  wasCounted: boolean;
  /** Whether the report gave a stored boot other components or totals. */
  isRevised: boolean;
  /** The boot as the history now has it. */
  stored: StoredBoot;
}

function marksOf({ content, ...record }: BootRecord): RequestMarks {
  const total = content.boot.claude_total ?? 0;
  return { ...record, agent_id: '', status: 200, context_tokens: total, input_total: total };
}

/** Schema 1 kept no reply ids. Such a boot is known by its session and agent, and by its size or its time. */
function findWithoutReply(sql: Sql, report: BootRecord): SavedBoot[] {
  if (report.proxy !== null) return [];
  const source = report.bodies === null ? 'transcript' : 'bodies';
  const { session, time_ms } = report;
  const ofAgent = bootsWhere(
    sql,
    `boots.session = :session AND +reply IS NULL AND ${source} IS NULL ORDER BY abs(boots.time_ms - :time_ms)`,
    { session, time_ms },
  ).filter(({ agent }) => (agent === MAIN_AGENT) === (report.agent === MAIN_AGENT));
  const found =
    ofAgent.find(({ content }) => content.boot.claude_total === report.content.boot.claude_total) ??
    ofAgent.find((boot) => Math.abs(boot.time_ms - time_ms) < MAX_TIME_GAP_MS);
  return found ? [found] : [];
}

/** The stored boots of the same request. One with the report's own id comes first. */
function findStored(sql: Sql, observation: BootObservation, report: BootRecord): SavedBoot[] {
  const marks = marksOf(report);
  const rows = sameRequestAmong(marks, candidatesFor(sql, 'boot', marks), hasRandomId(observation));
  const matches = rows.flatMap(({ id }) => bootsWhere(sql, 'boot_replies.id = :id', { id }));
  // A retry has another reply than its first attempt, but the same id.
  const named = bootKnownAs(sql, observation.boot.id);
  if (!named) return matches.length > 0 ? matches : findWithoutReply(sql, report);
  const others = matches.filter(({ boot_id }) => boot_id !== named.boot_id);
  return [...bootsWhere(sql, 'boot_id = :boot_id', named), ...others];
}

function mergeWithStored(sql: Sql, observation: BootObservation) {
  const report = bootRecordOf(observation);
  const old = findStored(sql, observation, report);
  const record = old.map((boot) => correctedBoot(sql, boot, report)).reduce(mergeBoots, report);
  const [first] = old;
  const result: MergedBoot = {
    type: 'boot',
    isNew: !first,
    wasCounted: old.some(({ is_past }) => !is_past),
    isRevised:
      first !== undefined && contentDigestOf(first.content.boot) !== contentDigestOf(record.content.boot),
    // An id that is stored may have been printed, so it never changes.
    stored: bootOfRecord(record, first?.boot_id ?? observation.boot.id),
  };
  return { old, record, result };
}

/** What writing the boot would give, for a store that cannot be written now. */
export const previewBoot = (sql: Sql, observation: BootObservation): MergedBoot =>
  mergeWithStored(sql, observation).result;

export function writeBoot(sql: Sql, observation: BootObservation): MergedBoot {
  const { old, record, result } = mergeWithStored(sql, observation);
  const { id } = result.stored.boot;
  const aliases = [observation.boot.id, ...old.map(({ boot_id }) => boot_id)].filter((one) => one !== id);
  replaceBoots(sql, old, { id, aliases, record });
  return result;
}

/**
 * The boot that schema 2 made of a request which, read again, is a later turn: the first of a file that begins in the
 * middle of a conversation. A true boot is reported before its turn, and is no longer outdated by then.
 */
export function falseBootsOf(sql: Sql, turn: TurnRecord): SavedBoot[] {
  const boots = bootsWhere(
    sql,
    `boots.session = :session AND transcript = :transcript AND proxy IS NULL AND bodies IS NULL
     AND boot_id IS NOT :boot_id`,
    turn,
  );
  return boots.filter(({ rank }) => isOutdated(rank));
}
