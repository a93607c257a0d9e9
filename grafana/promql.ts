import { PROFILE_LABELS } from '../src/model/profile.js';
import { METRICS, type MetricName } from '../src/outputs/metrics/catalogue.js';

/** The profile's labels, as `by (…)` and `on (…)` take them. */
export const PROFILE = PROFILE_LABELS.join(', ');

/** Writes a metric as an instant vector, with whatever matchers and modifiers its user needs. */
export type Select = (metric: MetricName, ...matchers: string[]) => string;

export const selector = (name: string, ...matchers: string[]): string =>
  matchers.length > 0 ? `${name}{${matchers.join(', ')}}` : name;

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
 * A profile's gauge from the one replica that saw its newest boot, without the replica's labels.
 * It matches with `ignoring`, so it need not know what those labels are called.
 */
export function newest(select: Select, metric: MetricName, ...matchers: string[]): string {
  const { labels } = METRICS[metric];
  const finer = labels.slice(PROFILE_LABELS.length);
  const times = select('claude_boot_timestamp_seconds');
  const candidates = CALIBRATED.includes(metric) ? `${times} and ${select('claude_boot_tokens')}` : times;
  const and = finer.length > 0 ? `and ignoring (${finer.join(', ')})` : 'and';
  return `max by (${labels.join(', ')}) (${select(metric, ...matchers)} ${and} topk by (${PROFILE}) (1, ${candidates}))`;
}

/** Components summed into what a user can take away: a whole MCP server or memory file, else the component. */
export function bySource(components: string): string {
  const named = `label_replace(${components}, "source", "$1", "component", "(.+)")`;
  return `sum by (${PROFILE}, category, source) (label_replace(${named}, "source", "$1", "group", "(.+)"))`;
}

/** `now` less `before`, where a series that one side lacks counts as 0 there. */
export const difference = (now: string, before: string): string =>
  `sum without (side) (${now} or label_replace(-${before}, "side", "before", "", ""))`;

export const NOT_FOLDED = 'component!="(other)"';
