import { startOf, type Day } from '../../base/day.js';
import { PROFILE_LABELS, type Profile } from '../../model/profile.js';
import type { Parameters } from '../store/sql.js';

/** Any of a profile's labels, and the first day of a period. What is left out matches all. */
export interface Filter extends Partial<Profile> {
  since?: Day;
  /** Only for the list of boots. */
  sessions?: string[];
}

/** SQL that holds for the rows whose labels pass a filter. */
export const matching = (labels: readonly (keyof Profile)[]): string =>
  labels.map((label) => `(:${label} IS NULL OR ${label} = :${label})`).join(' AND ');

export const PROFILE_MATCHES = matching(PROFILE_LABELS);

/** SQL for `hasOwnSize` of a stored boot. Quotes in a JSON string are escaped, so no name can imitate a field. */
export const HAS_OWN_SIZE = `NOT (instr(body, '"fidelity":"partial"')
  AND (instr(body, '"after_compaction":') OR instr(body, '"unrecorded_conversation":')))`;

/** SQL for the rows of a table of days that pass a filter, each with its profile's labels. */
export const daysOf = (table: string): string =>
  `${table} CROSS JOIN profiles ON profiles.id = profile_id WHERE day >= :since AND ${PROFILE_MATCHES}`;

/** The values for the `:names` in the SQL above. */
export const filterParameters = (filter: Filter): Parameters => ({
  ...Object.fromEntries(PROFILE_LABELS.map((label) => [label, filter[label] ?? null])),
  since: filter.since ?? '0000-00-00',
  since_ms: filter.since === undefined ? Number.MIN_SAFE_INTEGER : startOf(filter.since),
});
