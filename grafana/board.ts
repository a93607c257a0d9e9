/* eslint-disable @typescript-eslint/no-deprecated -- only the classic model imports into any Grafana */
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { PROFILE_LABELS } from '../src/model/profile.js';
import { newest, PROFILE, selector } from './promql.js';
import { matcher, REPLICA_LABELS, selected } from './selection.js';

export type Board = 'overview' | 'components' | 'cost' | 'health' | 'alerts';

export const uidOf = (board: Board): string => `bootgauge-${board}`;

export const DATA_SOURCE = { type: 'prometheus', uid: '${datasource}' };

const TAG = 'bootgauge';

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

function upgrades(): string {
  const info = selected('claude_boot_info');
  // The subquery reaches across a night or a weekend in which nothing reported.
  const before = `(${info} offset $__interval or last_over_time(${info}[3d:10m] offset $__interval))`;
  const isNew = `${newest(selected, 'claude_boot_info')} unless on (${PROFILE}, client_version) ${before}`;
  return `group by (project, client_version) ((${isNew}) and on (${PROFILE}) ${before})`;
}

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
  title: string;
  description: string;
  range?: string;
  panels: { build(): dashboard.Panel }[];
}

/** A dashboard with what all of them share: variables, links and annotations. */
export function board(name: Board, { title, description, range = '24h', panels }: Page): dashboard.Dashboard {
  const builder = new dashboard.DashboardBuilder(`bootgauge: ${title}`)
    .uid(uidOf(name))
    .description(description)
    .tags([TAG])
    .time({ from: `now-${range}`, to: 'now' })
    .refresh('1m')
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    .variables([
      new dashboard.DatasourceVariableBuilder('datasource').label('Data source').type('prometheus'),
      ...variables(),
    ])
    .link(
      new dashboard.DashboardLinkBuilder('Dashboards')
        .type(dashboard.DashboardLinkType.Dashboards)
        .tags([TAG])
        .includeVars(true)
        .keepTime(true),
    )
    .annotations([
      annotation('Client upgrades', 'blue', upgrades()).titleFormat('Claude Code {{client_version}}'),
      annotation('Alerts', 'red', `group by (alertname, project) (${FIRING})`).titleFormat('{{alertname}}'),
    ]);
  panels.forEach((panel, index) =>
    builder.withPanel({ build: () => ({ id: index + 1, pluginVersion: PANEL_VERSION, ...panel.build() }) }),
  );
  return builder.build();
}
