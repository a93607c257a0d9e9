import type { Config } from '../../config/schema.js';
import { profileKey, type Profile } from '../../model/profile.js';
import { createCounters, type Counters } from './counters.js';
import type { Series } from './series.js';

const DAY_MS = 86_400_000;

export const EVICTION_REASONS = ['cap', 'idle'] as const;

/** The gauges of one boot. */
interface Snapshot {
  timeMs: number;
  series: Series[];
}

/** Every series but bootgauge's own hangs on a profile, so a cap on profiles bounds them all. */
export interface ProfileState {
  labels: Profile;
  activeMs: number;
  latest?: Snapshot;
  calibrated?: Snapshot;
  counters: Counters;
  /** Shared by the profiles of one model, and removed with the last of them. */
  ofModel: Counters;
  /** The same for one project and user. */
  ofCaller: Counters;
}

export interface Profiles {
  /** Finds or adds a profile, and makes it the last to be removed. Times must not go back. */
  touch(labels: Profile, timeMs: number): ProfileState;
  isIdle(activeMs: number): boolean;
  /** The series of all profiles, once the idle ones are gone. */
  current(): { count: number; series: Series[] };
}

interface Listeners {
  onAdd: (state: ProfileState) => void;
  onEvict: (reason: (typeof EVICTION_REASONS)[number]) => void;
}

const callerKey = ({ project, user }: Profile) => JSON.stringify([project, user]);

function createShared(now: () => number) {
  const held = new Map<string, { counters: Counters; holders: number }>();
  return {
    hold(key: string): Counters {
      const entry = held.get(key) ?? { counters: createCounters(now), holders: 0 };
      entry.holders += 1;
      held.set(key, entry);
      return entry.counters;
    },
    release(key: string): void {
      const entry = held.get(key);
      if (entry && --entry.holders === 0) held.delete(key);
    },
    series: () => [...held.values()].flatMap(({ counters }) => counters.series()),
  };
}

export function createProfiles(
  { maxProfiles, profileExpiryDays }: Pick<Config, 'maxProfiles' | 'profileExpiryDays'>,
  now: () => number,
  { onAdd, onEvict }: Listeners,
): Profiles {
  // A Map keeps the order of insertion: the idlest profile is the first.
  const states = new Map<string, ProfileState>();
  const models = createShared(now);
  const callers = createShared(now);
  const isIdle = (activeMs: number) => profileExpiryDays > 0 && now() - activeMs > profileExpiryDays * DAY_MS;

  function add(labels: Profile, activeMs: number): ProfileState {
    const shared = { ofModel: models.hold(labels.model), ofCaller: callers.hold(callerKey(labels)) };
    const state = { labels, activeMs, counters: createCounters(now), ...shared };
    onAdd(state);
    return state;
  }

  function prune(): void {
    for (const [key, { labels, activeMs }] of states) {
      if (!isIdle(activeMs) && states.size <= maxProfiles) return;
      states.delete(key);
      models.release(labels.model);
      callers.release(callerKey(labels));
      onEvict(isIdle(activeMs) ? 'idle' : 'cap');
    }
  }

  return {
    touch(labels, timeMs) {
      const key = profileKey(labels);
      const state = states.get(key) ?? add(labels, timeMs);
      state.activeMs = timeMs;
      states.delete(key);
      states.set(key, state);
      prune();
      return state;
    },
    isIdle,
    current() {
      prune();
      const series = [...states.values()].flatMap(({ latest, calibrated, counters }) =>
        [calibrated?.series ?? [], latest?.series ?? [], counters.series()].flat(),
      );
      return { count: states.size, series: series.concat(models.series(), callers.series()) };
    },
  };
}
