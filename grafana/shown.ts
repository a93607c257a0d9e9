import { BigValueTextMode } from '@grafana/grafana-foundation-sdk/common';
import { PROFILE_LABELS } from '../src/model/profile.js';
import type { MetricName } from '../src/outputs/metrics/catalogue.js';
import { FIRST_RUN, stat } from './panels.js';
import {
  DAY_SECONDS,
  HOUR_SECONDS,
  labelled,
  newest,
  notSuperseded,
  plus,
  PROFILE,
  SETUP,
} from './promql.js';
import { BASELINE } from './rules/parts.js';
import { ARRIVED, KEPT, SIZE, threshold } from './rules/recorded.js';
import { anyModel, modified, onlyWhere, recorded, selected, TIMES } from './selection.js';

// Boots of different profiles do not add up, so a breakdown shows one of those that are selected.

const atEnd = modified(selected, '@ end()');

/** The profile that has just grown most, else the largest. The one that booted last would change all the time. */
function choice(): string {
  const times = `max by (${PROFILE}) (${atEnd(TIMES)} and ${atEnd('claude_boot_tokens')})`;
  const active = `(${notSuperseded(times)} > scalar(max(${times})) - ${DAY_SECONDS})`;
  const growth = `${recorded(SIZE)} @ end() - ${recorded(BASELINE)} @ end() > ${threshold('growth_tokens')}`;
  const rank = plus(
    `max by (${PROFILE}) (${atEnd('claude_boot_tokens')})`,
    `1e6 * max by (${PROFILE}) (${growth})`,
  );
  return `topk(1, ${rank} and ${active})`;
}

const SHOWN = choice();

export const shown = (vector: string): string => `(${vector} and on (${PROFILE}) ${SHOWN})`;

/** A gauge of the profile that is shown. */
export const boot = (metric: MetricName, ...matchers: string[]): string =>
  newest(onlyWhere(SHOWN), metric, ...matchers);

/** At each step, the boot of the model which the shown profile's set-up was using. */
export function categoriesOverTime(): string {
  const last = (series: string, range: string) => `last_over_time(${recorded(series)}[${range}] @ end())`;
  // Nothing may be reporting at the end of the time range.
  const absent = `topk(1, ${last(KEPT.size, '7h')} or ${last(ARRIVED, '7d')})`;
  const chosen = `group by (${PROFILE}) (${SHOWN} or on () ${absent})`;
  const times = `max by (${PROFILE}) (${anyModel(TIMES)} and ${anyModel('claude_boot_tokens')})`;
  // The shown model has an hour's start on the others, as in `notSuperseded`.
  const used = `topk(1, ${plus(times, `${HOUR_SECONDS} * ${chosen}`)} and on (${SETUP}) ${chosen})`;
  return `max by (category) (${newest(onlyWhere(used, anyModel), 'claude_boot_category_tokens')})`;
}

export const PROFILE_LEGEND = PROFILE_LABELS.map((label) => `{{${label}}}`).join(' · ');

const name = `label_join(${boot('claude_boot_tokens')}, "name", " · ", ${PROFILE_LABELS.map((label) => `"${label}"`).join(', ')})`;

export const shownProfile = () =>
  stat(
    {
      title: 'Whose boot is this?',
      description:
        'Boots of different profiles do not add up, so this page breaks one down: of the selected profiles that booted on the last active day, the one that has just grown most, else the largest. Narrow the variables to see another.',
      unit: 'tokens',
      width: 24,
    },
    // This panel draws a series' name, and an empty result has none. So the hint is a series too.
    { '{{name}}': `${name} or on () ${labelled('vector(0)', 'name', FIRST_RUN)}` },
  )
    .height(3)
    .textMode(BigValueTextMode.Name);
