import { runInSlices } from '../../base/slices.js';
import { createFolderWatch, foldersInUse, pauseAfterSweep } from './folder-watch.js';
import { findTranscripts, type TranscriptListing } from './folders.js';

/** The client writes a reply's lines in a burst, which is worth waiting out. */
const SETTLE_MS = 100;

/**
 * Calls `take` with the transcripts that may have changed, one call at a time: at once with those that a file system
 * event names, and from time to time with all of them.
 */
export function watchTranscripts(paths: string[], take: (listing: TranscriptListing) => Promise<unknown>) {
  let nextSweepMs = 0;
  let timer: NodeJS.Timeout | undefined;
  let round: Promise<void> | undefined;
  let isStopped = false;
  const watch = createFolderWatch(() => {
    if (!round) schedule(SETTLE_MS);
  });

  async function sweep(): Promise<TranscriptListing> {
    const startMs = performance.now();
    const listing = await runInSlices(findTranscripts(paths));
    if (!isStopped) watch.watchOnly(foldersInUse(listing));
    nextSweepMs = performance.now() + pauseAfterSweep(performance.now() - startMs);
    return listing;
  }

  async function look(): Promise<void> {
    await take(performance.now() >= nextSweepMs ? await sweep() : watch.takeChanges());
    round = undefined;
    schedule(watch.hasChanges() ? SETTLE_MS : nextSweepMs - performance.now());
  }

  function schedule(delayMs: number): void {
    clearTimeout(timer);
    if (isStopped) return;
    timer = setTimeout(
      () => {
        round = look();
      },
      Math.max(delayMs, 1),
    );
  }

  schedule(0);
  return {
    /** Resolves once the last `take` has ended. */
    async stop(): Promise<void> {
      isStopped = true;
      clearTimeout(timer);
      watch.watchOnly([]);
      await round;
    },
  };
}
