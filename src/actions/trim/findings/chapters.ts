// A section of a memory file is the text from one heading to the next. A chapter is a heading with all the sections
// under it, which can be large though each of them is small.

import { NO_HEADING } from '../../../analysis/split/recognisers/memory.js';
import { tokensIn, type TrialRow } from '../rows.js';

export interface Chapter {
  /** The headings that lead to it, as in `Harbour > Testing`. */
  heading: string;
  tokens: number;
  subsections: number;
}

const SEPARATOR = ' > ';

function chaptersAtDepth(sections: TrialRow[], depth: number): Chapter[] {
  const byHeading = new Map<string, TrialRow[]>();
  for (const section of sections) {
    const titles = section.name.split(SEPARATOR);
    if (section.name === NO_HEADING || titles.length < depth) continue;
    const heading = titles.slice(0, depth).join(SEPARATOR);
    byHeading.set(heading, [...(byHeading.get(heading) ?? []), section]);
  }
  return [...byHeading].map(([heading, members]) => ({
    heading,
    tokens: tokensIn(members),
    subsections: members.filter(({ name }) => name !== heading).length,
  }));
}

/** One file's outermost chapters. A heading that stands over all the others is the file's title, and no chapter. */
export function chaptersOf(sections: TrialRow[]): { title?: Chapter; chapters: Chapter[] } {
  const outermost = chaptersAtDepth(sections, 1);
  const title = outermost.length === 1 ? outermost[0] : undefined;
  const chapters = title ? chaptersAtDepth(sections, 2) : outermost;
  return { title, chapters: chapters.filter(({ subsections }) => subsections > 0) };
}
