import { MISS_OCCASIONS } from '../../src/model/miss-occasion.js';
import { LIVE, PROFILE, selector } from '../promql.js';
import {
  decimal,
  figure,
  limit,
  lookingUp,
  lookUp,
  ours,
  percent,
  PROFILE_NAME,
  thousandths,
  twoPlaces,
  whenLookingUp,
  whole,
  type Alert,
} from './alert.js';
import { gainOf, growth, type Counter } from './counters.js';
import { UNSTEADY } from './parts.js';
import { IN_USE, KEPT, kept, KEY, SETUP_KEY, threshold } from './recorded.js';

// The alerts on limits: a boot's size, its share of the context window, a day's spend and repeated cache misses.

/** A boot that a server is often missing from is judged with that server, or the alert would come and go. */
const overBudget = (series: string, budget: string) => ({
  expr: `((max_over_time(${series}[7d]) and on (${SETUP_KEY}) ${UNSTEADY}) or ${kept(series, '[7d]')}) > ${threshold(budget)} and ${IN_USE}`,
  details: [limit(budget)],
  keepFiringFor: '15m',
});

const usd = (value?: string) => `$${twoPlaces(value)}`;

const USER = 'namespace, user';
const today = (counter: Counter) => `increase(${selector(counter, LIVE, '%[1]s')}[1d])`;
const spent = growth('claude_api_cost_usd_total', '1d', USER, [LIVE]);

const BREAKER = 'namespace, cause, component';
/** A miss with no name, or one named after an event such as a resume, has no component to blame. */
const BY_COMPONENT = [
  'cause=~"mcp_server|tool|system_prompt|memory_file|skill|agent|hook"',
  `component!~"|${MISS_OCCASIONS.join('|')}"`,
  LIVE,
];
const misses = (counter: Counter) => `${selector(gainOf(counter), ...BY_COMPONENT)}[1d]`;
const byProfile = (vector: string) => `sum by (${KEY}, cause, component) (${vector})`;

// An edit of CLAUDE.md breaks the cache once for everyone. Only one profile's repeated misses count.
const repeated = `(${byProfile(`count_over_time(${misses('claude_cache_miss_tokens_total')})`)} >= ${threshold('cache_breaks')})`;
const missed = (counter: Counter) =>
  `sum by (${BREAKER}) (${byProfile(`sum_over_time(${misses(counter)})`)} and ${repeated})`;
const missedTokens = missed('claude_cache_miss_tokens_total');

export const BUDGET_ALERTS: Alert[] = [
  {
    name: 'BootContextOverBudget',
    severity: 'warning',
    ...overBudget(KEPT.tokens, 'budget_tokens'),
    summary: `The boot of ${PROFILE_NAME} is ${whole('$value')} tokens; the budget is ${whole(decimal('limit'))}.`,
    board: 'overview',
  },
  {
    name: 'BootContextFillsWindow',
    severity: 'warning',
    ...overBudget(KEPT.windowRatio, 'budget_window_ratio'),
    summary: `The boot of ${PROFILE_NAME} takes ${percent('$value')} of the context window; the budget is ${percent(decimal('limit'))}.`,
    board: 'overview',
  },
  {
    name: 'BootDailySpendOverBudget',
    severity: 'warning',
    expr: `${spent} > ${threshold('daily_spend_usd')}`,
    details: [limit('daily_spend_usd'), lookingUp(spent, USER, spent)],
    keepFiringFor: '1h',
    summary:
      `User {{ $labels.user }} spent ${usd('$value')} in 24 hours; the budget is ${usd(decimal('limit'))}.` +
      whenLookingUp(
        ours(['namespace', 'user']) +
          lookUp(
            `sum(${today('claude_boot_spend_usd_total')})`,
            '$ours',
            ` Boot context was ${usd()} of it.`,
          ) +
          lookUp(
            `topk(1, sum by (${PROFILE}) (${today('claude_api_cost_usd_total')}))`,
            '$ours',
            ` Spent most: ${PROFILE_NAME.replaceAll('$labels', '.Labels')}, ${usd()}.`,
          ),
      ),
    board: 'cost',
  },
  {
    name: 'BootCacheKeepsBreaking',
    severity: 'warning',
    expr: `${missedTokens} > ${threshold('cache_miss_tokens')}`,
    details: [
      figure('profiles', `count by (${BREAKER}) ${repeated}`, BREAKER),
      thousandths('usd', `${missed('claude_cache_miss_usd_total')} or 0 * ${missedTokens}`, BREAKER),
    ],
    // Nobody's cache breaks over a weekend.
    keepFiringFor: '3d',
    summary:
      '{{ $labels.component }} ({{ $labels.cause }}) keeps breaking the prompt cache of {{ $labels.profiles }} ' +
      `profile{{ if ne $labels.profiles "1" }}s{{ end }}: ${whole('$value')} tokens were paid for again in 24 hours` +
      `{{ if ne $labels.usd "0" }}, for ${usd(decimal('usd'))}{{ end }}.`,
    board: 'cost',
    range: '7d',
  },
];
