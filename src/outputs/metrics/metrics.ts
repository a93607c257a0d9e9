import { DROP_REASONS } from '../../base/errors.js';
import { ERROR_REASONS, type Trouble } from '../../base/trouble.js';
import { VERSION } from '../../base/version.js';
import type { Config } from '../../config/schema.js';
import type { Pricing } from '../../history/cost/pricing.js';
import { profileOfRecord } from '../../history/merge/records.js';
import type { StoredBoot } from '../../history/store/boot-body.js';
import type { MergedTurn } from '../../history/store/write-turns.js';
import { bootComponents } from '../../model/boot.js';
import { withMissing } from '../../model/diff/comparable.js';
import type { BootObservation, RequestObservation } from '../../model/observation.js';
import { profileKey, type Profile } from '../../model/profile.js';
import { bootGauges } from './boot-gauges.js';
import { createCounters, type Counters } from './counters.js';
import { createIncreases } from './increase.js';
import { profileLabels } from './labels.js';
import { createProfiles, EVICTION_REASONS, type ProfileState } from './profiles.js';
import { gauge, type Series } from './series.js';
import { countCost, countTurn, noteProxyReadings, startTraffic } from './traffic.js';

const EXPORT_RESULTS = ['success', 'failure'] as const;
const CAL_SOURCES = ['auto', 'none'] as const;

/** The state behind both routes, /metrics and OTLP. */
export interface Metrics {
  /** Brings back the gauges of stored boots, given in any order. Call it before anything else. */
  restore(stored: StoredBoot[]): void;
  boot(observation: BootObservation): void;
  /** Takes a report of a request, and the turn that the history has merged it into. */
  request(observation: RequestObservation, merged: MergedTurn): void;
  trouble(trouble: Trouble): void;
  exported(result: (typeof EXPORT_RESULTS)[number]): void;
  collect(): Series[];
}

function startOwnCounters(now: () => number): Counters {
  const own = createCounters(now);
  for (const reason of DROP_REASONS) own.add('bootgauge_dropped_total', { reason }, 0);
  for (const reason of ERROR_REASONS) own.add('bootgauge_errors_total', { reason }, 0);
  for (const reason of EVICTION_REASONS) own.add('bootgauge_evicted_profiles_total', { reason }, 0);
  for (const result of EXPORT_RESULTS) own.add('bootgauge_exports_total', { result }, 0);
  own.add('bootgauge_unrecognised_tokens_total', {}, 0);
  own.observe('bootgauge_analysis_duration_seconds', {});
  return own;
}

/** Prometheus stores a histogram as its buckets, its sum and its count. */
const storedCount = ({ value }: Series) => (typeof value === 'number' ? 1 : value.buckets.counts.length + 2);

/** Orders stored boots by their profile's latest boot, so that all of a profile is restored or none of it. */
function idlestFirst(stored: StoredBoot[], nowMs: number) {
  const byTime = stored.toSorted((a, b) => Date.parse(a.boot.time) - Date.parse(b.boot.time));
  const latestMs = new Map(byTime.map(({ boot }) => [profileKey(boot.profile), Date.parse(boot.time)]));
  return stored
    .map((storedBoot) => ({
      storedBoot,
      activeMs: Math.min(latestMs.get(profileKey(storedBoot.boot.profile)) ?? 0, nowMs),
    }))
    .sort((a, b) => a.activeMs - b.activeMs);
}

export function createMetrics(config: Config, pricing: Pricing, now = Date.now): Metrics {
  const startMs = now();
  const own = startOwnCounters(now);
  const profiles = createProfiles(config, now, {
    onAdd: startTraffic,
    onEvict: (reason) => own.add('bootgauge_evicted_profiles_total', { reason }),
  });
  const increaseOf = createIncreases();
  const stateOf = (profile: Profile, timeMs: number) =>
    profiles.touch(profileLabels(profile, config), timeMs);

  /** Sets a profile's gauges from a boot unless it has a later one, and starts its counters at 0. */
  function show(storedBoot: StoredBoot, activeMs: number): ProfileState {
    const state = stateOf(storedBoot.boot.profile, activeMs);
    const boot = state.latest ? withMissing(storedBoot.boot, state.latest.boot) : storedBoot.boot;
    const { raw, calibrated } = bootGauges({ ...storedBoot, boot }, state.labels, pricing, config);
    // Replies end in any order, and a watched folder may hold old ones.
    const timeMs = Date.parse(boot.time);
    const isNewer = (shown?: { timeMs: number }) => !shown || timeMs >= shown.timeMs;
    if (isNewer(state.latest)) state.latest = { timeMs, series: raw, boot };
    if (calibrated && isNewer(state.calibrated)) state.calibrated = { timeMs, series: calibrated };

    for (const source of CAL_SOURCES) {
      state.counters.add('claude_boot_captures_total', { ...state.labels, cal_source: source }, 0);
    }
    if (pricing.bootCost(storedBoot)) {
      const bootUsd = Object.fromEntries(bootComponents(boot).map(({ category }) => [category, 0]));
      countCost(state, { totalUsd: 0, bootUsd });
    }
    return state;
  }

  return {
    restore(stored) {
      for (const { storedBoot, activeMs } of idlestFirst(stored, now())) {
        if (!profiles.isIdle(activeMs)) show(storedBoot, activeMs);
      }
    },
    boot(observation) {
      if (observation.isPast) {
        const activeMs = Math.min(Date.parse(observation.boot.time), now());
        if (!profiles.isIdle(activeMs)) show(observation, activeMs);
        return;
      }
      const { counters, labels } = show(observation, now());
      own.observe('bootgauge_analysis_duration_seconds', {}, observation.analysisSeconds);
      if (observation.retry) return;
      counters.add('claude_boot_captures_total', { ...labels, cal_source: observation.boot.cal_source });
      own.add('bootgauge_unrecognised_tokens_total', {}, observation.boot.unrecognised_tokens);
    },
    request(observation, merged) {
      if (observation.isPast) return;
      const state = stateOf(profileOfRecord(merged.turn), now());
      countTurn(state, merged.turn, increaseOf(merged), config);
      noteProxyReadings(state, observation, config);
    },
    trouble: ({ type, reason }) =>
      own.add(type === 'drop' ? 'bootgauge_dropped_total' : 'bootgauge_errors_total', { reason }),
    exported: (result) => own.add('bootgauge_exports_total', { result }),
    collect() {
      const current = profiles.current();
      const series = current.series.concat(
        own.series(),
        gauge('bootgauge_build_info', { version: VERSION, node_version: process.versions.node }, 1),
        gauge('bootgauge_start_time_seconds', {}, startMs / 1000),
        gauge('bootgauge_profiles', {}, current.count),
        gauge('bootgauge_resident_memory_bytes', {}, process.memoryUsage.rss()),
      );
      const countWithItself = series.reduce((sum, one) => sum + storedCount(one), 1);
      return series.concat(gauge('bootgauge_series', {}, countWithItself));
    },
  };
}
