import type { NameOf } from '../../src/outputs/metrics/catalogue.js';
import { LIVE, plus, selector } from '../promql.js';
import { keep, kept, type Recording } from './recorded.js';

// increase() over a month reads 172,800 samples of every series. These rules record what a counter gained
// in each quarter of an hour in which it gained anything, and the dashboards add those up.

const CHARTED = [
  'claude_boot_spend_usd_total',
  'claude_boot_captures_total',
  'claude_api_cost_usd_total',
  'claude_api_tokens_total',
  'claude_cache_miss_usd_total',
  'bootgauge_dropped_total',
  'bootgauge_errors_total',
  'bootgauge_evicted_profiles_total',
] as const satisfies NameOf<'counter'>[];

const COUNTERS = [
  ...CHARTED,
  'claude_api_requests_total',
  'claude_cache_miss_tokens_total',
  'bootgauge_unpriced_requests_total',
] as const;

export type Charted = (typeof CHARTED)[number];
export type Counter = (typeof COUNTERS)[number];

const named = (operation: string) => (counter: Counter) =>
  `replica:${counter.replace(/_total$/, '')}:${operation}`;

export const gainOf = named('increase15m');
export const rateOf = named('rate5m');
/** A counter's mark is its value when its gain was last recorded. */
export const markOf = named('kept');

/** The gains of the boot's spend, summed over its categories. */
export const BOOT_SPEND = 'replica_profile:claude_boot_spend_usd:increase15m';

/** Has a sample, at most every six hours, when a tool, skill or agent has been called. */
export const CALLED = 'caller:claude_tool_calls:seen';

/** What a counter gained since its mark. By subtracting the mark, nothing is lost while Prometheus sleeps, and nothing is extrapolated. */
function gain(counter: Counter): string {
  const quarter = `${selector(counter, LIVE)}[15m]`;
  const last = `last_over_time(${quarter})`;
  const least = `min_over_time(${quarter})`;
  const mark = kept(markOf(counter), '[4d]');
  // A mark inside the quarter means that the group runs more often, and has seen to a restart already.
  const unmarked = `unless present_over_time(${markOf(counter)}[15m])`;
  const restartedWithin = `increase(${quarter}) and resets(${quarter}) > 0 ${unmarked}`;
  const restartedBefore = `${last} and ${mark} > ${least} ${unmarked}`;
  return `((${restartedWithin}) or (${restartedBefore}) or ${last} - (${mark} or ${least}) >= 0 or ${last}) > 0`;
}

/** A counter's growth over a range, by `labels`: its recorded gains, and what it has gained since the last. */
export function growth(
  counter: Counter,
  range: string,
  labels: string,
  matchers: string[],
  gains = gainOf(counter),
): string {
  const live = selector(counter, ...new Set([LIVE, ...matchers]));
  const start = `(${kept(selector(markOf(counter), ...matchers), '[7h]')} or min_over_time(${live}[16m]))`;
  // Below its mark, it has restarted from 0.
  const unrecorded = `last_over_time(${live}[16m]) - ${start} >= 0 or ${live}`;
  const recorded = `sum_over_time(${selector(gains, ...matchers)}[${range}])`;
  return plus(`sum by (${labels}) (${recorded})`, `sum by (${labels}) (${unrecorded})`);
}

/** The counters of calls that have moved since `lastCalled`, a selector of `CALLED`, last recorded them. */
export const newCalls = (calls: string, lastCalled: string): string =>
  `(${calls} > 0 unless ${calls} == ${kept(lastCalled, '[90d]')})`;

const calls = `${selector('claude_tool_calls_total', LIVE)}[15m]`;
// After a restart, a counter can come back to the value that was recorded.
const called = `${newCalls(`last_over_time(${calls})`, CALLED)} or (last_over_time(${calls}) > 0 and changes(${calls}) > 0)`;

export const GAINS: Recording[] = [
  ...COUNTERS.flatMap((counter) => [
    { record: gainOf(counter), expr: gain(counter) },
    keep(markOf(counter), `last_over_time(${selector(counter, LIVE)}[15m])`),
  ]),
  {
    record: BOOT_SPEND,
    expr: `sum without (category) (${selector(gainOf('claude_boot_spend_usd_total'), LIVE)})`,
  },
  {
    record: CALLED,
    expr: `(${called}) unless present_over_time(${CALLED}[6h])`,
  },
];

/** For charts whose step is shorter than a quarter of an hour. */
export const RATES: Recording[] = CHARTED.map((counter) => ({
  record: rateOf(counter),
  expr: `rate(${selector(counter, LIVE)}[5m]) > 0`,
}));
