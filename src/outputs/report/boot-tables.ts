import { count } from '../../base/numbers.js';
import { bootComponents, sizeOf, type Boot, type Component } from '../../model/boot.js';
import { CATEGORIES } from '../../model/category.js';
import { isFromMcp, subtotal, subtotalsBy, type Subtotal } from '../../model/subtotals.js';
import type { Column, Table } from './table.js';

// The tables of a boot's report, described once for the terminal and for Markdown.

export interface Section {
  title: string;
  table: Table<Subtotal>;
}

const titleOf = ({ category }: Component) => CATEGORIES[category].title;
const isMemory = ({ category }: Component) => category === 'memory';

const text = (title: string, value: (row: Subtotal) => string): Column<Subtotal> => ({
  key: title,
  title,
  value,
});

const tokenColumns = (boot: Boot): Column<Subtotal>[] => [
  {
    key: 'tokens',
    title: boot.boot_tokens === null ? 'Estimate' : 'Tokens',
    kind: 'count',
    value: (row) => row.tokens,
  },
  { key: 'qwen_tokens', title: 'Qwen3', kind: 'count', value: (row) => row.qwenTokens },
];

function shareColumn(boot: Boot): Column<Subtotal> {
  const whole = sizeOf(boot);
  return { key: 'share', title: 'Share', kind: 'share', value: (row) => (whole ? row.tokens / whole : null) };
}

/** The boot context summed by category, plugin, MCP server and memory file. */
export function subtotalSections(boot: Boot): Section[] {
  const all = bootComponents(boot);
  const share = shareColumn(boot);
  const section = (noun: string, heading: string, rows: Subtotal[], total?: Subtotal): Section => ({
    title: `By ${noun}`,
    table: {
      columns: [
        text(heading, (row) => row.name),
        { key: 'rows', title: 'Rows', kind: 'count', value: (row) => row.components.length },
        ...tokenColumns(boot),
        share,
        { key: 'bar', title: '', kind: 'bar', value: (row) => (row === total ? null : share.value(row)) },
      ],
      rows: total ? [...rows, total] : rows,
    },
  });
  const byGroup = (wanted: typeof isMemory) => subtotalsBy(all.filter(wanted), ({ group }) => group);
  const byPlugin = subtotalsBy(all, ({ plugin }) => plugin);
  return [
    section('category', 'Category', subtotalsBy(all, titleOf), subtotal('Boot context', all)),
    section('plugin', 'Plugin', byPlugin),
    section('MCP server', 'Server', byGroup(isFromMcp)),
    section('memory file', 'File', byGroup(isMemory)),
  ].filter(({ table }) => table.rows.length > 0);
}

const SUMMARY_CATEGORIES = 9;

/** The largest categories, each with its largest part: a server, a memory file or a component. */
export function summaryTable(boot: Boot): Table<Subtotal> {
  const categories = subtotalsBy(bootComponents(boot), titleOf).filter(({ tokens }) => tokens > 0);
  const rest = categories.length > SUMMARY_CATEGORIES + 1 ? categories.splice(SUMMARY_CATEGORIES) : [];
  const largestIn = ({ components }: Subtotal) => {
    const [part] = subtotalsBy(components, ({ name, group }) => group || name);
    return part ? `${part.name} (${count(part.tokens)})` : '';
  };
  const otherComponents = rest.flatMap((one) => one.components);
  return {
    columns: [
      { ...text('Category', (row) => row.name), whole: true },
      ...tokenColumns(boot).slice(0, 1),
      shareColumn(boot),
      text('Largest', largestIn),
    ],
    rows: rest.length > 0 ? [...categories, subtotal('Other', otherComponents)] : categories,
  };
}

/** Every row of the boot, a table a category, with the conversation last. */
export function componentSections(boot: Boot): Section[] {
  const conversation = boot.components.filter(({ category }) => category === 'conversation');
  return [
    ...subtotalsBy(bootComponents(boot), titleOf).map((sum) => listing(boot, sum, [shareColumn(boot)])),
    ...subtotalsBy(conversation, () => 'Conversation (not boot context)').map((sum) =>
      listing(boot, sum, []),
    ),
  ];
}

function listing(boot: Boot, sum: Subtotal, extra: Column<Subtotal>[]): Section {
  const rows = sum.components.map((one) => subtotal(one.name, [one])).sort((a, b) => b.tokens - a.tokens);
  const total = subtotal('Subtotal', sum.components);
  // The name of an MCP tool or of a plugin's skill says where it is from; a memory section's does not.
  const file = text('File', (row) => (row === total ? '' : (row.components[0]?.group ?? '')));
  return {
    title: sum.name,
    table: {
      columns: [
        text('Name', (row) => row.name),
        ...(sum.components.some(isMemory) ? [file] : []),
        ...tokenColumns(boot),
        ...extra,
      ],
      rows: rows.length > 1 ? [...rows, total] : rows,
    },
  };
}
