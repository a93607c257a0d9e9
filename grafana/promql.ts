import { PROFILE_LABELS } from '../src/model/profile.js';
import { METRICS, type MetricName } from '../src/outputs/metrics/catalogue.js';

// Small builders of PromQL text, shared by the dashboards and the rules.

/** The profile's labels, as `by (…)` and `on (…)` take them. */
export const PROFILE = PROFILE_LABELS.join(', ');

/** A set-up is a profile without its model: the profiles between which a user switches with /model. */
export const SETUP_LABELS = PROFILE_LABELS.filter((label) => label !== 'model');
export const SETUP = SETUP_LABELS.join(', ');

export const HOUR_SECONDS = 3600;
export const DAY_SECONDS = 24 * HOUR_SECONDS;

/** Writes a metric as an instant vector, with whatever matchers and modifiers its user needs. */
export type Select = (metric: MetricName, ...matchers: string[]) => string;

export const selector = (name: string, ...matchers: string[]): string =>
  matchers.length > 0 ? `${name}{${matchers.join(', ')}}` : name;

export const NOT_FOLDED = 'component!="(other)"';

/** Leaves out what `bootgauge backfill` wrote. */
export const LIVE = 'instance!~"backfill.*"';

/** Gauges that a boot without usage leaves alone, or never sets. */
const CALIBRATED: MetricName[] = [
  'claude_boot_tokens',
  'claude_boot_category_tokens',
  'claude_boot_component_tokens',
  'claude_boot_calibration_ratio',
  'claude_boot_estimate_error_ratio',
  'claude_boot_context_window_ratio',
  'claude_boot_cost_usd',
];

/**
 * A gauge from the one replica that saw the newest boot of each `key`, without the replica's labels.
 * It matches with `ignoring`, so it need not know what those labels are called.
 */
export const newestBy =
  (key: string) =>
  (select: Select, metric: MetricName, ...matchers: string[]): string => {
    const finer = METRICS[metric].labels.slice(PROFILE_LABELS.length);
    const times = select('claude_boot_timestamp_seconds');
    const candidates = CALIBRATED.includes(metric) ? `${times} and ${select('claude_boot_tokens')}` : times;
    const and = finer.length > 0 ? `and ignoring (${finer.join(', ')})` : 'and';
    return `max by (${[key, ...finer].join(', ')}) (${select(metric, ...matchers)} ${and} topk by (${key}) (1, ${candidates}))`;
  };

export const newest = newestBy(PROFILE);

/** The boot times of the models that each set-up still uses: an hour's work with another one ends that. */
export const notSuperseded = (times: string, setup = SETUP): string =>
  `(${times} > on (${setup}) group_left () (max by (${setup}) (${times}) - ${HOUR_SECONDS}))`;

export const labelled = (vector: string, label: string, value: string): string =>
  `label_replace(${vector}, "${label}", "${value}", "", "")`;

/** Copies a label that has a value over another. */
export const copyLabel = (vector: string, from: string, to: string): string =>
  `label_replace(${vector}, "${to}", "$1", "${from}", "(.+)")`;

/** Components summed into what a user can take away: a whole MCP server or memory file, else the component. */
export const bySource = (components: string, key = PROFILE): string =>
  `sum by (${key}, category, source) (${copyLabel(copyLabel(components, 'component', 'source'), 'group', 'source')})`;

/** `a` and `b` added, where a series that one side lacks counts as 0 there. */
export const plus = (a: string, b: string): string =>
  `sum without (side) (${a} or ${labelled(b, 'side', 'b')})`;

export const difference = (now: string, before: string): string => plus(now, `-${before}`);
