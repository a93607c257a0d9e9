import { PROFILE, selector } from '../promql.js';
import {
  IN_USE,
  culprit,
  figure,
  FOUND,
  lookUp,
  OURS,
  ours,
  percent,
  PROFILE_NAME,
  whole,
  type Alert,
} from './alert.js';
import { BASELINE, LARGE, SIZE, SIZE_SAMPLED, threshold } from './recorded.js';

const ON = `on (${PROFILE})`;

/** The relative growth, where it passes both floors. */
const grown = (now: string, before: string, floors: string) =>
  `(${now} / ${ON} ${before} - 1 > ${threshold(`${floors}_ratio`)}) and ${ON} (${now} - ${ON} ${before} > ${threshold(`${floors}_tokens`)})`;

const size = selector(SIZE, OURS);
const timesWhen = (condition: string) => `(timestamp(${size}) and ${condition})`;

const firstAt = (steps: string) =>
  `min_over_time(${timesWhen(`abs(${size} / ${FOUND} - 1) < 0.01`)}${steps})`;
const lastUnder = (steps: string) => `max_over_time(${timesWhen(`${size} <= ${FOUND}`)}${steps})`;

/** When the boot stood at the baseline that was found: in the last day, in a new install, or before a gap. */
const atBaseline = [firstAt('[1d:5m]'), firstAt('[1h:15s]'), lastUnder('[14d:10m]')].join(' or ');

const median = (range: string, ...matchers: string[]) =>
  `quantile_over_time(0.5, ${selector(SIZE_SAMPLED, ...matchers)}${range})`;
const RECENT = '[1d]';
const MIDDLE = '[7d] offset 7d';
const OLD = '[14d] offset 14d';

/** How much of the growth had happened by the middle period: one jump gives 0 or 1. */
const midway = `(${median(MIDDLE)} - ${median(OLD)}) / (${median(RECENT)} - ${median(OLD)})`;

export const GROWTH_ALERTS: Alert[] = [
  {
    name: 'BootContextGrew',
    severity: 'warning',
    // On its way up the quartile passes through sizes that no boot had. They stay out of the summary.
    expr: `${grown(SIZE, BASELINE, 'growth')} unless ${ON} (${BASELINE} > ${BASELINE} offset 1m)`,
    keepFiringFor: '15m',
    summary:
      `${ours()}The boot of ${PROFILE_NAME} grew ${percent('$value')}, from ${figure(BASELINE)} to ${figure(SIZE)} Qwen3 tokens.` +
      lookUp(selector(BASELINE, OURS), culprit(atBaseline)),
    board: 'overview',
  },
  {
    name: 'BootContextCreeping',
    severity: 'info',
    expr: `${grown(median(RECENT), median(OLD), 'creep')} and ${ON} (${midway} > 0.1 < 0.9)`,
    for: '1h',
    keepFiringFor: '1h',
    summary:
      `${ours()}The boot of ${PROFILE_NAME} has crept up ${percent('$value')} in about three weeks, ` +
      `from ${lookUp(median(OLD, OURS), whole())} to ${lookUp(median(RECENT, OURS), whole())} Qwen3 tokens.` +
      lookUp(median(OLD, OURS), culprit(lastUnder('[28d:15m]'))),
    board: 'overview',
    range: '28d',
  },
  {
    name: 'BootContextNewComponent',
    severity: 'info',
    expr:
      `(${LARGE} > ${threshold('large_component_tokens')} unless present_over_time(${LARGE}[1d] offset 10m))` +
      ` and ${ON} present_over_time(${SIZE}[1d] offset 10m) and ${IN_USE}`,
    keepFiringFor: '15m',
    summary: `The boot of ${PROFILE_NAME} has a new large component: {{ $labels.source }} ({{ $labels.category }}), ${whole('$value')} Qwen3 tokens.`,
    board: 'components',
  },
];
