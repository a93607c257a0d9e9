import type { Fidelity } from '../../model/boot.js';
import type { Provenance } from '../../model/observation.js';

// Several sources can report one request, and one source can report it again. The rank of a report says how far to
// trust it. It is one number, which is stored: first the report's level, and within a level its revision.

/** Revisions are byte offsets in a file, and stay below this. */
const LEVEL_STEP = 2 ** 40;

/** A fork's copy of a reply, which has lost the session, agent or request that the reply belongs to. */
const COPY_LEVEL = 0;
/** What schema 2 made of a transcript. Reading that transcript again corrects it. */
const OUTDATED_LEVEL = 1;
const FIRST_ORIGINAL_LEVEL = 2;

export const FIDELITY_ORDER: readonly Fidelity[] = ['partial', 'rebuilt', 'exact'];

/** Only the proxy sees a request's headers, and only the bodies and the proxy see all of every request. */
const SOURCE_ORDER = ['transcript', 'bodies', 'proxy'] as const;

export type RecordSource = (typeof SOURCE_ORDER)[number];

export const recordSourceOf = ({ source }: Provenance): RecordSource =>
  source === 'transcript' || source === 'bodies' ? source : 'proxy';

export function rankOf(provenance: Provenance, fidelity: Fidelity, revision = 0): number {
  const originalLevel =
    FIRST_ORIGINAL_LEVEL +
    FIDELITY_ORDER.indexOf(fidelity) * SOURCE_ORDER.length +
    SOURCE_ORDER.indexOf(recordSourceOf(provenance));
  // Revision 0 is left to the rows that were stored before there were ranks.
  return (provenance.isCopy ? COPY_LEVEL : originalLevel) * LEVEL_STEP + revision + 1;
}

export const levelOf = (rank: number): number => Math.floor(rank / LEVEL_STEP);

/** Orders copies, outdated reports and all others, whatever their source and fidelity. */
export const standingOf = (rank: number): number => Math.min(levelOf(rank), FIRST_ORIGINAL_LEVEL);

export const isCopy = (rank: number): boolean => levelOf(rank) === COPY_LEVEL;

export const isOutdated = (rank: number): boolean => levelOf(rank) === OUTDATED_LEVEL;

/** Whether the report was stored by schema 1 or 2, from any source. */
export const isFromOldSchema = (rank: number): boolean => rank % LEVEL_STEP === 0;
