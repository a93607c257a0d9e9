import type { MetricName } from '../../src/outputs/metrics/catalogue.js';
import { board } from '../board.js';
import { barChart, chart, stat } from '../panels.js';
import { newest } from '../promql.js';
import type { Charted } from '../rules/counters.js';
import { selected } from '../selection.js';
import { perHour, total } from '../totals.js';

const gauge = (metric: MetricName) => newest(selected, metric);

/** The median profile, so that one boot with a pasted image does not move the line. */
const byModel = (vector: string) => ({ '{{model}}': `quantile by (model) (0.5, ${vector})` });

/** 0 while bootgauge reports and has had nothing to count. */
const orZero = (total: string) => `${total} or on () 0 * count(${selected('bootgauge_build_info')})`;

/** Of the quarter of an hour before each point. A month of every bucket is too many samples. */
function quantile(share: number, histogram: MetricName, by = 'le'): string {
  const buckets = selected(histogram).replace('{', '_bucket{');
  return `histogram_quantile(${share}, sum by (${by}) (rate(${buckets}[15m])))`;
}

const count = (title: string, description: string, counter: string) =>
  stat({ title, description, unit: 'count', width: 4, empty: 'Not reporting' }, { Total: orZero(counter) });

const byReason = (counter: Charted) => orZero(perHour(counter, 'reason'));

export const health = board('health', {
  description: 'Whether the figures can be trusted, and how bootgauge itself is doing.',
  panels: [
    stat(
      {
        title: 'How many replicas report?',
        description: 'Running bootgauge processes whose metrics arrive here.',
        unit: 'count',
        width: 4,
      },
      { Replicas: `count(${selected('bootgauge_build_info')}) or vector(0)` },
    ),
    count('How many boots were seen?', 'In the time range.', total('claude_boot_captures_total')),
    count(
      'How many had no usage?',
      'A boot that failed or was interrupted has only Qwen3 counts, and leaves the calibrated gauges alone.',
      total('claude_boot_captures_total', '', 'cal_source="none"'),
    ),
    count(
      'How many requests were skipped?',
      'Forwarded whole, but past a limit or unreadable, and so not analysed.',
      total('bootgauge_dropped_total'),
    ),
    count(
      'How many had no price?',
      'Requests to a model with no known price. They are missing from every cost.',
      total('bootgauge_unpriced_requests_total'),
    ),
    count(
      'How many profiles were evicted?',
      'Removed to stay under --max-profiles. They are missing from every panel and alert until their next boot.',
      total('bootgauge_evicted_profiles_total', '', 'reason="cap"'),
    ),
    chart(
      {
        title: 'How many Claude tokens is a Qwen3 token?',
        description: "The server's count over the Qwen3 count, for each model's median profile.",
        unit: 'ratio',
        width: 12,
      },
      byModel(gauge('claude_boot_calibration_ratio')),
    ).axisSoftMin(1),
    chart(
      {
        title: 'How far off is the estimate?',
        description:
          "The estimator's total against the server's, for each model's median profile. The total is right either way; the further from 0, the less exact its split.",
        unit: 'share',
        width: 12,
      },
      byModel(gauge('claude_boot_estimate_error_ratio')),
    )
      .axisSoftMin(-0.05)
      .axisSoftMax(0.05),
    barChart(
      {
        title: 'Are boots being calibrated?',
        description: 'Boots an hour: `auto` had usage from the server, and `none` did not.',
        unit: 'rate',
        width: 12,
      },
      { '{{cal_source}}': perHour('claude_boot_captures_total', 'cal_source') },
    ),
    chart(
      {
        title: 'How much text is not recognised?',
        description: 'The worst share of a boot for each client release. It is counted, but not named.',
        unit: 'share',
        width: 12,
      },
      {
        '{{client_version}}': `max by (client_version) (${gauge('claude_boot_info')} * ignoring (client_version) group_left () (${gauge('claude_boot_unrecognised_tokens')} / ${gauge('claude_boot_qwen_tokens')}))`,
      },
    ).axisSoftMax(0.1),
    chart(
      {
        title: 'How soon does the API start to answer?',
        description: 'Time to the first content.',
        unit: 'seconds',
        width: 8,
      },
      {
        '{{model}} median': quantile(0.5, 'claude_api_time_to_first_token_seconds', 'le, model'),
        '{{model}} 95%': quantile(0.95, 'claude_api_time_to_first_token_seconds', 'le, model'),
      },
    ),
    chart(
      {
        title: 'How long does a whole reply take?',
        description: 'Time to the end of the reply.',
        unit: 'seconds',
        width: 8,
      },
      {
        '{{model}} median': quantile(0.5, 'claude_api_duration_seconds', 'le, model'),
        '{{model}} 95%': quantile(0.95, 'claude_api_duration_seconds', 'le, model'),
      },
    ),
    chart(
      {
        title: 'How long does a boot take to analyse?',
        description: 'It runs beside the request and does not delay it.',
        unit: 'seconds',
        width: 8,
      },
      {
        Median: quantile(0.5, 'bootgauge_analysis_duration_seconds'),
        '95%': quantile(0.95, 'bootgauge_analysis_duration_seconds'),
      },
    ),
    barChart(
      {
        title: 'What goes wrong?',
        description: 'Skipped requests, errors and evicted profiles an hour, by reason.',
        unit: 'rate',
        width: 24,
      },
      {
        'Skipped {{reason}}': byReason('bootgauge_dropped_total'),
        'Errors {{reason}}': byReason('bootgauge_errors_total'),
        'Evicted {{reason}}': byReason('bootgauge_evicted_profiles_total'),
      },
    ),
    chart(
      {
        title: 'How many profiles does it export?',
        description: 'For each replica. A line that stays flat at --max-profiles means evictions.',
        unit: 'count',
        width: 8,
      },
      { '{{instance}}': `max by (instance) (${selected('bootgauge_profiles')})` },
    ),
    chart(
      {
        title: 'How many series does it export?',
        description: 'For each replica. --detail, --max-components and --max-profiles bound it.',
        unit: 'count',
        width: 8,
      },
      { '{{instance}}': `max by (instance) (${selected('bootgauge_series')})` },
    ),
    chart(
      {
        title: 'How much memory does it use?',
        description: 'Resident memory of each replica.',
        unit: 'bytes',
        width: 8,
      },
      { '{{instance}}': `max by (instance) (${selected('bootgauge_resident_memory_bytes')})` },
    ),
  ],
});
