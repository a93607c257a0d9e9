import { BigValueTextMode } from '@grafana/grafana-foundation-sdk/common';
import { board } from '../board.js';
import { CHANGE_STEPS, CHANGES } from '../changes.js';
import { chart, FIRST_RUN, NO_BOOT, stat } from '../panels.js';
import { labelled, newest, NOT_FOLDED, PROFILE } from '../promql.js';
import { threshold } from '../rules/recorded.js';
import { mainBoots, selected, WEEK_CHANGE } from '../selection.js';
import { PROFILE_COLUMNS, SETUP_COLUMNS, table } from '../table.js';
import { allSpend, bootSpend, called, share, total } from '../totals.js';
import { MCP_ROWS, PLUGIN_ROWS } from './components.js';
import { missesBy, NO_SPEND, quota } from './cost.js';

const boots = newest(mainBoots, 'claude_boot_tokens');
const windowShare = newest(mainBoots, 'claude_boot_context_window_ratio');
const overBudget = `(${boots} > ${threshold('budget_tokens')} or ${boots} and ${windowShare} > ${threshold('budget_window_ratio')})`;
const MAIN_BOOTS = "the main agent's newest boot, for each project and person with one in the last week";

const people = (labels: string, vector: string) =>
  `count by (${labels}) (group by (${labels}, user) (${vector}))`;

/** What is wrong, if anything is, or else how much the page covers. */
function status(): string {
  const count = (label: string) =>
    `count_values("${label}", count(group by (${label}) (${selected('claude_boot_timestamp_seconds')})))`;
  const counts = `${count('user')} * on () group_left (project) ${count('project')}`;
  const covered = `label_replace(label_join(${counts}, "name", " · People: ", "project", "user"), "name", "Projects: $1", "name", "(.+)")`;
  const noRules = labelled(
    'absent(bootgauge:budget_tokens:threshold)',
    'name',
    'Prometheus is not running the bootgauge rules: costs and changes need them',
  );
  return `${noRules} or on () ${covered} or on () ${labelled('vector(0)', 'name', FIRST_RUN)}`;
}

interface Kind {
  title: string;
  column: string;
  /** The label that names one, on a component and on a call. */
  label: string;
  rows: string[];
}

/** One kind of thing that boots carry: its part of each profile's boot spend, and who has a use for it. */
function dearest({ title, column, label, rows }: Kind) {
  const components = newest(selected, 'claude_boot_component_tokens', NOT_FOLDED, ...rows);
  const tokens = `sum by (${PROFILE}, ${label}) (${components})`;
  const perToken = `(${bootSpend(PROFILE)} / ${newest(selected, 'claude_boot_tokens')})`;
  const cost = `(${tokens} * on (${PROFILE}) group_left () ${perToken} or 0 * ${tokens})`;
  const payer = `group by (${label}, project, user) (topk by (${label}) (1, ${cost}))`;
  const carriers = people(label, tokens);
  const callers = people(label, `${called('$__range')} and on (user, ${label}) ${tokens}`);
  return table({
    title,
    description:
      "Each profile's boot spend in the time range, shared out by the tokens of its newest boot. Carried counts the people whose boot has it; Called, those of them who used it in the time range. A row opens the profile that spends most on it.",
    width: 12,
    labels: { [label]: column, project: 'Most in', user: 'Most by' },
    columns: [
      {
        title: 'Cost',
        unit: 'usd',
        expr: `sum by (${label}) ${cost} * on (${label}) group_left (project, user) ${payer}`,
      },
      { title: 'Tokens', unit: 'tokens', expr: `quantile by (${label}) (0.5, ${tokens})` },
      { title: 'Carried', unit: 'count', expr: carriers },
      { title: 'Called', unit: 'count', expr: `${callers} or 0 * ${carriers}` },
    ],
    empty: 'No boot has one',
    link: 'components',
  });
}

const KINDS: Kind[] = [
  { title: 'Which MCP servers cost most?', column: 'Server', label: 'group', rows: MCP_ROWS },
  { title: 'Which plugins cost most?', column: 'Plugin', label: 'plugin', rows: [PLUGIN_ROWS] },
  { title: 'Which built-in tools cost most?', column: 'Tool', label: 'component', rows: ['category="tool"'] },
];

const RELEASE = 'client_version, model';
const byRelease = `(${newest(selected, 'claude_boot_info')} * on (${PROFILE}) group_left () ${boots})`;

const requests = (labels: string, ...matchers: string[]) =>
  total('claude_api_requests_total', labels, ...matchers);
const FAILED = 'status!~"2.."';

export const fleet = board('fleet', {
  description: 'Every project and person at once: what changed, what is large, and what costs most.',
  refresh: '5m',
  panels: [
    stat(
      {
        title: 'What does this page cover?',
        description: 'All that the variables select. Click a row of a table to see its profile.',
        unit: 'count',
        width: 24,
      },
      { '{{name}}': status() },
    )
      .height(3)
      .textMode(BigValueTextMode.Name),
    stat(
      {
        title: 'How large is a typical boot?',
        description: `The median of ${MAIN_BOOTS}.`,
        unit: 'tokens',
        width: 5,
        empty: NO_BOOT,
      },
      { Median: `quantile(0.5, ${boots})` },
    ),
    stat(
      {
        title: 'How large is a heavy one?',
        description: `The 90th percentile of ${MAIN_BOOTS}.`,
        unit: 'tokens',
        width: 5,
        empty: NO_BOOT,
      },
      { '90th percentile': `quantile(0.9, ${boots})` },
    ),
    stat(
      {
        title: 'How many are over budget?',
        description: 'In tokens, or as a share of the context window. The budgets are in thresholds.yaml.',
        unit: 'count',
        width: 4,
        empty: NO_BOOT,
      },
      { Profiles: `count(${overBudget}) or 0 * count(${boots})` },
    ),
    stat(
      {
        title: 'What did the boots cost?',
        description: 'Boot context over every turn in the time range, at API prices.',
        unit: 'usd',
        width: 5,
        empty: NO_SPEND,
      },
      { Spend: bootSpend() },
    ),
    stat(
      {
        title: 'How much of all spend was that?',
        description: "The boot context's share of all spend in the time range.",
        unit: 'share',
        width: 5,
        empty: NO_SPEND,
      },
      { Share: share(bootSpend(), allSpend()) },
    ),
    table({
      title: 'What changed lately?',
      description:
        'The 30 largest additions and removals in the time range, in Qwen3 tokens, with an MCP server or a memory file taken whole.',
      width: 16,
      labels: { ...SETUP_COLUMNS, source: 'Name', category: 'Category' },
      columns: [
        { title: 'Added', unit: 'tokens', expr: `topk(30, ${CHANGES} > 0)` },
        { title: 'Removed', unit: 'tokens', expr: `topk(30, -${CHANGES} > 0)` },
      ],
      colour: 'red',
      empty: 'Nothing in this time range',
      link: 'overview',
    }).maxDataPoints(CHANGE_STEPS),
    chart(
      {
        title: 'Are boots growing?',
        description: `Over ${MAIN_BOOTS}.`,
        unit: 'tokens',
        width: 8,
        empty: NO_BOOT,
      },
      { Median: `quantile(0.5, ${boots})`, '90th percentile': `quantile(0.9, ${boots})` },
    ),
    ...KINDS.map(dearest),
    table({
      title: 'Who is over budget?',
      description: `Those of ${MAIN_BOOTS} that pass a budget of thresholds.yaml.`,
      width: 12,
      labels: PROFILE_COLUMNS,
      columns: [
        { title: 'Tokens', unit: 'tokens', expr: overBudget },
        { title: 'Of window', unit: 'share', expr: `${windowShare} and ${overBudget}` },
        { title: 'In a week', unit: 'share', expr: `${WEEK_CHANGE} and ${overBudget}` },
      ],
      colour: 'red',
      empty: 'Nobody',
      link: 'overview',
    }),
    table({
      title: 'How large is the boot, by client release and model?',
      description: `Over ${MAIN_BOOTS}. Different people have different set-ups, so compare rows with many profiles.`,
      width: 12,
      labels: { model: 'Model', client_version: 'Release' },
      columns: [
        { title: 'Median', unit: 'tokens', expr: `quantile by (${RELEASE}) (0.5, ${byRelease})` },
        { title: '90th percentile', unit: 'tokens', expr: `quantile by (${RELEASE}) (0.9, ${byRelease})` },
        { title: 'Profiles', unit: 'count', expr: `count by (${RELEASE}) (${byRelease})` },
      ],
      empty: NO_BOOT,
      link: 'overview',
    }),
    table({
      title: 'What does each model cost?',
      description: 'In the time range, at API prices.',
      width: 12,
      labels: { model: 'Model' },
      columns: [
        { title: 'All spend', unit: 'usd', expr: `${allSpend('model')} > 0` },
        { title: 'Boot context', unit: 'usd', expr: `${bootSpend('model')} > 0` },
        { title: 'Requests', unit: 'count', expr: `${requests('model')} > 0` },
      ],
      empty: NO_SPEND,
      link: 'cost',
    }),
    missesBy('Whose cache is breaking, and why?', { project: 'Project', user: 'User' }, 24),
    table({
      title: 'Which requests does the API refuse?',
      description: "Replies that were not 2xx in the time range, and their share of that profile's requests.",
      width: 16,
      labels: { ...PROFILE_COLUMNS, status: 'Status' },
      columns: [
        { title: 'Errors', unit: 'count', expr: `${requests(`${PROFILE}, status`, FAILED)} > 0` },
        {
          title: 'Share',
          unit: 'share',
          expr: `(${requests(`${PROFILE}, status`, FAILED)} > 0) / on (${PROFILE}) group_left () ${requests(PROFILE)}`,
        },
      ],
      colour: 'red',
      empty: 'None in this time range',
      link: 'overview',
    }),
    quota(8),
  ],
});
