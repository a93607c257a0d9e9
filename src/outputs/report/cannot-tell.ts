import { plural } from '../../base/numbers.js';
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

/** The note on boots whose size is not known, or none if there were none. */
export const unsizedNote = (boots: number): string[] =>
  boots === 0
    ? []
    : [
        `The true share is higher: in ${plural(boots, 'boot')}, unrecorded files hide the boot's size, and only its recorded part is counted.`,
      ];
