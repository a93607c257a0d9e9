/**
 * How much of the boots an answer rests on. An empty answer means "there is none" only with `all`.
 * - `all`: every component.
 * - `some`: what their transcripts record, which is a total and perhaps some listings.
 * - `none`: nothing that bears on the question.
 */
export type Coverage = 'all' | 'some' | 'none';

/** The coverage of an answer that rests on several others. */
export function jointCoverage(coverages: Coverage[]): Coverage {
  if (coverages.every((coverage) => coverage === 'none')) return 'none';
  return coverages.every((coverage) => coverage === 'all') ? 'all' : 'some';
}
