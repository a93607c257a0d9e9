import type { BootHead } from '../history/store/boot-body.js';
import { transcriptPaths } from './find.js';
import type { OpenedHistory } from './history.js';

export interface BootList {
  /** Newest first. */
  boots: BootHead[];
  /** Whether the limit left some out. */
  hasMore: boolean;
  /** After a search: the sessions that have the text, and how many transcripts were read. */
  search?: { sessions: string[]; files: number };
  /** The sessions that have the text but no boot of their own, as a fork has none. */
  sessionsWithoutBoot: string[];
}

/**
 * The latest boots that pass the filter, or undefined if none does. With `text`, only those of the sessions whose
 * transcript has it.
 */
export async function findBoots(
  { history, filter }: OpenedHistory,
  limit: number,
  text: string | undefined,
): Promise<BootList | undefined> {
  if (!history.last(filter)) return undefined;
  let search: BootList['search'];
  if (text !== undefined) {
    // The reader of transcripts is slow to load, and only a search needs it.
    const { searchSessions } = await import('../sources/transcripts/text.js');
    search = searchSessions(transcriptPaths(history), text);
  }
  const boots = history.boots({ ...filter, sessions: search?.sessions }, limit + 1);
  const hasNoBoot = (session: string) => history.boots({ sessions: [session] }, 1).length === 0;
  return {
    boots: boots.slice(0, limit),
    hasMore: boots.length > limit,
    search,
    sessionsWithoutBoot: (search?.sessions ?? []).filter(hasNoBoot).slice(0, limit),
  };
}
