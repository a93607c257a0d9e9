import { plural } from '../../base/numbers.js';
import type { UncountedBoots } from '../../history/queries/stats.js';
import type { Coverage } from '../../model/coverage.js';

// What to say when a report has no finding, by how much the boots could have shown.

export const NO_GROWTH: Record<Coverage, string> = {
  all: 'No boot changed.',
  some: 'No growth shows. Cannot tell more: the transcripts have only the total and a few lists.',
  none: 'Cannot tell: there are no two boots to compare.',
};

export const NO_UNUSED: Record<Coverage, string> = {
  all: 'Nothing that is loaded went unused.',
  some: 'No saving shows in what the transcripts list. Cannot tell for the rest, such as the built-in tools.',
  none: 'Cannot tell what is unused: these transcripts do not list what was loaded.',
};

/** The note on what the boot context's share of the cost leaves out, or none if it is whole. */
export function unsizedNote({ unsized_boots, sessions_without_boot }: UncountedBoots): string[] {
  const gaps = [
    ...(unsized_boots > 0
      ? [`the unrecorded part of ${plural(unsized_boots, 'boot')} whose size cannot be told`]
      : []),
    ...(sessions_without_boot > 0
      ? [`${plural(sessions_without_boot, 'session')} whose start is not recorded`]
      : []),
  ];
  return gaps.length === 0 ? [] : [`The true share is higher: this leaves out ${gaps.join(', and ')}.`];
}
