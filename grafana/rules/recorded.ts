import type { MetricName } from '../../src/outputs/metrics/catalogue.js';
import {
  bySource,
  DAY_SECONDS,
  LIVE,
  newestBy,
  NOT_FOLDED,
  notSuperseded,
  PROFILE,
  selector,
  SETUP,
  type Select,
} from '../promql.js';

// The newest boot of each profile, and what the rules remember of it.

export interface Recording {
  record: string;
  expr: string;
  labels?: Record<string, string>;
}

/** Rules keep the installations of a cluster apart. Outside Kubernetes there is no such label. */
export const KEY = `namespace, ${PROFILE}`;
export const SETUP_KEY = `namespace, ${SETUP}`;
export const ON = `on (${KEY})`;

export const BOOT_TIME = 'profile:claude_boot_timestamp_seconds:max';
export const SIZE = 'profile:claude_boot_qwen_tokens:newest';
export const LARGE = 'source:claude_boot_component_qwen_tokens:large';
export const RATIO = 'profile:claude_boot_calibration_ratio:newest';
export const RATIO_SAMPLED = 'profile:claude_boot_calibration_ratio:sampled';
export const ESTIMATE_ERROR = 'profile:claude_boot_estimate_error_ratio:newest';

/** A set-up's boot when it starts to report, in all and by source: where "What grew?" has no earlier one. */
export const ARRIVED = 'profile:claude_boot_qwen_tokens:arrived';
export const ARRIVED_SOURCES = 'source:claude_boot_component_qwen_tokens:arrived';

export const KEPT = {
  bootTime: 'profile:claude_boot_timestamp_seconds:kept',
  release: 'release:claude_boot_timestamp_seconds:kept',
  size: 'profile:claude_boot_qwen_tokens:kept',
  large: 'source:claude_boot_component_qwen_tokens:kept',
  tokens: 'profile:claude_boot_tokens:kept',
  windowRatio: 'profile:claude_boot_context_window_ratio:kept',
  unrecognised: 'profile:claude_boot_unrecognised_tokens:kept',
  ratio: 'profile:claude_boot_calibration_ratio:kept',
  estimateError: 'profile:claude_boot_estimate_error_ratio:kept',
};

/** A figure of deploy/prometheus/rules/thresholds.yaml. */
export const threshold = (name: string): string => `scalar(max(bootgauge:${name}:threshold))`;

/**
 * Records a value when it changes, and otherwise every six hours. So it is cheap to find weeks later:
 * while a laptop sleeps, the alerts go on reading what it last reported.
 */
export const keep = (record: string, expr: string): Recording => ({
  record,
  expr: `(${expr}) unless (${expr}) == last_over_time(${record}[6h])`,
});

/** The last value that `keep` recorded. */
export const kept = (series: string, range = '[14d]'): string => `last_over_time(${series}${range})`;

/**
 * Only the boot that this evaluation began with. An older one, on another replica, must not pass for a change.
 * A newer one, from a scrape that is stored between two rules, must not be mixed with it.
 */
const current: Select = (metric, ...matchers) =>
  metric === 'claude_boot_timestamp_seconds'
    ? `(${selector(metric, LIVE)} == ${ON} group_left () ${BOOT_TIME})`
    : selector(metric, ...matchers);

/** A gauge of each profile's newest boot. */
export const latest = (metric: MetricName, ...matchers: string[]): string =>
  newestBy(KEY)(current, metric, ...matchers);

const withAge: Select = (metric) =>
  metric === 'claude_boot_info' ? `(count_over_time(${metric}[6m]) and ${metric})` : current(metric);

/** The client release of each profile's newest boot. Over OTLP the one before lingers, with more samples. */
export const RELEASE = `group by (${KEY}, client_version) (bottomk by (${KEY}) (1, ${newestBy(KEY)(withAge, 'claude_boot_info')}))`;

/** The client release of each profile's last known boot, with that boot's time. */
export const LAST_RELEASE = `topk by (${KEY}) (1, ${kept(KEPT.release)})`;

/** Profiles with one boot, reported for a day or more: `keep` records every six hours, so five samples span a day. */
const openedOnce = `(changes(${KEPT.bootTime}[7d]) == 0 and count_over_time(${KEPT.bootTime}[7d]) > 4)`;

/**
 * An alert about a project that nobody opens helps no one, but a weekend must not end it. A profile is in use
 * for a week after its last boot, or for a day of reporting if that was its only one.
 */
export const IN_USE = `${ON} (time() - ${kept(KEPT.bootTime, '[7d]')} < ${7 * DAY_SECONDS} unless ${openedOnce})`;

const times = selector('claude_boot_timestamp_seconds', LIVE);
// A time in the future is not remembered: one wrong clock would hide every later boot.
const remembered = `(last_over_time(${BOOT_TIME}[1h]) <= time()) and ${ON} ${times}`;

export const NEWEST: Recording[] = [
  // All else waits for the thresholds, which another group records: a boot is compared only once.
  {
    record: BOOT_TIME,
    expr: `max by (${KEY}) (${times} or (${remembered})) and on () bootgauge:large_component_tokens:threshold`,
  },
  { record: SIZE, expr: latest('claude_boot_qwen_tokens') },
  // From half the threshold, so that a component that merely edges over it is not new.
  {
    record: LARGE,
    expr: `${bySource(latest('claude_boot_component_qwen_tokens', NOT_FOLDED), KEY)} > ${threshold('large_component_tokens')} / 2`,
  },
  { record: RATIO, expr: latest('claude_boot_calibration_ratio') },
  { record: ESTIMATE_ERROR, expr: latest('claude_boot_estimate_error_ratio') },
];

const arrivals: Select = (metric, ...matchers) =>
  metric === 'claude_boot_timestamp_seconds'
    ? `(${current(metric)} and ${ON} ${ARRIVED})`
    : selector(metric, ...matchers);

export const ARRIVALS: Recording[] = [
  {
    record: ARRIVED,
    expr: `${SIZE} and ${ON} ${notSuperseded(BOOT_TIME, SETUP_KEY)} unless on (${SETUP_KEY}) present_over_time(${SIZE}[3h] offset 1s)`,
  },
  {
    record: ARRIVED_SOURCES,
    expr: bySource(newestBy(KEY)(arrivals, 'claude_boot_component_qwen_tokens'), KEY),
  },
];

/** These come after every rule that compares a boot with the one before. */
export const MEMORY: Recording[] = [
  keep(KEPT.bootTime, BOOT_TIME),
  keep(KEPT.release, `${RELEASE} * ${ON} group_left () ${BOOT_TIME}`),
  keep(KEPT.size, SIZE),
  keep(KEPT.large, LARGE),
  keep(KEPT.tokens, latest('claude_boot_tokens')),
  keep(KEPT.windowRatio, latest('claude_boot_context_window_ratio')),
  keep(KEPT.unrecognised, latest('claude_boot_unrecognised_tokens')),
  keep(KEPT.ratio, RATIO),
  keep(KEPT.estimateError, ESTIMATE_ERROR),
];

/** Thinned copies, which keep a look back over weeks cheap. */
export const SAMPLED: Recording[] = [
  { record: 'profile:claude_boot_qwen_tokens:sampled', expr: SIZE },
  { record: RATIO_SAMPLED, expr: RATIO },
];
