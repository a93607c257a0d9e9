import { LIVE, PROFILE, selector } from './promql.js';
import {
  BOOT_SPEND,
  CALLED,
  gainOf,
  growth,
  newCalls,
  rateOf,
  type Charted,
  type Counter,
} from './rules/counters.js';
import { matchersOf, selected } from './selection.js';

// The selection's counters, from the gains that grafana/rules/counters.ts and `bootgauge backfill` record.

const QUARTER_SECONDS = 900;

const of = (series: string, counter: Counter, matchers: string[]) =>
  selector(series, ...matchersOf(counter), ...matchers);

/** A counter's growth over the time range, by `labels`. Replicas count different requests, so they add up. */
export const total = (counter: Counter, labels = '', ...matchers: string[]): string =>
  growth(counter, '$__range', labels, [...matchersOf(counter), ...matchers]);

const BOOT = 'claude_boot_spend_usd_total';

/** The boot's spend by any labels but its category, from a tenth of the samples. */
export const bootSpend = (labels = ''): string =>
  growth(BOOT, '$__range', labels, matchersOf(BOOT), BOOT_SPEND);

export const allSpend = (labels = ''): string => total('claude_api_cost_usd_total', labels);

/** For a chart. Steps of a quarter of an hour or more add up to the total; shorter ones sample the rate. */
export function perHour(counter: Charted, labels = '', ...matchers: string[]): string {
  const gains = counter === BOOT && !labels ? BOOT_SPEND : gainOf(counter);
  const summed = `sum by (${labels}) (sum_over_time(${of(gains, counter, matchers)}[$__interval])) / $__interval`;
  const sampled = `sum by (${labels}) (${of(rateOf(counter), counter, matchers)})`;
  const when = (comparison: string) => `and on () vector($__interval) ${comparison} ${QUARTER_SECONDS}`;
  return `(3600 * (${summed} ${when('>=')} or ${sampled} ${when('<')}))`;
}

/** `part` of `whole`, where there is a whole. */
export const share = (part: string, whole: string): string => `${part} / (${whole} > 0)`;

/** What each user has called in each project, in any of these ranges. */
export function called(...ranges: string[]): string {
  const seen = selector(CALLED, ...matchersOf('claude_tool_calls_total'));
  const unseen = newCalls(selected('claude_tool_calls_total', LIVE), seen);
  return `(${[...ranges.map((range) => `present_over_time(${seen}[${range}])`), unseen].join(' or ')})`;
}

/** The profiles that made a request in the time range. */
export const REQUESTING = `(${total('claude_api_requests_total', PROFILE)} > 0)`;
