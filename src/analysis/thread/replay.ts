import { createRecent } from '../../base/recent.js';
import type { Observation } from '../../model/observation.js';
import { profileKey } from '../../model/profile.js';

const REMEMBERED_BOOTS = 2000;

/**
 * After a crash, the next thread analyses the open exchanges again, and reports their boots under new ids. This
 * gives such a boot its first id back and marks it as a retry, so that it counts once. `thread` numbers the thread
 * that an observation came from.
 */
export function createReplayFilter(): (observation: Observation, thread: number) => Observation {
  const reported = createRecent<{ id: string; thread: number }>(REMEMBERED_BOOTS);
  const firstIds = createRecent<string>(REMEMBERED_BOOTS);
  return (observation, thread) => {
    if (observation.type === 'request' && observation.bootId !== null)
      return { ...observation, bootId: firstIds.get(observation.bootId) ?? observation.bootId };
    if (observation.type !== 'boot') return observation;

    const { id, time, session_id, profile } = observation.boot;
    const key = [time, session_id, profileKey(profile)].join(' ');
    const earlier = reported.get(key);
    if (earlier && earlier.thread !== thread) firstIds.set(id, earlier.id);
    else reported.set(key, { id, thread });

    const firstId = firstIds.get(id);
    if (firstId === undefined) return observation;
    return { ...observation, retry: true, boot: { ...observation.boot, id: firstId } };
  };
}
