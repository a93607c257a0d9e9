import { UNKNOWN } from '../../model/profile.js';
import { atStoredPrice, haveSameTokens, scaledTo } from '../merge/price.js';
import { isCopy, isFromOldSchema, isOutdated } from '../merge/rank.js';
import type { BootRecord, RecordBase, TurnRecord } from '../merge/records.js';
import { hasOldSums } from './old-sums.js';
import type { Sql } from './sql.js';

// After the upgrade to schema 3 the transcripts are read again. Merging alone would keep some of what schema 2 got
// wrong, since a doubled call looks like a fuller account. So an old row is corrected here, before it is merged.

/**
 * The factors by which schema 2's listed prices were too low: for a regional endpoint, for GovCloud and for fast mode
 * on the older models. An old price that differs in any other way is the user's own, and stays.
 */
const MISSED_PREMIUMS = [1, 1.1, 1.2, 1.2 / 1.1].flatMap((place) => [place, place * 3]);

const isRereading = (report: RecordBase, stored: RecordBase) =>
  isFromOldSchema(stored.rank) && report.transcript !== null && !isCopy(report.rank);

/** The proxy's row outranks a transcript, but a project that it named after a folder is named as we do today. */
function withProject<Stored extends RecordBase>(sql: Sql, stored: Stored, report: RecordBase): Stored {
  const { project, user, session } = stored;
  // The sums of schema 1 cannot follow a single turn or boot to another project.
  if (report.project === project || report.project === UNKNOWN || hasOldSums(sql, session)) return stored;
  const checkouts = sql.all('SELECT day FROM repositories WHERE user = :user AND project = :project', {
    user,
    project,
  });
  return project === UNKNOWN || checkouts.length > 0 ? { ...stored, project: report.project } : stored;
}

function withPremiums(stored: TurnRecord, report: TurnRecord): TurnRecord {
  if (!stored.cost_usd || !report.cost_usd || !haveSameTokens(stored, report)) return stored;
  const factor = report.cost_usd / stored.cost_usd;
  const wasListed = MISSED_PREMIUMS.some((missed) => Math.abs(factor - missed) < 1e-6);
  return wasListed ? scaledTo(stored, report.cost_usd) : stored;
}

export function correctedTurn(sql: Sql, stored: TurnRecord, report: TurnRecord): TurnRecord {
  if (!isRereading(report, stored)) return stored;
  const repriced = withPremiums(stored, report);
  if (!isOutdated(stored.rank)) return withProject(sql, repriced, report);
  // The row was made from this transcript, so all that is kept is its price and who has counted it.
  const { proxy, bodies, is_past, in_old_sums } = stored;
  return { ...atStoredPrice(report, repriced), proxy, bodies, is_past, in_old_sums };
}

export function correctedBoot(sql: Sql, stored: BootRecord, report: BootRecord): BootRecord {
  // Schema 1 kept no reply ids.
  const boot = { ...stored, reply: stored.reply ?? report.reply };
  return isRereading(report, boot) && !isOutdated(boot.rank) ? withProject(sql, boot, report) : boot;
}
