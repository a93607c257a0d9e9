import { plural } from '../../base/numbers.js';
import type { BackfillResult } from '../../model/backfill.js';

export function renderBackfill(result: BackfillResult, format: 'table' | 'json'): string {
  if (format === 'json') return `${JSON.stringify(result)}\n`;
  const { since, samples } = result;
  return samples === 0
    ? `Prometheus already has the history since ${since}.\n`
    : `Gave Prometheus ${plural(samples, 'sample')} of the history since ${since}. The dashboards show them now.\n`;
}
