import { plural } from '../../base/numbers.js';
import type { Stats, UncountedBoots } from '../../history/queries/stats.js';
import type { CallCount } from '../../history/queries/usage.js';
import { unsizedNote } from './cannot-tell.js';
import { fieldColumns, periodPhrase, renderDocument } from './document.js';
import type { Column, Format } from './table.js';

type StatsRow = Stats['rows'][number];

const TOOLS_SHOWN = 15;

const CSV_FIELDS = [
  'sessions',
  'boots',
  'requests',
  'unpriced_requests',
  'input_tokens',
  'output_tokens',
  'cache_read_tokens',
  'cache_write_5m_tokens',
  'cache_write_1h_tokens',
  'cost_usd',
  'boot_cost_usd',
  'cache_hit_share',
  'boot_cost_share',
] as const;

const column = (
  title: string,
  kind: Column<StatsRow>['kind'],
  value: Column<StatsRow>['value'],
): Column<StatsRow> => ({
  key: title,
  title,
  kind,
  value,
});

const COLUMNS = [
  column('Sessions', 'count', (row) => row.sessions),
  column('Requests', 'count', (row) => row.requests),
  column('Input', 'count', (row) => row.input_tokens),
  column('Output', 'count', (row) => row.output_tokens),
  column('Cache read', 'count', (row) => row.cache_read_tokens),
  column('Cache write', 'count', (row) => row.cache_write_5m_tokens + row.cache_write_1h_tokens),
  column('Hits', 'share', (row) => row.cache_hit_share),
  column('Cost', 'usd', (row) => row.cost_usd ?? 'unpriced'),
  // A boot context always costs something, so 0 means that none is known.
  column('Boot', 'share', (row) => (row.boot_cost_usd === 0 ? null : row.boot_cost_share)),
];

const TOOL_COLUMNS: Column<CallCount>[] = [
  { key: 'name', title: 'Called', value: (row) => row.name },
  { key: 'category', title: 'Category', whole: true, value: (row) => row.category },
  { key: 'calls', title: 'Calls', kind: 'count', value: (row) => row.calls },
];

/** Whole replies do not average so few tokens. Older releases often record a reply's count from when it began. */
const hasLowOutput = ({ requests, output_tokens }: StatsRow) =>
  requests >= 5 && output_tokens < 20 * requests;

const LOW_OUTPUT_NOTE =
  "Output and Cost are probably too low: older transcripts often have only a reply's first few tokens.";

function notesOn(stats: Stats & UncountedBoots): string[] {
  const { total, unpriced_models } = stats;
  const unpriced = `Costs leave out ${plural(total.unpriced_requests, 'unpriced request')} to ${unpriced_models.join(', ')}.`;
  return [
    "Hits is the share of input read from the cache. Boot is the boot context's share of the cost, at API prices.",
    ...unsizedNote(stats),
    ...(stats.rows.some(hasLowOutput) ? [LOW_OUTPUT_NOTE] : []),
    ...(total.unpriced_requests > 0 ? [unpriced] : []),
  ];
}

export function renderStats(stats: Stats & UncountedBoots, format: Format): string {
  const { by, rows, total, tools } = stats;
  const key: Column<StatsRow> = {
    key: by,
    title: by.charAt(0).toUpperCase() + by.slice(1),
    whole: by === 'session',
    value: (row) => row.key,
  };
  const hidden = tools.length - TOOLS_SHOWN;
  return renderDocument(format, {
    json: [stats],
    csv: { columns: [key, ...fieldColumns(CSV_FIELDS)], rows },
    prose: (write) => [
      write.heading(`Usage ${periodPhrase(stats.since)}`),
      write.table({ columns: [key, ...COLUMNS], rows: [...rows, { key: 'Total', ...total }] }),
      write.notes(notesOn(stats)),
      write.table({ columns: TOOL_COLUMNS, rows: tools.slice(0, TOOLS_SHOWN) }),
      write.notes(hidden > 0 ? [`--by tool lists ${hidden} more.`] : []),
    ],
  });
}

/** Every tool, skill and agent that was called. JSON is the same as for any other grouping. */
export const renderCalls = (stats: Stats, format: Format): string =>
  renderDocument(format, {
    json: [stats],
    csv: {
      columns: fieldColumns(['category', 'name', 'plugin', 'group', 'calls'] as const),
      rows: stats.tools,
    },
    prose: (write) => [
      write.heading(`${stats.tools.length > 0 ? 'Calls' : 'No calls'} ${periodPhrase(stats.since)}`),
      write.table({ columns: TOOL_COLUMNS, rows: stats.tools }),
    ],
  });
