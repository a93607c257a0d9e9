import { LIVE, selector } from '../promql.js';
import {
  decimal,
  figure,
  firing,
  highest,
  percent,
  PROFILE_NAME,
  thousandths,
  twoPlaces,
  whole,
  type Alert,
} from './alert.js';
import {
  BOOT_TIME,
  ESTIMATE_ERROR,
  IN_USE,
  KEPT,
  kept,
  KEY,
  ON,
  RATIO,
  RATIO_SAMPLED,
  threshold,
} from './recorded.js';

// The alerts that say when bootgauge's own figures can be trusted less than usual.

interface Measure {
  series: string;
  /** The copy of that series which `keep` records. */
  copy: string;
  deviation: (value: string) => string;
  limit: string;
}

/**
 * Starts when three boots in six hours were all past the threshold on one side: one pasted image is not drift.
 * It goes on while the last boot is, so a night without boots does not end it.
 */
function persists(name: string, { series, copy, deviation, limit }: Measure) {
  const past = (least: string, most: string) =>
    `(${deviation(least)} > ${threshold(limit)} or ${deviation(most)} < -${threshold(limit)})`;
  const starts = `${past(`min_over_time(${series}[6h])`, `max_over_time(${series}[6h])`)} and changes(${BOOT_TIME}[6h]) >= 2`;
  const last = kept(copy, '[7d]');
  return {
    name,
    expr: `(${starts}) or (${past(last, last)} and ${ON} ${firing(name)} and ${IN_USE})`,
    keepFiringFor: '1h',
  };
}

/** The median of the week before. */
export const USUAL_RATIO = {
  record: 'profile:claude_boot_calibration_ratio:usual',
  expr: `quantile_over_time(0.5, ${RATIO_SAMPLED}[7d] offset 6h)`,
};
const usualRatio = kept(USUAL_RATIO.record, '[1d]');

const boots = (...matchers: string[]) =>
  `sum by (${KEY}) (increase(${selector('claude_boot_captures_total', LIVE, ...matchers)}[1h]))`;
const NO_USAGE = 'cal_source="none"';

const size = kept(KEPT.size, '[7d]');

export const CALIBRATION_ALERTS: Alert[] = [
  {
    ...persists('BootCalibrationDrift', {
      series: RATIO,
      copy: KEPT.ratio,
      deviation: (ratio) => `${ratio} / ${usualRatio} - 1`,
      limit: 'calibration_drift_ratio',
    }),
    severity: 'info',
    details: [thousandths('from', usualRatio), thousandths('to', kept(KEPT.ratio, '[7d]'))],
    summary:
      `The calibration ratio of ${PROFILE_NAME} has moved by ${percent('$value')}, ` +
      `from ${twoPlaces(decimal('from'))} to ${twoPlaces(decimal('to'))}.`,
    board: 'health',
  },
  {
    ...persists('BootEstimateOff', {
      series: ESTIMATE_ERROR,
      copy: KEPT.estimateError,
      deviation: (error) => error,
      limit: 'estimate_error_ratio',
    }),
    severity: 'info',
    summary: `The estimate for ${PROFILE_NAME} misses the server's count by ${percent('$value')}, boot after boot.`,
    board: 'health',
  },
  {
    name: 'BootsWithoutUsage',
    severity: 'warning',
    expr: `${boots(NO_USAGE)} > 2.5 and ${boots(NO_USAGE)} / ${boots()} > ${threshold('uncalibrated_ratio')}`,
    details: [figure('boots', boots())],
    keepFiringFor: '15m',
    summary: `${whole('$value')} of {{ $labels.boots }} boots of ${PROFILE_NAME} came back without usage in the last hour.`,
    board: 'health',
  },
  {
    name: 'BootLayoutUnrecognised',
    severity: 'warning',
    // A client that is not Claude Code has no entrypoint, and no layout to recognise.
    expr: `${kept(selector(KEPT.unrecognised, 'entrypoint!="unknown"'), '[7d]')} / ${size} > ${threshold('unrecognised_ratio')} and ${IN_USE}`,
    details: [figure('size', size), highest('client_version', kept(KEPT.release, '[7d]'), KEY, size)],
    keepFiringFor: '15m',
    summary:
      `No recogniser knows ${percent('$value')} of the {{ $labels.size }} Qwen3 tokens in the boot of ${PROFILE_NAME}` +
      '{{ with $labels.client_version }}, from client {{ . }}{{ end }}.',
    board: 'health',
  },
];
