// Learns from file system events which transcripts have changed, so that the others need not be looked at. Some
// mounts give no events, and only the folders in use are watched. So a user of this also lists every file from time
// to time, which is called a sweep.
import { watch, type FSWatcher } from 'node:fs';
import { dirname, join } from 'node:path';
import { listTranscripts, type TranscriptListing } from './folders.js';

const MIN_SWEEP_PAUSE_MS = 500;
/** The pause after a sweep is this many times its length, however many files there are. */
const SWEEP_SHARE = 100;
const ACTIVE_MS = 24 * 3_600_000;
const MAX_WATCHED = 4000;

export interface FolderWatch {
  /** Watches these paths and no others. Returns whether any of them was not watched before. */
  watchOnly(paths: string[]): boolean;
  /** Has a path listed next time, as if it had changed. */
  markChanged(path: string): void;
  hasChanges(): boolean;
  /** Lists the transcripts that have changed since the last call. */
  takeChanges(): TranscriptListing;
}

export const pauseAfterSweep = (lengthMs: number): number =>
  Math.max(MIN_SWEEP_PAUSE_MS, lengthMs * SWEEP_SHARE);

/** The folders of a sweep that are worth watching: those of the projects, and any that was written to lately. */
export function foldersInUse({ folders, files }: TranscriptListing): string[] {
  const isActive = ({ mtimeMs }: { mtimeMs: number }) => Date.now() - mtimeMs < ACTIVE_MS;
  const withActiveFile = new Set(files.filter(isActive).map(({ path }) => dirname(path)));
  return folders
    .filter((folder) => folder.depth <= 1 || isActive(folder) || withActiveFile.has(folder.path))
    .map(({ path }) => path);
}

/** `onFirstChange` is called when a change comes and no other is waiting to be taken. */
export function createFolderWatch(onFirstChange?: () => void): FolderWatch {
  const watchers = new Map<string, FSWatcher>();
  const changed = new Set<string>();

  function unwatch(path: string): void {
    watchers.get(path)?.close();
    watchers.delete(path);
  }

  function onEvent(watched: string, name: string | null): void {
    // A file of another kind, such as a subagent's .meta.json.
    if (name !== null && name.includes('.') && !name.endsWith('.jsonl')) return;
    if (changed.size === 0) onFirstChange?.();
    const path = watched.endsWith('.jsonl') ? watched : join(watched, name ?? '');
    changed.add(path);
    // The subagents of a session are in a folder of its name, which is not watched while the session rests.
    const subagents = path.replace(/\.jsonl$/, '');
    if (!watchers.has(subagents)) changed.add(subagents);
  }

  function startWatching(path: string): void {
    if (watchers.has(path) || watchers.size >= MAX_WATCHED) return;
    try {
      const watcher = watch(path, (_, name) => onEvent(path, name));
      watcher.on('error', () => unwatch(path));
      watchers.set(path, watcher);
    } catch {
      // The folder has gone, or the system has no more watches to give. The sweeps remain.
    }
  }

  return {
    watchOnly(paths) {
      const wanted = new Set(paths);
      for (const path of watchers.keys()) if (!wanted.has(path)) unwatch(path);
      const kept = watchers.size;
      for (const path of wanted) startWatching(path);
      return watchers.size > kept;
    },
    markChanged: (path) => void changed.add(path),
    hasChanges: () => changed.size > 0,
    takeChanges() {
      const paths = [...changed];
      changed.clear();
      for (const { path } of listTranscripts(paths).folders) startWatching(path);
      // Listed again, so that no file comes between the listing of a new folder and its watch.
      const listing = listTranscripts(paths);
      return { ...listing, files: listing.files.filter(({ path }) => path.endsWith('.jsonl')) };
    },
  };
}
