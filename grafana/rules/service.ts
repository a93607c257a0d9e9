import { limit, whole, type Alert } from './alert.js';
import { threshold } from './recorded.js';

/** The demo must not stand in for a service that has gone. */
const replicas = 'count(bootgauge_build_info{job!="bootgauge-demo"})';

const failures = (counter: string) =>
  `sum by (job, instance, reason) (increase(${counter}[15m])) >= ${threshold('failures')}`;

const REPLICA = 'bootgauge {{ $labels.instance }}';

export const SERVICE_ALERTS: Alert[] = [
  {
    name: 'BootgaugeGone',
    severity: 'critical',
    expr: `(${replicas} or vector(0)) < ${threshold('replicas')}`,
    for: '5m',
    summary: `${whole('$value')} of ${limit('replicas', whole())} bootgauge replicas are reporting.`,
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
];
