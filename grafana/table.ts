import * as common from '@grafana/grafana-foundation-sdk/common';
import { PromQueryFormat } from '@grafana/grafana-foundation-sdk/prometheus';
import { PanelBuilder } from '@grafana/grafana-foundation-sdk/table';
import { CATEGORIES } from '../src/model/category.js';
import { PROFILE_LABELS } from '../src/model/profile.js';
import { DATA_SOURCE } from './board.js';
import { fixedColour, query, refIdAt, UNITS, type Spec } from './panels.js';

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
}

export const PROFILE_COLUMNS = {
  project: 'Project',
  user: 'User',
  agent: 'Agent',
  entrypoint: 'Entrypoint',
  model: 'Model',
} satisfies Record<(typeof PROFILE_LABELS)[number], string>;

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
    panel.overrideByName(title, [...format, ...(title === first.title ? bar(spec.colour ?? 'blue') : [])]);
  }
  // A number's unit would turn a name such as 00123456 or 2024 into a figure.
  panel.overrideByFieldType('string', [{ id: 'unit', value: 'string' }]);
  return labels.category ? panel.overrideByName(labels.category, CATEGORY_CELLS) : panel;
}
