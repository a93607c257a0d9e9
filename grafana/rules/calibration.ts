import { newest, PROFILE, selector } from '../promql.js';
import { IN_USE, figure, lookUp, OURS, ours, percent, PROFILE_NAME, whole, type Alert } from './alert.js';
import { BOOT_TIME, current, ESTIMATE_ERROR, RATIO, RATIO_SAMPLED, SIZE, threshold } from './recorded.js';

const ON = `on (${PROFILE})`;

/** The value nearest to 0, where all were past the threshold on one side. One pasted image is not drift. */
const persists = (deviation: (extreme: 'min' | 'max') => string, name: string) =>
  `(${deviation('min')} > ${threshold(name)} or ${deviation('max')} < -${threshold(name)}) and ${ON} changes(${BOOT_TIME}[6h]) >= 2`;

const usualRatio = (...matchers: string[]) =>
  `quantile_over_time(0.5, ${selector(RATIO_SAMPLED, ...matchers)}[7d] offset 6h)`;
const twoPlaces = '{{ printf "%.2f" .Value }}';

const boots = (...matchers: string[]) =>
  `sum by (${PROFILE}) (increase(${selector('claude_boot_captures_total', ...matchers)}[1h]))`;
const NO_USAGE = 'cal_source="none"';

export const CALIBRATION_ALERTS: Alert[] = [
  {
    name: 'BootCalibrationDrift',
    severity: 'info',
    expr: persists(
      (extreme) => `${extreme}_over_time(${RATIO}[6h]) / ${ON} ${usualRatio()} - 1`,
      'calibration_drift_ratio',
    ),
    keepFiringFor: '1h',
    summary:
      `${ours()}The calibration ratio of ${PROFILE_NAME} has moved by ${percent('$value')}, ` +
      `from ${lookUp(usualRatio(OURS), twoPlaces)} to ${lookUp(selector(RATIO, OURS), twoPlaces)}.`,
    board: 'health',
  },
  {
    name: 'BootEstimateOff',
    severity: 'info',
    expr: persists((extreme) => `${extreme}_over_time(${ESTIMATE_ERROR}[6h])`, 'estimate_error_ratio'),
    keepFiringFor: '1h',
    summary: `The estimate for ${PROFILE_NAME} misses the server's count by ${percent('$value')}, boot after boot.`,
    board: 'health',
  },
  {
    name: 'BootsWithoutUsage',
    severity: 'warning',
    expr: `${boots(NO_USAGE)} > 2.5 and ${boots(NO_USAGE)} / ${boots()} > ${threshold('uncalibrated_ratio')}`,
    keepFiringFor: '15m',
    summary: `${ours()}${whole('$value')} of ${lookUp(boots(OURS), whole())} boots of ${PROFILE_NAME} came back without usage in the last hour.`,
    board: 'health',
  },
  {
    name: 'BootLayoutUnrecognised',
    severity: 'warning',
    // A client that is not Claude Code has no entrypoint, and no layout to recognise.
    expr: `${newest(current, 'claude_boot_unrecognised_tokens', 'entrypoint!="unknown"')} / ${ON} ${SIZE} > ${threshold('unrecognised_ratio')} and ${IN_USE}`,
    keepFiringFor: '15m',
    summary:
      `${ours()}No recogniser knows ${percent('$value')} of the ${figure(SIZE)} Qwen3 tokens in the boot of ${PROFILE_NAME}` +
      `${lookUp(
        newest((metric) => selector(metric, OURS), 'claude_boot_info'),
        ', from client {{ .Labels.client_version }}',
      )}.`,
    board: 'health',
  },
];
