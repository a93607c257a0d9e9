import { PROFILE_LABELS } from '../../src/model/profile.js';
import { uidOf } from '../board.js';
import { runbookPanelId } from '../boards/alerts.js';
import type { Alert, Detail } from './alert.js';
import { BUDGET_ALERTS } from './budget.js';
import { CALIBRATION_ALERTS, USUAL_RATIO } from './calibration.js';
import { GAINS, RATES } from './counters.js';
import { GROWTH_ALERTS } from './growth.js';
import { CREEP, EVENTS, GROWTH, SPLIT } from './parts.js';
import { ARRIVALS, MEMORY, NEWEST, SAMPLED } from './recorded.js';
import { SERVICE_ALERTS } from './service.js';

// Puts all recording rules and alerts into Prometheus's rule groups, and gives each alert its links.

const GRAFANA: Detail = {
  label: 'url',
  expr: '(topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))',
  key: '',
};

/** Selects as much of a profile as the alert has labels for. */
const VARIABLES = PROFILE_LABELS.map(
  (label) => `{{ with $labels.${label} }}&var-${label}={{ urlquery . }}{{ end }}`,
).join('');

function ruleOf(alert: Alert) {
  const details = [...(alert.details ?? []), GRAFANA];
  const joins = details.map(({ label, expr, key }) => ` * on (${key}) group_left (${label}) ${expr}`);
  return {
    alert: alert.name,
    expr: `(${alert.expr})${joins.join('')}`,
    for: alert.for,
    keep_firing_for: alert.keepFiringFor,
    // An empty value removes a label from the alert. Its annotations still see it.
    labels: { severity: alert.severity, ...Object.fromEntries(details.map(({ label }) => [label, ''])) },
    annotations: {
      summary: alert.summary,
      dashboard_url: `{{ $labels.url }}/d/${uidOf(alert.board)}?to=now&from=now-${alert.range ?? '24h'}${VARIABLES}`,
      runbook_url: `{{ $labels.url }}/d/${uidOf('alerts')}?viewPanel=${runbookPanelId(alert.name)}`,
    },
  };
}

const ALERTS = [...GROWTH_ALERTS, ...BUDGET_ALERTS, ...CALIBRATION_ALERTS, ...SERVICE_ALERTS];

// A group runs in order, so each rule sees what those before it recorded at the same instant.
export const RULE_GROUPS = [
  { name: 'bootgauge-counters', interval: '15m', rules: GAINS },
  {
    name: 'bootgauge',
    rules: [
      ...NEWEST,
      ...ARRIVALS,
      ...SPLIT,
      ...EVENTS,
      ...MEMORY,
      ...GROWTH,
      ...RATES,
      ...ALERTS.map(ruleOf),
    ],
  },
  { name: 'bootgauge-sampled', interval: '15m', rules: [...SAMPLED, USUAL_RATIO, ...CREEP] },
];
