import { board } from '../board.js';
import { barChart, bars, chart, stat } from '../panels.js';
import { bySource, DAY_SECONDS, newest, NOT_FOLDED, PROFILE } from '../promql.js';
import { OWN_CATEGORIES } from '../rules/parts.js';
import { bootTimes, selected } from '../selection.js';
import { table } from '../table.js';
import { allSpend, bootSpend, called, perHour, REQUESTING, share, total } from '../totals.js';
import { MCP_ROWS } from './components.js';

const BOOT = 'claude_boot_spend_usd_total';
const MISSES = 'claude_cache_miss_usd_total';
export const NO_SPEND = 'No priced request';
const NO_MISS = 'No miss in this time range';

/** What users set up, and the rest. All categories of 500 busy profiles are too many samples for one query. */
const HALVES = [`category=~"${OWN_CATEGORIES}"`, `category!~"${OWN_CATEGORIES}"`];

const cacheHits = (growth: typeof perHour) =>
  share(
    growth('claude_api_tokens_total', '', 'token_type="cache_read"'),
    growth('claude_api_tokens_total', '', 'token_type!="output"'),
  );

const spendBy = (label: string, title: string) =>
  table({
    title: `Which ${label}s spend most on it?`,
    description: `Boot context beside all spend, for each ${label}, in the time range.`,
    width: 12,
    labels: { [label]: title },
    columns: [
      { title: 'Boot context', unit: 'usd', expr: bootSpend(label) },
      { title: 'All spend', unit: 'usd', expr: allSpend(label) },
      { title: 'Share', unit: 'share', expr: share(bootSpend(label), allSpend(label)) },
    ],
    empty: NO_SPEND,
    link: 'cost',
  });

/** Cache misses by cause, and by these labels of the profile. */
export function missesBy(title: string, whose: Record<string, string>, width: number) {
  const labels = { ...whose, cause: 'Cause', component: 'Name' };
  const missed = (counter: typeof MISSES | 'claude_cache_miss_tokens_total') =>
    `${total(counter, Object.keys(labels).join(', '))} > 0`;
  return table({
    title,
    description:
      'Tokens that were in the prompt cache and were paid for again, with the first thing that had changed. `bootgauge cache` says what to do about each cause.',
    width,
    labels,
    columns: [
      { title: 'Cost', unit: 'usd', expr: missed(MISSES) },
      { title: 'Tokens', unit: 'tokens', expr: missed('claude_cache_miss_tokens_total') },
    ],
    colour: 'red',
    empty: NO_MISS,
    link: 'project' in whose ? 'cost' : undefined,
  });
}

const QUOTA = `max by (user, window) (${selected('claude_quota_used_ratio')})`;
const NO_QUOTA = 'Only a subscription, through the proxy, reports one';

export const quota = (width: number) =>
  table({
    title: 'How much of each subscription is used?',
    description: "The share of each window's allowance, as the API's last reply gave it.",
    width,
    labels: { user: 'User', window: 'Window' },
    columns: [{ title: 'Used', unit: 'share', expr: QUOTA }],
    colour: 'orange',
    empty: NO_QUOTA,
    link: 'cost',
  }).overrideByName('Used', [{ id: 'max', value: 1 }]);

/** What is loaded and has had no call from that user in that project. A day without one proves nothing. */
function neverCalled(): string {
  const loaded = (...matchers: string[]) =>
    newest(selected, 'claude_boot_component_tokens', NOT_FOLDED, ...matchers);
  const everything = bySource(
    `(${loaded(...MCP_ROWS)} or ${loaded('category=~"skill|agent"')})`,
    `${PROFILE}, group`,
  );
  const age = `time() - ${bootTimes()}`;
  const inUse = `(${REQUESTING} or ${age} < $__range_s or ${age} < ${7 * DAY_SECONDS})`;
  const calls = bySource(called('$__range', '7d'), 'project, user, group');
  return `topk(100, max by (project, user, category, source, group) (${everything} and on (${PROFILE}) ${inUse}) unless on (project, user, source, group) ${calls})`;
}

export const cost = board('cost', {
  description:
    'What carrying the boot context costs, at API prices. Spend adds up over the selected profiles.',
  refresh: '5m',
  panels: [
    stat(
      {
        title: 'What did the boot context cost?',
        description: 'It is sent again with every turn, and priced at the rates that each turn paid for it.',
        unit: 'usd',
        width: 6,
        empty: NO_SPEND,
      },
      { Spend: bootSpend() },
    ),
    stat(
      {
        title: 'What did everything cost?',
        description: 'All input and output in the time range. On a subscription, the API-price equivalent.',
        unit: 'usd',
        width: 6,
        empty: NO_SPEND,
      },
      { Spend: allSpend() },
    ),
    stat(
      {
        title: 'How much of that was boot context?',
        description: "The boot context's share of all spend in the time range.",
        unit: 'share',
        width: 6,
        empty: NO_SPEND,
      },
      { Share: share(bootSpend(), allSpend()) },
    ),
    stat(
      {
        title: 'How much input came from the cache?',
        description: 'Cache reads as a share of all input tokens in the time range.',
        unit: 'share',
        width: 6,
        empty: 'No request',
      },
      { Share: cacheHits(total) },
    ),
    barChart(
      {
        title: 'What does it cost an hour?',
        description: 'Boot-context spend by category.',
        unit: 'usd',
        width: 16,
      },
      { '{{category}}': HALVES.map((half) => perHour(BOOT, 'category', half)) },
    ),
    bars(
      {
        title: 'Which categories cost most?',
        description:
          'Boot-context spend in the time range: first what users set up, then what the client brings.',
        unit: 'usd',
        width: 8,
        empty: NO_SPEND,
      },
      '{{category}}',
      ...HALVES.map((half) => `${total(BOOT, 'category', half)} > 0`),
    ),
    chart(
      {
        title: 'How does that compare with all spend?',
        description: 'Both in dollars an hour. All spend includes the boot context.',
        unit: 'usd',
        width: 12,
      },
      {
        'Boot context': `${perHour(BOOT)} or vector(0)`,
        'All spend': `${perHour('claude_api_cost_usd_total')} or vector(0)`,
      },
    ),
    chart(
      {
        title: 'Is the cache being hit?',
        description: 'Cache reads as a share of input tokens. A boot that keeps changing is written again.',
        unit: 'share',
        width: 12,
      },
      { 'Cache hits': cacheHits(perHour) },
    ).max(1),
    missesBy('What broke the cache?', {}, 12),
    barChart(
      {
        title: 'What do cache misses cost an hour?',
        description: 'What the missed tokens paid, less what reading them would have cost. By cause.',
        unit: 'usd',
        width: 12,
        empty: NO_MISS,
      },
      { '{{cause}}': perHour(MISSES, 'cause') },
    ),
    spendBy('project', 'Project'),
    spendBy('user', 'User'),
    table({
      title: 'What is loaded but never called?',
      description:
        'MCP servers, skills and agents that this user did not call in this project in the time range, or in the last week if that is longer. `bootgauge unused` says how to turn each off.',
      width: 24,
      labels: { source: 'Name', category: 'Category', project: 'Project', user: 'User' },
      columns: [{ title: 'Tokens a request', unit: 'tokens', expr: neverCalled() }],
      empty: 'Nothing',
    }).height(12),
    chart(
      {
        title: 'How fast is each subscription being used?',
        description: "The ten fullest allowances at each moment, as the API's replies gave them.",
        unit: 'share',
        width: 24,
        empty: NO_QUOTA,
      },
      { '{{user}} · {{window}}': `topk(10, ${QUOTA})` },
    ).axisSoftMax(1),
  ],
});
