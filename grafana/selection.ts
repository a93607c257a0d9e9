import { PROFILE_LABELS } from '../src/model/profile.js';
import { METRICS, type MetricName } from '../src/outputs/metrics/catalogue.js';
import { DAY_SECONDS, newest, notSuperseded, PROFILE, selector, type Select } from './promql.js';

// What the dashboards' variables select. No query here reads every sample of a long range: docs/scaling.md.

export const REPLICA_LABELS = ['job', 'instance'] as const;

export const matcher = (label: string): string => `${label}=~"$${label}"`;

/** The variables' matchers, for each that a metric has a label for. */
export function matchersOf(metric: MetricName, except?: string): string[] {
  const labels: readonly string[] = METRICS[metric].labels;
  const ofProfile = PROFILE_LABELS.filter((label) => labels.includes(label) && label !== except);
  return [...REPLICA_LABELS, ...ofProfile].map(matcher);
}

export const selected: Select = (metric, ...matchers) => selector(metric, ...matchersOf(metric), ...matchers);

/** For the past of a set-up, which may have been under another model. */
export const anyModel: Select = (metric, ...matchers) =>
  selector(metric, ...matchersOf(metric, 'model'), ...matchers);

/** A series that the rules record for each profile, over all replicas. */
export const recorded = (name: string): string => selector(name, ...PROFILE_LABELS.map(matcher));

export const modified =
  (select: Select, modifier: string): Select =>
  (...metric) =>
    `${select(...metric)} ${modifier}`;

export const TIMES = 'claude_boot_timestamp_seconds';

/** For `newest`: leaves out other profiles before their components are summed, which is the slow part. */
export const onlyWhere =
  (condition: string, select = selected): Select =>
  (metric, ...matchers) =>
    metric === TIMES ? `(${select(metric)} and on (${PROFILE}) ${condition})` : select(metric, ...matchers);

export const bootTimes = (select = selected): string => `max by (${PROFILE}) (${select(TIMES)})`;

/** Leaves out the models that a set-up has put aside. */
export const inUse = (select = selected): Select => onlyWhere(notSuperseded(bootTimes(select)), select);

/** Each set-up's main agent, if it booted in the last week. Subagents would halve a median. */
export const mainBoots: Select = onlyWhere(
  `(${notSuperseded(bootTimes())} > time() - ${7 * DAY_SECONDS})`,
  (metric, ...matchers) => selected(metric, 'agent="main"', ...matchers),
);

export const TOKENS = newest(selected, 'claude_boot_tokens');

/** The boot seven days ago, or the last before that: in steps of five minutes for a day, then of an hour. */
export const LAST_WEEK = `(${['[1d:5m]', '[7d:1h]'].map((steps) => `last_over_time(${TOKENS}${steps} offset 7d)`).join(' or ')})`;

export const WEEK_CHANGE = `(${TOKENS} / ${LAST_WEEK} - 1)`;
