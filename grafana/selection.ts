import { PROFILE_LABELS } from '../src/model/profile.js';
import { METRICS, type MetricName } from '../src/outputs/metrics/catalogue.js';
import { newest, PROFILE, selector, type Select } from './promql.js';

// The dashboards read bootgauge's own metrics and no recording rule, so they work without the rules.

export const REPLICA_LABELS = ['job', 'instance'] as const;

export const matcher = (label: string): string => `${label}=~"$${label}"`;

/** A metric, narrowed by each variable that it has a label for. */
export const selected: Select = (metric, ...matchers) => {
  const labels: readonly string[] = METRICS[metric].labels;
  const variables = [...REPLICA_LABELS, ...PROFILE_LABELS.filter((label) => labels.includes(label))];
  return selector(metric, ...variables.map(matcher), ...matchers);
};

/** The selection as it last was in a range. Not for components: it would bring back removed ones. */
export const lastIn =
  (range: string): Select =>
  (metric) =>
    `last_over_time(${selected(metric)}${range})`;

export const A_WEEK_AGO = lastIn('[7d] offset 7d');

/** The largest boot, among profiles that booted within a day of the latest. Unlike the latest, it stays put. */
function largest(select: Select): string {
  const times = select('claude_boot_timestamp_seconds');
  const calibrated = `(${times} and ${select('claude_boot_tokens')})`;
  return `topk(1, ${newest(select, 'claude_boot_tokens')} and on (${PROFILE}) (${times} > scalar(max${calibrated}) - 86400))`;
}

const atEnd: Select = (metric) => `${selected(metric)} @ end()`;

/** For `newest`: leaves out other profiles before their components are summed, which is the slow part. */
export const onlyWhere =
  (condition: string): Select =>
  (metric, ...matchers) =>
    metric === 'claude_boot_timestamp_seconds'
      ? `(${selected(metric)} and on (${PROFILE}) ${condition})`
      : selected(metric, ...matchers);

/** Boots of different profiles do not add up, so a breakdown shows one of those that are selected. */
const SHOWN = largest(atEnd);

/** The same, also when nothing reports at the end of the time range. */
export const SHOWN_IN_CHARTS = `(${SHOWN} or on () ${largest(lastIn('[$__range] @ end()'))})`;

export const shown = (vector: string): string => `(${vector} and on (${PROFILE}) ${SHOWN})`;

/** A gauge of the profile that is shown. */
export const boot = (metric: MetricName, ...matchers: string[]): string =>
  newest(onlyWhere(SHOWN), metric, ...matchers);

/** A counter's growth over the dashboard's time range. Replicas count different requests, so these add up. */
export const inRange: Select = (metric, ...matchers) =>
  `increase(${selected(metric, ...matchers)}[$__range])`;

export const perHour: Select = (metric, ...matchers) =>
  `3600 * rate(${selected(metric, ...matchers)}[$__rate_interval])`;
