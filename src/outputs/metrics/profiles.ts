import type { Config } from '../../config/schema.js';
import type { Boot } from '../../model/boot.js';
import { profileKey, type Profile } from '../../model/profile.js';
import { createCounters, type Counters } from './counters.js';
import type { Series } from './series.js';

const DAY_MS = 86_400_000;

export const EVICTION_REASONS = ['cap', 'idle'] as const;

/** The gauges of one boot. */
interface BootGauges {
  timeMs: number;
  series: Series[];
}

/** The series of one profile. Every series but bootgauge's own belongs to one, so a cap on profiles bounds them all. */
export interface ProfileState {
  labels: Profile;
  activeMs: number;
  latest?: BootGauges & { boot: Boot };
  calibrated?: BootGauges;
  counters: Counters;
  /** Shared by the profiles of one model, and removed with the last of them. */
  ofModel: Counters;
  /** Shared in the same way by the profiles of one project and user. */
  ofCaller: Counters;
  /** Shared in the same way by the profiles of one user: the latest reading of each window of a subscription. */
  quotas: Map<string, { series: Series; untilMs: number }>;
}

export interface Profiles {
  /** Finds or adds a profile, and notes that it was active at this time. */
  touch(labels: Profile, timeMs: number): ProfileState;
  isIdle(activeMs: number): boolean;
  /** The series of all profiles, once the idle ones are gone. */
  current(): { count: number; series: Series[] };
}

interface ProfileListeners {
  onAdd: (state: ProfileState) => void;
  onEvict: (reason: (typeof EVICTION_REASONS)[number]) => void;
}

const callerKey = ({ project, user }: Profile) => JSON.stringify([project, user]);

/** State that several profiles hold, and that goes with the last of them. */
function createShared<State>(create: () => State) {
  const held = new Map<string, { state: State; holders: number }>();
  return {
    hold(key: string): State {
      const shared = held.get(key) ?? { state: create(), holders: 0 };
      shared.holders += 1;
      held.set(key, shared);
      return shared.state;
    },
    release(key: string): void {
      const shared = held.get(key);
      if (!shared) return;
      shared.holders -= 1;
      if (shared.holders === 0) held.delete(key);
    },
    all: () => [...held.values()].map(({ state }) => state),
  };
}

export function createProfiles(
  { maxProfiles, profileExpiryDays }: Pick<Config, 'maxProfiles' | 'profileExpiryDays'>,
  now: () => number,
  { onAdd, onEvict }: ProfileListeners,
): Profiles {
  // In the order of their last use, which decides between two that were active at the same time.
  const states = new Map<string, ProfileState>();
  const models = createShared(() => createCounters(now));
  const callers = createShared(() => createCounters(now));
  const users = createShared((): ProfileState['quotas'] => new Map());
  const isIdle = (activeMs: number) => profileExpiryDays > 0 && now() - activeMs > profileExpiryDays * DAY_MS;

  function add(labels: Profile, activeMs: number): ProfileState {
    const state = {
      labels,
      activeMs,
      counters: createCounters(now),
      quotas: users.hold(labels.user),
      ofModel: models.hold(labels.model),
      ofCaller: callers.hold(callerKey(labels)),
    };
    onAdd(state);
    return state;
  }

  function evict({ labels, activeMs }: ProfileState): void {
    states.delete(profileKey(labels));
    models.release(labels.model);
    callers.release(callerKey(labels));
    users.release(labels.user);
    onEvict(isIdle(activeMs) ? 'idle' : 'cap');
  }

  return {
    touch(labels, timeMs) {
      const key = profileKey(labels);
      const state = states.get(key) ?? add(labels, timeMs);
      state.activeMs = Math.max(state.activeMs, timeMs);
      states.delete(key);
      states.set(key, state);
      if (states.size > maxProfiles)
        evict([...states.values()].reduce((idlest, one) => (one.activeMs < idlest.activeMs ? one : idlest)));
      return state;
    },
    isIdle,
    current() {
      for (const state of states.values()) if (isIdle(state.activeMs)) evict(state);
      const series = [
        ...[...states.values()].flatMap(({ latest, calibrated, counters }) => [
          calibrated?.series ?? [],
          latest?.series ?? [],
          counters.series(),
        ]),
        ...[...models.all(), ...callers.all()].map((counters) => counters.series()),
        ...users
          .all()
          .map((quotas) =>
            [...quotas.values()].filter(({ untilMs }) => untilMs > now()).map(({ series }) => series),
          ),
      ];
      return { count: states.size, series: series.flat() };
    },
  };
}
