import { BigValueTextMode } from '@grafana/grafana-foundation-sdk/common';
import { board } from '../board.js';
import { CHANGE_STEPS, CHANGES } from '../changes.js';
import { bars, chart, NO_BOOT, stackedChart, stat } from '../panels.js';
import { bySource, newest, NOT_FOLDED } from '../promql.js';
import { LAST_WEEK, selected, TOKENS, WEEK_CHANGE } from '../selection.js';
import { boot, categoriesOverTime, PROFILE_LEGEND, shown, shownProfile } from '../shown.js';
import { PROFILE_COLUMNS, table } from '../table.js';

const movers = (title: string, column: string, colour: string, change: string) =>
  table({
    title,
    description:
      'In any selected profile since the start of the time range, with an MCP server or a memory file taken whole. In Qwen3 tokens, which move only when the text does. Click a project to show it above.',
    width: 8,
    labels: { project: 'Project', source: 'Name', category: 'Category' },
    columns: [
      { title: column, unit: 'tokens', expr: `topk(15, max by (project, category, source) (${change}) > 0)` },
    ],
    colour,
    empty: 'Nothing in this time range',
    link: 'overview',
  }).maxDataPoints(CHANGE_STEPS);

export const overview = board('overview', {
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
      { Tokens: shown(LAST_WEEK) },
    ),
    stat(
      {
        title: 'How much has it changed?',
        description: 'The boot now against the boot a week ago.',
        unit: 'share',
        width: 4,
        empty: 'Not seen then',
      },
      { Change: shown(WEEK_CHANGE) },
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
        description:
          'The latest boot at each moment, by category. It follows this project and user from one model to the next.',
        unit: 'tokens',
        width: 16,
      },
      { '{{category}}': categoriesOverTime() },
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
    movers('What grew?', 'Added', 'red', CHANGES),
    movers('What shrank?', 'Removed', 'green', `-${CHANGES}`),
    table({
      title: 'How do the profiles compare?',
      description: 'Every selected profile at its newest boot. Click a project to show that profile above.',
      width: 14,
      labels: PROFILE_COLUMNS,
      columns: [
        { title: 'Tokens', unit: 'tokens', expr: TOKENS },
        { title: 'In a week', unit: 'share', expr: WEEK_CHANGE },
        { title: 'Of window', unit: 'share', expr: newest(selected, 'claude_boot_context_window_ratio') },
      ],
      link: 'overview',
    }),
    chart(
      {
        title: 'Which profiles are growing?',
        description: 'The ten largest boots at each moment, a line for each profile.',
        unit: 'tokens',
        width: 10,
      },
      { [PROFILE_LEGEND]: `topk(10, ${TOKENS})` },
    ),
  ],
});
