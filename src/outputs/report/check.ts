import { count, delta, plural } from '../../base/numbers.js';
import type { ComponentKey } from '../../model/boot.js';
import type { BaselineChange, LimitResult, Verdict } from '../../model/check.js';
import { renderDocument } from './document.js';
import type { Column, Format } from './table.js';

/** Keeps a pull-request comment short, and under GitHub's limit. JSON has them all. */
const CHANGES_SHOWN = 30;

const TITLES: Record<LimitResult['kind'], string> = {
  total: 'whole boot context',
  growth: 'growth over the baseline',
  category: 'category',
  server: 'MCP server',
  plugin: 'plugin',
  memory: 'memory file',
  unconnected: 'not connected: MCP server',
};

const titleOf = ({ kind, name }: LimitResult) => `${TITLES[kind]} ${name}`.trim();
const nameOf = ({ category, name, group }: ComponentKey) =>
  category === 'memory' ? `${group}: ${name}` : name;

const isFigure = ({ kind }: LimitResult) => kind !== 'unconnected';

const FIGURES: Column<LimitResult>[] = [
  { key: 'tokens', title: 'Tokens', kind: 'count', value: (row) => (isFigure(row) ? row.tokens : null) },
  { key: 'limit', title: 'Limit', kind: 'count', value: (row) => (isFigure(row) ? row.limit : null) },
  {
    key: 'over',
    title: 'Over by',
    kind: 'count',
    value: (row) => (row.tokens > row.limit ? row.tokens - row.limit : null),
  },
];

const RESULT: Column<LimitResult> = {
  key: 'result',
  title: 'Result',
  value: (row) => (row.ok ? 'ok' : 'FAIL'),
};

const CSV_COLUMNS: Column<LimitResult>[] = [
  RESULT,
  { key: 'kind', title: '', value: (row) => row.kind },
  { key: 'name', title: '', value: (row) => row.name },
  ...FIGURES,
];

const componentColumns = (title: string): Column<ComponentKey>[] => [
  { key: 'name', title, value: nameOf },
  { key: 'category', title: 'Category', whole: true, value: (row) => row.category },
];

const CHANGE_COLUMNS: Column<BaselineChange>[] = [
  ...componentColumns('Changed since the baseline'),
  { key: 'change', title: 'Change', value: (row) => row.change },
  { key: 'before', title: 'Before', kind: 'count', value: (row) => row.before_tokens },
  { key: 'after', title: 'After', kind: 'count', value: (row) => row.after_tokens },
  { key: 'delta', title: 'Tokens', kind: 'delta', value: (row) => row.delta_tokens },
];

const LARGEST_COLUMNS: Column<Verdict['largest'][number]>[] = [
  ...componentColumns('Largest under the failed limits'),
  { key: 'tokens', title: 'Tokens', kind: 'count', value: (row) => row.tokens },
];

function headline({ ok, tokens, cal_source, baseline, results }: Verdict): string {
  const size = `${count(tokens)} tokens${cal_source === 'none' ? ' (estimate)' : ''}`;
  const growth = baseline
    ? `, ${baseline.delta_tokens === 0 ? 'no growth' : delta(baseline.delta_tokens)} since the baseline`
    : '';
  const failure = results.some((one) => !one.ok && isFigure(one)) ? 'is over' : 'may be over';
  return `Boot context ${ok ? 'is within' : failure} budget: ${size}${growth}`;
}

export function renderVerdict(verdict: Verdict, format: Format): string {
  const { results, largest, notes } = verdict;
  const changes = verdict.baseline?.changes ?? [];
  const hasGrown = results.some(({ kind, ok }) => kind === 'growth' && !ok);
  return renderDocument(format, {
    json: [verdict],
    csv: { columns: CSV_COLUMNS, rows: results },
    prose: (write) => [
      write.heading(headline(verdict)),
      write.table({
        columns: [RESULT, { key: 'budget', title: 'Budget', value: titleOf }, ...FIGURES],
        rows: results,
      }),
      write.table({ columns: CHANGE_COLUMNS, rows: changes.slice(0, CHANGES_SHOWN) }),
      write.table({ columns: LARGEST_COLUMNS, rows: largest }),
      write.notes([
        ...(changes.length > CHANGES_SHOWN
          ? [`Not shown: ${plural(changes.length - CHANGES_SHOWN, 'smaller change')}.`]
          : []),
        ...notes,
        ...(hasGrown
          ? ['If the growth is wanted, run the same check with --update and commit the baseline.']
          : []),
      ]),
    ],
  });
}
