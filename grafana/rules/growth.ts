import { figure, firing, highest, lookingUp, percent, PROFILE_NAME, whole, type Alert } from './alert.js';
import { culprit } from './culprit.js';
import { APPEARED, CREPT, KEPT_BASELINE, LARGE_UPGRADE, NEWS } from './parts.js';
import { IN_USE, KEPT, kept, KEY, ON, SETUP_KEY, threshold } from './recorded.js';

// The alerts on a boot that has grown. They read the series that parts.ts records.

const size = kept(KEPT.size, '[7d]');
const bootTime = kept(KEPT.bootTime, '[7d]');

/**
 * The relative growth since `before`, where it passes both thresholds, `<floors>_ratio` and `<floors>_tokens`.
 * `share` is PromQL that scales them, such as `0.5 * `.
 */
const grown = (before: string, floors: string, share = '') =>
  `((${size} / ${before} - 1 > ${share}${threshold(`${floors}_ratio`)}) and (${size} - ${before} > ${share}${threshold(`${floors}_tokens`)}))`;

/** An alert on growth since `before`. A set-up has one, which stays with its model when the user switches. */
function growthAlert(name: string, growth: string, before: string) {
  const otherModels = `(${size} and on (${SETUP_KEY}) ${firing(name)} unless ${ON} ${firing(name)})`;
  return {
    name,
    expr: `topk by (${SETUP_KEY}) (1, ${growth} and ${IN_USE} unless ${otherModels})`,
    details: [figure('from', before), figure('to', size), lookingUp(`${bootTime} and ${growth}`, KEY, size)],
  };
}

const baseline = kept(KEPT_BASELINE, '[7d]');
const grew = growthAlert('BootContextGrew', grown(baseline, 'growth'), baseline);

const CREEPING = 'BootContextCreeping';
const crept = kept(CREPT, '[7d]');
const beforeCreep = `(${size} - max by (${KEY}) (${crept}))`;
// A boot stands still over a weekend while the weeks before it catch up.
const stillCreeping = `${grown(beforeCreep, 'creep', '0.5 * ')} and ${ON} ${firing(CREEPING)}`;
const creeping = growthAlert(CREEPING, `(${grown(beforeCreep, 'creep')} or ${stillCreeping})`, beforeCreep);

const RELEASE = 'namespace, client_version';
const upgrades = `last_over_time(${LARGE_UPGRADE}[7d])`;

const FROM_TO = 'from {{ $labels.from }} to {{ $labels.to }} Qwen3 tokens.';

export const GROWTH_ALERTS: Alert[] = [
  {
    ...grew,
    severity: 'warning',
    keepFiringFor: '15m',
    summary: `The boot of ${PROFILE_NAME} grew ${percent('$value')}, ${FROM_TO}${culprit('[1h:15s]', '[14d:30m]')}`,
    board: 'overview',
  },
  {
    name: 'BootClientReleaseGrew',
    severity: 'warning',
    expr: `quantile by (${RELEASE}) (0.5, ${upgrades})`,
    details: [figure('profiles', `count by (${RELEASE}) (${upgrades})`, RELEASE)],
    summary:
      `Claude Code {{ $labels.client_version }} added ${whole('$value')} Qwen3 tokens to the boot` +
      '{{ if ne $labels.profiles "1" }}, at the median of {{ $labels.profiles }} profiles so far{{ end }}.',
    board: 'fleet',
    range: '7d',
  },
  {
    ...creeping,
    severity: 'info',
    details: [...creeping.details, highest('period', crept, KEY, size)],
    keepFiringFor: '1h',
    summary: `The boot of ${PROFILE_NAME} has crept up ${percent('$value')} in {{ $labels.period }}, ${FROM_TO}${culprit('[90d:3h]')}`,
    board: 'overview',
    range: '28d',
  },
  {
    name: 'BootContextNewComponent',
    severity: 'info',
    expr: `last_over_time(${APPEARED}[${NEWS}])`,
    summary: `The boot of ${PROFILE_NAME} has a new large component: {{ $labels.source }} ({{ $labels.category }}), ${whole('$value')} Qwen3 tokens.`,
    board: 'components',
  },
];
