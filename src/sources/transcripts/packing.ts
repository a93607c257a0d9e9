import type { RequestObservation } from '../../model/observation.js';
import type { TranscriptObservation } from './file.js';

// Observations cross to the main thread as JSON, which is quicker than a structured clone of many small objects.

/** Half of a request's bytes, and the same for a whole conversation. */
const REPEATED = ['profile', 'repository', 'bootTokens', 'bootId', 'sessionId'] as const;
/** None of those fields can be a number. */
const AS_BEFORE = 0;

type Repeated = Partial<Record<(typeof REPEATED)[number], unknown>>;

/** Gives each observation's JSON at once, so that its objects need not outlive a collection. */
export function createPacker(): (observation: TranscriptObservation) => string {
  let last: RequestObservation | undefined;
  return (observation) => {
    if (observation.type === 'boot') return JSON.stringify(observation);
    const packed: Repeated = { ...observation };
    for (const key of REPEATED)
      if (observation[key] !== undefined && observation[key] === last?.[key]) packed[key] = AS_BEFORE;
    last = observation;
    return JSON.stringify(packed);
  };
}

/** Takes all that one packer gave, with commas between. */
export function unpack(texts: string): TranscriptObservation[] {
  const all = JSON.parse(`[${texts}]`) as TranscriptObservation[];
  let last: Repeated = {};
  for (const observation of all) {
    if (observation.type === 'boot') continue;
    const packed: Repeated = observation;
    for (const key of REPEATED) if (packed[key] === AS_BEFORE) packed[key] = last[key];
    last = packed;
  }
  return all;
}
