import { outsideFences, followsBlankLine, lineEnd, matchesAt } from './lines.js';
import type { Recogniser } from './recogniser.js';

// The client's text is a series of parts, such as the list of skills, and each begins with fixed words: its
// opening. A user's file can contain the same words, so this also judges which openings are real.

/** A line that reads like the start of a part. */
export interface Opening {
  index: number;
  recogniser: Recogniser;
  /** Its place in the order that the client usually keeps. */
  rank: number;
}

/** Bounds the work on a text that repeats an opening without end. */
const MAX_OPENINGS_OF_A_KIND = 64;

/** Finds the openings of these recognisers, which are given in the client's usual order. */
export function openingsFinder(recognisers: readonly Recogniser[]): (text: string) => Opening[] {
  // One pass over the line starts is several times quicker than one search for each recogniser.
  const anyOpening = new RegExp(recognisers.map(({ opens }) => opens.source).join('|'), 'my');
  return (text) => {
    const openings: Opening[] = [];
    const counts = recognisers.map(() => 0);
    for (let index = 0; index < text.length; index = lineEnd(text, index)) {
      if (!matchesAt(anyOpening, text, index)) continue;
      const rank = recognisers.findIndex(({ opens }) => matchesAt(opens, text, index));
      const recogniser = recognisers[rank];
      counts[rank] = (counts[rank] ?? 0) + 1;
      if (recogniser && counts[rank] <= MAX_OPENINGS_OF_A_KIND) openings.push({ index, recogniser, rank });
    }
    return outsideFences(text, openings);
  };
}

/**
 * The openings that may end a user's text: one of each kind, after a blank line. Where a kind opens
 * twice, one is an imitation, and the real one is that which fits the usual order best.
 */
export function credibleOpenings(text: string, all: Opening[]): Opening[] {
  const openings = all.filter(({ index }) => index === 0 || followsBlankLine(text, index));
  const byRank = new Map<number, Opening[]>();
  for (const opening of openings) byRank.set(opening.rank, [...(byRank.get(opening.rank) ?? []), opening]);
  const undisputed = [...byRank.values()].filter((rivals) => rivals.length === 1).flat();
  // How many of the undisputed openings are on the side of this one that the usual order puts them on.
  const fit = ({ index, rank }: Opening) =>
    undisputed.filter((other) => other.index < index === other.rank < rank).length;

  const bestOf = (rivals: Opening[]) =>
    // In a tie, a document's first opening wins, since it may quote itself later. A list's last opening wins,
    // since an earlier document may quote it.
    (rivals[0]?.recogniser.holds === 'documents' ? rivals : rivals.toReversed()).reduce((best, rival) =>
      fit(rival) > fit(best) ? rival : best,
    );
  const chosen = new Set([...byRank.values()].map(bestOf));
  return openings.filter((opening) => opening.recogniser.repeats ?? chosen.has(opening));
}
