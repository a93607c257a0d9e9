import { selector } from '../promql.js';
import { figure, whole, type Alert } from './alert.js';
import { threshold } from './recorded.js';

// The alerts on the health of bootgauge itself.

/** The demo must not stand in for a service that has gone. */
const REPLICAS = selector('bootgauge_build_info', 'job!="bootgauge-demo"');

/** How many replicas each namespace should have. A threshold without that label is for all that have had one. */
function expected(): string {
  const thresholds = (matcher: string) => selector('bootgauge:replicas:threshold', matcher);
  const known = `(group by (namespace) (last_over_time(${REPLICAS}[1d])) or on () vector(1))`;
  return `(max by (namespace) (${thresholds('namespace!=""')}) or ${known} * on () group_left () max(${thresholds('namespace=""')}))`;
}

const failures = (counter: string) =>
  `sum by (namespace, job, instance, reason) (increase(${counter}[15m])) >= ${threshold('failures')}`;

const REPLICA = 'bootgauge {{ $labels.instance }}';

export const SERVICE_ALERTS: Alert[] = [
  {
    name: 'BootgaugeGone',
    severity: 'critical',
    expr: `(count by (namespace) (${REPLICAS}) or 0 * ${expected()}) < ${expected()}`,
    details: [figure('expected', expected(), 'namespace')],
    for: '5m',
    summary: `${whole('$value')} of {{ $labels.expected }} bootgauge replicas are reporting.`,
    board: 'health',
  },
  {
    name: 'BootgaugeFailing',
    severity: 'warning',
    expr: failures('bootgauge_errors_total'),
    summary: `${REPLICA} had ${whole('$value')} errors in 15 minutes: {{ $labels.reason }}.`,
    board: 'health',
  },
  {
    name: 'BootgaugeDropping',
    severity: 'warning',
    expr: failures('bootgauge_dropped_total'),
    summary: `${REPLICA} forwarded ${whole('$value')} requests in 15 minutes without analysing them: {{ $labels.reason }}.`,
    board: 'health',
  },
  {
    name: 'BootgaugeExportFailing',
    severity: 'warning',
    expr: failures('bootgauge_exports_total{result="failure"}'),
    summary: `${REPLICA} had ${whole('$value')} OTLP exports fail in 15 minutes.`,
    board: 'health',
  },
  {
    name: 'BootgaugeEvicting',
    severity: 'warning',
    // It stands until the restart that raises the cap. Evictions stop each night, but their cause does not.
    expr: 'sum by (namespace, job, instance) (last_over_time(bootgauge_evicted_profiles_total{reason="cap"}[4d])) > 0',
    summary: `${REPLICA} has evicted ${whole('$value')} profiles since it started: there are more than --max-profiles.`,
    board: 'health',
  },
];
