import type { Day } from '../base/day.js';

/** What a backfill gave Prometheus. This is the public JSON form. */
export interface BackfillResult {
  since: Day;
  until: Day;
  series: number;
  samples: number;
}
