import { PROFILE_LABELS } from '../../src/model/profile.js';
import { uidOf } from '../board.js';
import { runbookPanelId } from '../boards/alerts.js';
import type { Alert } from './alert.js';
import { BUDGET_ALERTS } from './budget.js';
import { CALIBRATION_ALERTS } from './calibration.js';
import { GROWTH_ALERTS } from './growth.js';
import { RECORDED, SAMPLED } from './recorded.js';
import { SERVICE_ALERTS } from './service.js';

const GRAFANA = '{{ with query "bootgauge:grafana:info" }}{{ first . | label "url" }}{{ end }}';

/** Selects as much of a profile as the alert has labels for. */
const VARIABLES = PROFILE_LABELS.map(
  (label) => `{{ with $labels.${label} }}&var-${label}={{ urlquery . }}{{ end }}`,
).join('');

const ruleOf = (alert: Alert) => ({
  alert: alert.name,
  expr: alert.expr,
  for: alert.for,
  keep_firing_for: alert.keepFiringFor,
  labels: { severity: alert.severity },
  annotations: {
    summary: alert.summary,
    dashboard_url: `${GRAFANA}/d/${uidOf(alert.board)}?to=now&from=now-${alert.range ?? '24h'}${VARIABLES}`,
    runbook_url: `${GRAFANA}/d/${uidOf('alerts')}?viewPanel=${runbookPanelId(alert.name)}`,
  },
});

const ALERTS = [...GROWTH_ALERTS, ...BUDGET_ALERTS, ...CALIBRATION_ALERTS, ...SERVICE_ALERTS];

// A group runs in order, so the alerts see what was recorded at the same instant.
export const RULE_GROUPS = [
  { name: 'bootgauge', rules: [...RECORDED, ...ALERTS.map(ruleOf)] },
  { name: 'bootgauge-sampled', interval: '15m', rules: SAMPLED },
];
