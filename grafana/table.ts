import * as common from '@grafana/grafana-foundation-sdk/common';
import { PromQueryFormat } from '@grafana/grafana-foundation-sdk/prometheus';
import { PanelBuilder } from '@grafana/grafana-foundation-sdk/table';
import { CATEGORIES } from '../src/model/category.js';
import { PROFILE_LABELS } from '../src/model/profile.js';
import { DATA_SOURCE, uidOf, type Board } from './board.js';
import { fixedColour, query, refIdAt, UNITS, type Spec } from './panels.js';
import { REPLICA_LABELS } from './selection.js';

export interface Column {
  title: string;
  unit: keyof typeof UNITS;
  expr: string;
}

interface TableSpec extends Omit<Spec, 'unit'> {
  /** The labels that make a row, each with its column's title. */
  labels: Record<string, string>;
  /** Rows are sorted by the first, which is drawn as a bar. */
  columns: [Column, ...Column[]];
  colour?: string;
  /** The dashboard that a row's first cell opens, with the row's labels as its variables. */
  link?: Board;
}

export const SETUP_COLUMNS = { project: 'Project', user: 'User', agent: 'Agent', entrypoint: 'Entrypoint' };

export const PROFILE_COLUMNS = { ...SETUP_COLUMNS, model: 'Model' } satisfies Record<
  (typeof PROFILE_LABELS)[number],
  string
>;

const CATEGORY_CELLS = [
  {
    id: 'mappings',
    value: [
      {
        type: 'value',
        options: Object.fromEntries(
          Object.entries(CATEGORIES).map(([name, { title, colour }]) => [
            name,
            { text: title, color: colour },
          ]),
        ),
      },
    ],
  },
  { id: 'custom.cellOptions', value: { type: 'color-background', mode: 'basic' } },
  { id: 'custom.width', value: 150 },
];

const bar = (colour: string) => [
  { id: 'custom.cellOptions', value: { type: 'gauge', mode: 'basic', valueDisplayMode: 'text' } },
  { id: 'color', value: fixedColour(colour) },
  { id: 'min', value: 0 },
  { id: 'fieldMinMax', value: true },
];

/** Grafana would write the text for an empty table in every empty cell too. */
const EMPTY_CELL = { id: 'noValue', value: '-' };

/** The row sets the variables that it has a label for, and the others stay as they are. */
function urlOf(board: Board, labels: string[]): string {
  const variables = ['datasource', ...REPLICA_LABELS, ...PROFILE_LABELS].map((name) =>
    labels.includes(name) ? `var-${name}=\${__data.fields.${name}:percentencode}` : `\${${name}:queryparam}`,
  );
  return `/d/${uidOf(board)}?\${__url_time_range}&${variables.join('&')}`;
}

export function table(spec: TableSpec): PanelBuilder {
  const { labels, columns } = spec;
  const [first] = columns;
  // The data source puts a query's letter in its column's name only when there are several.
  const values = columns.map(({ title }, index) => [`Value #${refIdAt(index)}`, title] as const);
  const titles = [...Object.entries(labels), ['Value', first.title] as const, ...values];
  const rowLabels = Object.keys(labels).join(', ');

  const panel = new PanelBuilder()
    .title(spec.title)
    .description(spec.description)
    .datasource(DATA_SOURCE)
    .span(spec.width)
    .height(10)
    .unit(UNITS[first.unit].unit)
    .cellOptions({ type: common.TableCellDisplayMode.Auto })
    .noValue(spec.empty ?? '-')
    .targets(
      columns.map(({ expr }, index) =>
        query(`sum by (${rowLabels}) (${expr})`, index).format(PromQueryFormat.Table).instant(),
      ),
    )
    .transformations([
      // Time stays until after the merge: it is the only column that an empty result shares.
      { id: 'merge', options: {} },
      {
        id: 'organize',
        options: {
          excludeByName: { Time: true },
          indexByName: Object.fromEntries(titles.map(([name], index) => [name, index])),
          renameByName: Object.fromEntries(titles),
        },
      },
    ])
    .sortBy([new common.TableSortByFieldStateBuilder().displayName(first.title).desc(true)]);

  for (const { title, unit } of columns) {
    const format = Object.entries(UNITS[unit]).map(([id, value]) => ({ id, value }));
    const look = title === first.title ? bar(spec.colour ?? 'blue') : [];
    panel.overrideByName(title, [...format, EMPTY_CELL, ...look]);
  }
  if (spec.link) {
    const link = { title: 'Show this row', url: urlOf(spec.link, Object.keys(labels)) };
    panel.overrideByName(Object.values(labels)[0] ?? '', [{ id: 'links', value: [link] }]);
  }
  // A number's unit would turn a name such as 00123456 or 2024 into a figure.
  panel.overrideByFieldType('string', [{ id: 'unit', value: 'string' }, EMPTY_CELL]);
  return labels.category ? panel.overrideByName(labels.category, CATEGORY_CELLS) : panel;
}
