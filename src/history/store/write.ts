import type { BootObservation, RequestObservation } from '../../model/observation.js';
import type { RequestCost } from '../cost/pricing.js';
import { joinFormerProject } from './old-profiles.js';
import { markSource } from './positions.js';
import { checkoutKey, checkoutOf, inProject, reserveProjectName } from './projects.js';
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

/** Writes observations in the caller's transaction, and says of each whether it was new. */
export function writeObservations(sql: Sql, observations: PricedObservation[], aliases: Aliases): boolean[] {
  const turns = createTurnWriter(sql, aliases);
  const keptFromMs = removedBeforeMs(sql);
  const projects = new Map<string, string>();

  function withDistinctProject({ observation }: PricedObservation): PricedObservation['observation'] {
    const checkout = checkoutOf(observation);
    if (!checkout) return observation;
    const key = checkoutKey(checkout);
    const project = projects.get(key) ?? reserveProjectName(sql, checkout);
    projects.set(key, project);
    return project === checkout.name ? observation : inProject(observation, project);
  }

  function write(priced: PricedObservation): boolean {
    const { source, sourceKey } = priced.observation;
    if (sourceKey !== undefined && source !== 'transcript') markSource(sql, sourceKey);
    if (keptFromMs !== null && isOnDisk(priced) && timeOf(priced) < keptFromMs) return false;
    const observation = withDistinctProject(priced);
    if (observation.type === 'request') {
      const cost = priced.cost ?? null;
      return observation.isRest ? turns.extend(observation, cost) : turns.write(observation, cost);
    }
    // A boot can move sums to another profile or extension set, so the turns before it are summed first.
    turns.finish();
    joinFormerProject(sql, observation);
    return writeBoot(sql, observation, aliases);
  }

  const areNew = observations.map(write);
  turns.finish();
  return areNew;
}

/** Whether an observation has been counted, as far as can be told without writing. */
export const isStored = (sql: Sql, { observation }: PricedObservation): boolean =>
  observation.type === 'boot' ? isBootStored(sql, observation) : isTurnStored(sql, observation);
