import type { BootObservation, RequestObservation } from '../../model/observation.js';
import type { RequestCost } from '../cost/pricing.js';
import { joinFormerProject } from './old-profiles.js';
import { markSource } from './positions.js';
import { claimKey, claimOf, claimProject, inProject } from './projects.js';
import { removedBeforeMs } from './retention.js';
import type { Sql } from './sql.js';
import { isBootStored, writeBoot, type Aliases } from './write-boot.js';
import { createTurnWriter, isTurnStored } from './write-turns.js';

/** A boot, or a request with its cost. */
export interface PricedObservation {
  observation: BootObservation | RequestObservation;
  cost?: RequestCost | null;
}

/** Whether its source would deliver it again, were it lost. */
export const isOnDisk = ({ observation }: PricedObservation): boolean =>
  observation.source === 'transcript' || observation.source === 'bodies';

const timeOf = ({ observation }: PricedObservation) =>
  Date.parse(observation.type === 'boot' ? observation.boot.time : observation.time);

/** Writes entries in the caller's transaction, and says of each whether it was new. */
export function writeEntries(sql: Sql, entries: PricedObservation[], aliases: Aliases): boolean[] {
  const turns = createTurnWriter(sql, aliases);
  const keptFromMs = removedBeforeMs(sql);
  const projects = new Map<string, string>();

  function placed({ observation }: PricedObservation): PricedObservation['observation'] {
    const claim = claimOf(observation);
    if (!claim) return observation;
    const key = claimKey(claim);
    const project = projects.get(key) ?? claimProject(sql, claim);
    projects.set(key, project);
    return project === claim.name ? observation : inProject(observation, project);
  }

  function write(entry: PricedObservation): boolean {
    const { source, sourceKey } = entry.observation;
    if (sourceKey !== undefined && source !== 'transcript') markSource(sql, sourceKey);
    if (keptFromMs !== null && isOnDisk(entry) && timeOf(entry) < keptFromMs) return false;
    const observation = placed(entry);
    if (observation.type === 'request')
      return (observation.isRest ? turns.extend : turns.write)(observation, entry.cost ?? null);
    // A boot can move a profile or a loadout, so the turns before it are booked first.
    turns.finish();
    joinFormerProject(sql, observation);
    return writeBoot(sql, observation, aliases);
  }

  const areNew = entries.map(write);
  turns.finish();
  return areNew;
}

/** Whether an entry has been counted, as far as can be told without writing. */
export const isStored = (sql: Sql, { observation }: PricedObservation): boolean =>
  observation.type === 'boot' ? isBootStored(sql, observation) : isTurnStored(sql, observation);
