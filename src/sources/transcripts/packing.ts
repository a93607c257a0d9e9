import type { RequestSeen } from '../../model/observation.js';
import type { Seen } from './file.js';

// Observations cross to the main thread as JSON, which is quicker than a structured clone of many small objects.

/** Half of a request's bytes, and the same for a whole conversation. */
const REPEATED = ['profile', 'repository', 'bootTokens', 'bootId', 'sessionId'] as const;
/** None of those fields can be a number. */
const AS_BEFORE = 0;

type Repeated = Partial<Record<(typeof REPEATED)[number], unknown>>;

/** Gives each observation's JSON at once, so that its objects need not outlive a collection. */
export function createPacker(): (seen: Seen) => string {
  let last: RequestSeen | undefined;
  return (seen) => {
    if (seen.type === 'boot') return JSON.stringify(seen);
    const packed: Repeated = { ...seen };
    for (const key of REPEATED)
      if (seen[key] !== undefined && seen[key] === last?.[key]) packed[key] = AS_BEFORE;
    last = seen;
    return JSON.stringify(packed);
  };
}

/** Takes all that one packer gave, with commas between. */
export function unpack(texts: string): Seen[] {
  const all = JSON.parse(`[${texts}]`) as Seen[];
  let last: Repeated = {};
  for (const seen of all) {
    if (seen.type === 'boot') continue;
    const packed: Repeated = seen;
    for (const key of REPEATED) if (packed[key] === AS_BEFORE) packed[key] = last[key];
    last = packed;
  }
  return all;
}
