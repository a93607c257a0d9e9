import { watch, type FSWatcher } from 'node:fs';
import { dirname, join } from 'node:path';
import { listTranscripts, type TranscriptListing } from './folders.js';

/** The client writes a reply's lines in a burst, which is worth waiting out. */
const SETTLE_MS = 100;
const MIN_SWEEP_MS = 500;
/**
 * A sweep lists every file. The pause after one is this many times its length, however many files there are.
 */
const SWEEP_SHARE = 100;
const ACTIVE_MS = 24 * 3_600_000;
const MAX_WATCHED = 4000;

/**
 * Calls `take` with the transcripts that may have changed, one call at a time. File system events show a
 * change at once. But some mounts give no events, and only the folders in use are watched, so all files are
 * also listed from time to time.
 */
export function watchTranscripts(paths: string[], take: (listing: TranscriptListing) => Promise<unknown>) {
  const watchers = new Map<string, FSWatcher>();
  const changed = new Set<string>();
  let nextSweepMs = 0;
  let timer: NodeJS.Timeout | undefined;
  let round: Promise<void> | undefined;
  let isStopped = false;

  function unwatch(folder: string): void {
    watchers.get(folder)?.close();
    watchers.delete(folder);
  }

  function onChange(folder: string, name: string | null): void {
    // A file of another kind, such as a subagent's .meta.json.
    if (name !== null && name.includes('.') && !name.endsWith('.jsonl')) return;
    if (changed.size === 0 && !round) schedule(SETTLE_MS);
    changed.add(join(folder, name ?? ''));
  }

  function watchFolder(folder: string): void {
    if (watchers.has(folder) || watchers.size >= MAX_WATCHED) return;
    try {
      const watcher = watch(folder, (_, name) => onChange(folder, name));
      watchers.set(
        folder,
        watcher.on('error', () => unwatch(folder)),
      );
    } catch {
      // The folder has gone, or the system has no more watches to give. The sweeps remain.
    }
  }

  function sweep(): TranscriptListing {
    const startMs = performance.now();
    const listing = listTranscripts(paths);
    const isActive = ({ mtimeMs }: { mtimeMs: number }) => Date.now() - mtimeMs < ACTIVE_MS;
    const wanted = new Set([
      ...listing.folders.filter((folder) => folder.depth <= 1 || isActive(folder)).map(({ path }) => path),
      ...listing.files.filter(isActive).map(({ path }) => dirname(path)),
    ]);
    for (const folder of watchers.keys()) if (!wanted.has(folder)) unwatch(folder);
    for (const { path } of listing.folders) if (wanted.has(path)) watchFolder(path);
    nextSweepMs = performance.now() + Math.max(MIN_SWEEP_MS, (performance.now() - startMs) * SWEEP_SHARE);
    return listing;
  }

  function listChanged(): TranscriptListing {
    for (const { path } of listTranscripts([...changed]).folders) watchFolder(path);
    // Listed again, so that no file comes between the listing of a new folder and its watch.
    const listing = listTranscripts([...changed]);
    return { ...listing, files: listing.files.filter(({ path }) => path.endsWith('.jsonl')) };
  }

  async function look(): Promise<void> {
    const listing = performance.now() >= nextSweepMs ? sweep() : listChanged();
    changed.clear();
    await take(listing);
    round = undefined;
    schedule(changed.size > 0 ? SETTLE_MS : nextSweepMs - performance.now());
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
      for (const folder of watchers.keys()) unwatch(folder);
      await round;
    },
  };
}
