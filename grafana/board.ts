/* eslint-disable @typescript-eslint/no-deprecated -- only the classic model imports into any Grafana */
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { PROFILE_LABELS } from '../src/model/profile.js';
import { selector } from './promql.js';
import { UPGRADE } from './rules/parts.js';
import { matcher, recorded, REPLICA_LABELS } from './selection.js';

/** Each dashboard's title and the time range that it opens with, in the order of their links. */
const BOARDS = {
  fleet: { title: 'Fleet', range: '7d' },
  overview: { title: 'Overview', range: '24h' },
  components: { title: 'Components', range: '24h' },
  cost: { title: 'Cost', range: '7d' },
  health: { title: 'Calibration and health', range: '24h' },
  alerts: { title: 'Alerts', range: '24h' },
};

export type Board = keyof typeof BOARDS;

export const uidOf = (board: Board): string => `bootgauge-${board}`;

export const DATA_SOURCE = { type: 'prometheus', uid: '${datasource}' };

/** Grafana takes a panel with no version for a very old one, and rewrites its options. */
const PANEL_VERSION = '13.1.0';

/** Each variable offers only the values that go with those before it. */
function variables(): dashboard.QueryVariableBuilder[] {
  const labels = [...REPLICA_LABELS, ...PROFILE_LABELS];
  return labels.map((label, index) => {
    const metric = index < REPLICA_LABELS.length ? 'bootgauge_build_info' : 'claude_boot_timestamp_seconds';
    const query = `label_values(${selector(metric, ...labels.slice(0, index).map(matcher))}, ${label})`;
    return new dashboard.QueryVariableBuilder(label)
      .label(label.charAt(0).toUpperCase() + label.slice(1))
      .datasource(DATA_SOURCE)
      .query(query)
      .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
      .sort(dashboard.VariableSort.AlphabeticalCaseInsensitiveAsc)
      .multi(true)
      .includeAll(true)
      .allValue('.*')
      .current({ text: 'All', value: '$__all' });
  });
}

const UPGRADES = `group by (project, client_version) (last_over_time(${recorded(UPGRADE)}[$__interval]))`;

/** A link keeps the time range only for a dashboard that is made for one as long. */
const links = (from: Board) =>
  (Object.keys(BOARDS) as Board[])
    .filter((to) => to !== from)
    .map((to) =>
      new dashboard.DashboardLinkBuilder(BOARDS[to].title)
        .type(dashboard.DashboardLinkType.Link)
        .icon('dashboard')
        .url(`/d/${uidOf(to)}`)
        .includeVars(true)
        .keepTime(BOARDS[to].range === BOARDS[from].range),
    );

/** An alert that lacks one of the profile's labels is about all its values. */
export const FIRING = selector(
  'ALERTS',
  'alertname=~"Boot.+"',
  'alertstate="firing"',
  ...PROFILE_LABELS.map((label) => `${label}=~"$${label}|"`),
);

const annotation = (name: string, colour: string, expr: string) =>
  new dashboard.AnnotationQueryBuilder()
    .name(name)
    .datasource(DATA_SOURCE)
    .enable(true)
    .iconColor(colour)
    .expr(expr)
    .tagKeys('project');

interface Page {
  description: string;
  refresh?: string;
  panels: { build(): dashboard.Panel }[];
}

/** A dashboard with what all of them share: variables, links and annotations. */
export function board(name: Board, { description, refresh = '1m', panels }: Page): dashboard.Dashboard {
  const { title, range } = BOARDS[name];
  const builder = new dashboard.DashboardBuilder(`bootgauge: ${title}`)
    .uid(uidOf(name))
    .description(description)
    .tags(['bootgauge'])
    .time({ from: `now-${range}`, to: 'now' })
    .refresh(refresh)
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    .variables([
      new dashboard.DatasourceVariableBuilder('datasource').label('Data source').type('prometheus'),
      ...variables(),
    ])
    .links(links(name))
    .annotations([
      annotation('Client upgrades', 'blue', UPGRADES).titleFormat('Claude Code {{client_version}}'),
      annotation('Alerts', 'red', `group by (alertname, project) (${FIRING})`).titleFormat('{{alertname}}'),
    ]);
  panels.forEach((panel, index) =>
    builder.withPanel({ build: () => ({ id: index + 1, pluginVersion: PANEL_VERSION, ...panel.build() }) }),
  );
  return builder.build();
}
