import { BigValueTextMode } from '@grafana/grafana-foundation-sdk/common';
import { PROFILE_LABELS } from '../../src/model/profile.js';
import { board, uidOf } from '../board.js';
import { bars, chart, NO_BOOT, stackedChart, stat } from '../panels.js';
import { bySource, difference, newest, NOT_FOLDED, PROFILE } from '../promql.js';
import { A_WEEK_AGO, boot, onlyWhere, selected, shown, SHOWN_IN_CHARTS } from '../selection.js';
import { PROFILE_COLUMNS, table } from '../table.js';
import { PROFILE_LEGEND, shownProfile } from './shown-profile.js';

const tokens = newest(selected, 'claude_boot_tokens');
const lastWeek = newest(A_WEEK_AGO, 'claude_boot_tokens');
const weekChange = `(${tokens} / ${lastWeek} - 1)`;

/** Each source's change since its profile first reported in the time range, which may be after its start. */
function change(): string {
  const steps = '[$__range:$__interval]';
  const sources = (condition: string) =>
    bySource(newest(onlyWhere(condition), 'claude_boot_component_qwen_tokens'));
  const reporting = `timestamp(group by (${PROFILE}) (${selected('claude_boot_timestamp_seconds')}))`;
  const firstStep = `min_over_time(${reporting}${steps} @ end())`;
  const first = `max_over_time(${sources(shown(`${reporting} == ${firstStep}`))}${steps})`;
  // Until its first step has passed, a profile has nothing to be compared with.
  return difference(sources(shown(firstStep)), first);
}

const movers = (title: string, column: string, colour: string, expr: string) =>
  table({
    title,
    description:
      'Since the start of the time range, with an MCP server or a memory file taken whole. In Qwen3 tokens, which move only when the text does.',
    width: 8,
    labels: { source: 'Name', category: 'Category' },
    columns: [{ title: column, unit: 'tokens', expr: `topk(15, ${expr} > 0)` }],
    colour,
    empty: 'Nothing in this time range',
  }).maxDataPoints(1000);

const SELECT_ROW = {
  title: 'Show this profile',
  url:
    `/d/${uidOf('overview')}?\${__url_time_range}&\${datasource:queryparam}&\${job:queryparam}&\${instance:queryparam}` +
    PROFILE_LABELS.map((label) => `&var-${label}=\${__data.fields.${label}:percentencode}`).join(''),
};

export const overview = board('overview', {
  title: 'Overview',
  description: 'How large the boot context is, what is in it, and what changed.',
  panels: [
    shownProfile(),
    stat(
      {
        title: 'How many tokens is the boot?',
        description: "All that the client sends before the user's own words, as the server counted it.",
        unit: 'tokens',
        width: 5,
        empty: NO_BOOT,
      },
      { Tokens: boot('claude_boot_tokens') },
    ),
    stat(
      {
        title: 'What was it a week ago?',
        description: "The same profile's boot seven days before the end of the time range.",
        unit: 'tokens',
        width: 4,
        empty: 'Not seen then',
      },
      { Tokens: shown(lastWeek) },
    ),
    stat(
      {
        title: 'How much has it changed?',
        description: 'The boot now against the boot a week ago.',
        unit: 'share',
        width: 4,
        empty: 'Not seen then',
      },
      { Change: shown(weekChange) },
    ),
    stat(
      {
        title: 'How much of the window is it?',
        description: "The share of the model's context window that is gone before the first word.",
        unit: 'share',
        width: 5,
        empty: 'Window not known',
      },
      { Share: boot('claude_boot_context_window_ratio') },
    ),
    stat(
      {
        title: 'What does it cost a request?',
        description:
          'Cold is a request that writes the prompt cache; warm is one that reads it. At API prices.',
        unit: 'cents',
        width: 6,
        empty: 'Price not known',
      },
      { '{{cache}}': boot('claude_boot_cost_usd') },
    ).textMode(BigValueTextMode.ValueAndName),
    stackedChart(
      {
        title: 'How has it changed over time?',
        description: 'The latest boot at each moment, by category.',
        unit: 'tokens',
        width: 16,
      },
      { '{{category}}': newest(onlyWhere(SHOWN_IN_CHARTS), 'claude_boot_category_tokens') },
    ),
    bars(
      {
        title: 'What is it made of?',
        description: 'The categories add up to the boot.',
        unit: 'tokens',
        width: 8,
        empty: NO_BOOT,
      },
      '{{category}}',
      `${boot('claude_boot_category_tokens')} > 0`,
    ),
    table({
      title: 'What is largest?',
      description: 'The 15 largest components, with an MCP server or a memory file taken whole.',
      width: 8,
      labels: { source: 'Name', category: 'Category' },
      columns: [
        {
          title: 'Tokens',
          unit: 'tokens',
          expr: `topk(15, ${bySource(boot('claude_boot_component_tokens', NOT_FOLDED))})`,
        },
      ],
    }),
    movers('What grew?', 'Added', 'red', change()),
    movers('What shrank?', 'Removed', 'green', `-${change()}`),
    table({
      title: 'How do the profiles compare?',
      description: 'Every selected profile at its newest boot. Click a project to show that profile above.',
      width: 14,
      labels: PROFILE_COLUMNS,
      columns: [
        { title: 'Tokens', unit: 'tokens', expr: tokens },
        { title: 'In a week', unit: 'share', expr: weekChange },
        { title: 'Of window', unit: 'share', expr: newest(selected, 'claude_boot_context_window_ratio') },
      ],
    }).overrideByName(PROFILE_COLUMNS.project, [{ id: 'links', value: [SELECT_ROW] }]),
    chart(
      {
        title: 'Which profiles are growing?',
        description: 'The ten largest boots at each moment, a line for each profile.',
        unit: 'tokens',
        width: 10,
      },
      { [PROFILE_LEGEND]: `topk(10, ${tokens})` },
    ),
  ],
});
