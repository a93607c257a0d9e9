import type { Board } from '../board.js';
import { labelled, selector } from '../promql.js';
import { KEY, threshold } from './recorded.js';

// Prometheus expands an alert's annotations at every evaluation, so a `query` in them runs once for each
// alert that is firing. The figures and names of a summary therefore come with the alert's own query, as
// labels. The rule then removes those labels, because each change in one would make a new alert.

/** A label that only the annotations use. */
export interface Detail {
  label: string;
  /** One series with that label and the value 1 for each `key` that has it. */
  expr: string;
  key: string;
}

export interface Alert {
  /** Also the heading of its runbook entry in docs/alerts.md. */
  name: string;
  severity: 'info' | 'warning' | 'critical';
  /** With a value for every detail. */
  expr: string;
  details?: Detail[];
  for?: string;
  keepFiringFor?: string;
  summary: string;
  board: Board;
  /** How far back the link to that dashboard looks, if not a day. */
  range?: string;
}

/** A detail that holds a whole number. */
export const figure = (label: string, value: string, key = KEY): Detail => ({
  label,
  expr: `count_values ${key ? `by (${key}) ` : ''}("${label}", round(${value}))`,
  key,
});

/** A detail that holds a fraction, in thousandths. `decimal` turns it back. */
export const thousandths = (label: string, value: string, key = KEY): Detail =>
  figure(label, `1000 * (${value})`, key);

/** A figure of deploy/prometheus/rules/thresholds.yaml, as the label `limit`, in thousandths. */
export const limit = (name: string): Detail => thousandths('limit', `vector(${threshold(name)})`, '');

/** A label of the series with the highest value, or none if there is no series. */
export const highest = (label: string, vector: string, key: string, everyKey: string): Detail => ({
  label,
  expr: `(group by (${key}, ${label}) (topk by (${key}) (1, ${vector})) or on (${key}) group by (${key}) (${everyKey}))`,
  key,
});

/** How many alerts of one name may look things up with `query`. */
export const MAX_LOOKING_UP = 10;

/** Marks the alerts with the highest `rank`, for `whenLookingUp`. */
export const lookingUp = (rank: string, key: string, everyKey: string): Detail =>
  highest('look_up', labelled(`topk(${MAX_LOOKING_UP}, ${rank})`, 'look_up', 'yes'), key, everyKey);

export const whenLookingUp = (template: string): string => `{{ if $labels.look_up }}${template}{{ end }}`;

/** Writes `then` for the query's first result, as `.Labels` and `.Value`. `values` fill the query's `%` verbs. */
export function lookUp(query: string, values: string, then: string, otherwise = ''): string {
  const fallback = otherwise && `{{ else }}${otherwise}`;
  return `{{ with printf \`${query}\` ${values} | query }}{{ with first . }}${then}{{ end }}${fallback}{{ end }}`;
}

/** Sets `$ours` to matchers for these labels of the alert. */
export const ours = (labels: readonly string[]): string =>
  `{{ $ours := printf "${labels.map((label) => `${label}=%q`).join(',')}" ${labels.map((label) => `$labels.${label}`).join(' ')} }}`;

/** The alerts of this name that are firing. An alert reads them to end at a lower bar than it began at. */
export const firing = (name: string): string =>
  `last_over_time(${selector('ALERTS', `alertname="${name}"`, 'alertstate="firing"')}[3h])`;

export const PROFILE_NAME =
  '{{ $labels.project }} ({{ $labels.user }}, {{ $labels.agent }}, {{ $labels.entrypoint }}, {{ $labels.model }})';

/** A label in thousandths as a number. Templates can parse a duration, but no fraction. */
export const decimal = (label: string): string => `(parseDuration (print $labels.${label} "ms"))`;

export const whole = (value = '.Value'): string => `{{ printf "%.0f" ${value} }}`;
export const twoPlaces = (value = '.Value'): string => `{{ printf "%.2f" ${value} }}`;
export const percent = (value = '.Value'): string => `{{ humanizePercentage ${value} }}`;
