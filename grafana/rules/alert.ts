import { PROFILE_LABELS } from '../../src/model/profile.js';
import type { Board } from '../board.js';
import { PROFILE, bySource, difference, newest, selector, type Select } from '../promql.js';
import { BOOT_TIME } from './recorded.js';

export interface Alert {
  /** Also the heading of its runbook entry in docs/alerts.md. */
  name: string;
  severity: 'info' | 'warning' | 'critical';
  expr: string;
  for?: string;
  keepFiringFor?: string;
  summary: string;
  board: Board;
  /** How far back the link to that dashboard looks, if not a day. */
  range?: string;
}

/** Gauges outlive their boot by weeks, but an alert about a project that nobody opens helps no one. */
export const IN_USE = `on (${PROFILE}) (time() - ${BOOT_TIME} < 86400)`;

// Annotations are Go templates. They look figures up with `query`, because a figure or a name
// in a label would make a new alert each time it changed.

/** Stands in a query for the matchers of the alert's profile. */
export const OURS = '%[1]s';
/** Stands in a query for the number that the enclosing `lookUp` found. */
export const FOUND = '%[2]f';

/** Opens every annotation that uses `OURS`. */
export const ours = (labels: readonly string[] = PROFILE_LABELS): string =>
  `{{ $ours := printf "${labels.map((label) => `${label}=%q`).join(',')}" ${labels.map((label) => `$labels.${label}`).join(' ')} }}`;

export const PROFILE_NAME =
  '{{ $labels.project }} ({{ $labels.user }}, {{ $labels.agent }}, {{ $labels.entrypoint }}, {{ $labels.model }})';

/** Writes `then` for the query's first result, whose labels and value are `.Labels` and `.Value`. */
export function lookUp(query: string, then: string, otherwise = ''): string {
  const found = query.includes(FOUND) ? ' .Value' : '';
  const fallback = otherwise && `{{ else }}${otherwise}`;
  return `{{ with printf \`${query}\` $ours${found} | query }}{{ with first . }}${then}{{ end }}${fallback}{{ end }}`;
}

export const whole = (value = '.Value'): string => `{{ printf "%.0f" ${value} }}`;
export const percent = (value = '.Value'): string => `{{ humanizePercentage ${value} }}`;

/** The whole number that a series has for the alert's profile. */
export const figure = (series: string): string => lookUp(selector(series, OURS), whole());

const now: Select = (metric, ...matchers) => selector(metric, OURS, ...matchers);
const then: Select = (metric, ...matchers) => `${now(metric, ...matchers)} @ ${FOUND}`;

const grewMost = (read: (select: Select) => string) => `topk(1, ${difference(read(now), read(then))} > 0)`;
const components = (select: Select) => newest(select, 'claude_boot_component_qwen_tokens');
const groups = (select: Select) => bySource(newest(select, 'claude_boot_component_qwen_tokens', 'group!=""'));
const categories = (select: Select) => newest(select, 'claude_boot_category_tokens');

/** Names what grew most since the time that the query `since` gives. */
export const culprit = (since: string): string =>
  lookUp(
    since,
    lookUp(
      grewMost(components),
      ` Grew most: {{ .Labels.component }} ({{ .Labels.category }}), +${whole()}.`,
      // With --detail category there are no components.
      lookUp(grewMost(categories), ` Grew most: {{ .Labels.category }}, +${whole()} Claude tokens.`),
    ) + lookUp(grewMost(groups), ` By server or file: {{ .Labels.source }}, +${whole()}.`),
  );

/** Writes `then` for a figure of deploy/prometheus/rules/thresholds.yaml. */
export const limit = (name: string, then: string): string =>
  `{{ with query "bootgauge:${name}:threshold" }}{{ with first . }}${then}{{ end }}{{ end }}`;
