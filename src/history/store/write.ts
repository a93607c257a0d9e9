import type { BootSeen, RequestSeen } from '../../model/observation.js';
import type { RequestCost } from '../cost/pricing.js';
import { joinFormerProject } from './old-profiles.js';
import { markSource } from './positions.js';
import { claimKey, claimOf, claimProject, inProject } from './projects.js';
import { removedBeforeMs } from './retention.js';
import type { Sql } from './sql.js';
import { isBootStored, writeBoot, type Aliases } from './write-boot.js';
import { createTurnWriter, isTurnStored } from './write-turns.js';

/** A boot, or a request with its cost. */
export interface Entry {
  seen: BootSeen | RequestSeen;
  cost?: RequestCost | null;
}

/** Whether its source would deliver it again, were it lost. */
export const isOnDisk = ({ seen }: Entry): boolean =>
  seen.source === 'transcript' || seen.source === 'bodies';

const timeOf = ({ seen }: Entry) => Date.parse(seen.type === 'boot' ? seen.boot.time : seen.time);

/** Writes entries in the caller's transaction, and says of each whether it was new. */
export function writeEntries(sql: Sql, entries: Entry[], aliases: Aliases): boolean[] {
  const turns = createTurnWriter(sql, aliases);
  const keptFromMs = removedBeforeMs(sql);
  const projects = new Map<string, string>();

  function placed({ seen }: Entry): Entry['seen'] {
    const claim = claimOf(seen);
    if (!claim) return seen;
    const key = claimKey(claim);
    const project = projects.get(key) ?? claimProject(sql, claim);
    projects.set(key, project);
    return project === claim.name ? seen : inProject(seen, project);
  }

  function write(entry: Entry): boolean {
    const { source, sourceKey } = entry.seen;
    if (sourceKey !== undefined && source !== 'transcript') markSource(sql, sourceKey);
    if (keptFromMs !== null && isOnDisk(entry) && timeOf(entry) < keptFromMs) return false;
    const seen = placed(entry);
    if (seen.type === 'request') return (seen.isRest ? turns.extend : turns.write)(seen, entry.cost ?? null);
    // A boot can move a profile or a loadout, so the turns before it are booked first.
    turns.finish();
    joinFormerProject(sql, seen);
    return writeBoot(sql, seen, aliases);
  }

  const areNew = entries.map(write);
  turns.finish();
  return areNew;
}

/** Whether an entry has been counted, as far as can be told without writing. */
export const isStored = (sql: Sql, { seen }: Entry): boolean =>
  seen.type === 'boot' ? isBootStored(sql, seen) : isTurnStored(sql, seen);
