import { join } from 'node:path';
import { parse } from 'yaml';
import { scratch } from '../../support/scratch.js';
import { exported, PROFILE } from './timeline.js';
import { readText, ROOT, runTool } from './tools.js';

const RULE_FILES = parse(readText('deploy/prometheus/prometheus.yaml')).rule_files.map(
  (file) => `deploy/prometheus/${file}`,
);
const GROUPS = RULE_FILES.flatMap((file) => parse(readText(file)).groups);
const RUNBOOK = JSON.parse(readText('grafana/dashboards/alerts.json')).panels;

export const ALERTS = GROUPS.flatMap((group) => group.rules).filter((rule) => rule.alert);

const HEALTHY = { series: 'bootgauge_build_info{job="bootgauge",instance="a"}' };

/** promtool runs every group at each evaluation, whatever the group's own interval. Times are in minutes. */
function promtool({ boots = [], series = [], step = 1, evaluation = step, end, replica = true }, checks) {
  const input = [
    ...exported(boots, { step, end }),
    ...series,
    ...(replica ? [{ ...HEALTHY, values: `1x${Math.floor(end / step)}` }] : []),
  ];
  const file = {
    rule_files: RULE_FILES.map((path) => join(ROOT, path)),
    evaluation_interval: `${evaluation}m`,
    group_eval_order: GROUPS.map((group) => group.name),
    tests: [{ interval: `${step}m`, input_series: input, ...checks }],
  };
  const path = join(scratch({ 'test.json': JSON.stringify(file) }), 'test.json');
  return runTool('promtool', ['test', 'rules', path], { GOGC: '800' });
}

/** Silence proves nothing unless the rules saw the boots. */
const sawBoots = ({ boots, end }) => ({
  expr: `group(present_over_time(profile:claude_boot_qwen_tokens:baseline[${end}m])) or vector(0)`,
  eval_time: `${end}m`,
  exp_samples: [{ labels: '{}', value: boots ? 1 : 0 }],
});

/** Proves that this alert, and no second one of its name, is firing at the scenario's end. */
export const fires = (name, scenario, expected) => promtool(scenario, firing(name, scenario.end, expected));

function firing(name, minute, { summary, labels = PROFILE, link = 'overview', range = '24h' }) {
  const variables = Object.keys(PROFILE)
    .filter((label) => label in labels)
    .map((label) => `&${new URLSearchParams({ [`var-${label}`]: labels[label] })}`);
  const expected = {
    exp_labels: { ...labels, severity: ALERTS.find((rule) => rule.alert === name).labels.severity },
    exp_annotations: {
      summary,
      dashboard_url: `http://localhost:3000/d/bootgauge-${link}?to=now&from=now-${range}${variables.join('')}`,
      runbook_url: `http://localhost:3000/d/bootgauge-alerts?viewPanel=${RUNBOOK.find((panel) => panel.title === name).id}`,
    },
  };
  return { alert_rule_test: [{ eval_time: `${minute}m`, alertname: name, exp_alerts: [expected] }] };
}

/**
 * Proves how often each alert began in the whole scenario, and that no other did. Each beginning is a
 * message. `standing` names those that are firing at the end, and `at` proves one as `fires` does.
 */
export function begins(times, scenario, { standing, at } = {}) {
  const byName = (expr, values) => ({
    expr: `sum by (alertname) (${expr})`,
    eval_time: `${scenario.end}m`,
    exp_samples: Object.entries(values).map(([name, value]) => ({ labels: `{alertname="${name}"}`, value })),
  });
  // Its value is the time at which the alert began.
  const beginnings = `changes(ALERTS_FOR_STATE[${scenario.end + 1}m]) + 1`;
  return promtool(scenario, {
    promql_expr_test: [
      byName(beginnings, times),
      ...(standing ? [byName('ALERTS', Object.fromEntries(standing.map((name) => [name, 1])))] : []),
      sawBoots(scenario),
    ],
    ...(at && firing(at.name, at.minute, at)),
  });
}

/** Proves what each query gives at the scenario's end, as the sum of its series. */
export const sums = (scenario, values) =>
  promtool(scenario, {
    promql_expr_test: Object.entries(values).map(([expr, value]) => ({
      expr: `sum(${expr})`,
      eval_time: `${scenario.end}m`,
      exp_samples: [{ labels: '{}', value }],
    })),
  });

/** Proves that no alert whose name matches has fired since minute `from`. */
export function silent(names, { from = -1, ...scenario }) {
  const fired = `present_over_time(ALERTS{alertname=~"${names}", alertstate="firing"}[${scenario.end - from}m])`;
  return promtool(scenario, {
    promql_expr_test: [{ expr: fired, eval_time: `${scenario.end}m`, exp_samples: [] }, sawBoots(scenario)],
  });
}
