// Keeps the history up with the scanned transcripts while somebody looks at the page. An answer waits only for the files
// that file system events have named, so old files cost it nothing. The sweeps over all files run in another thread.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../base/errors.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import { openHistory } from '../history/queries/history.js';
import { BRIEF_LOCK_WAIT_MS } from '../history/store/store.js';
import { createFolderWatch, pauseAfterSweep } from '../sources/transcripts/folder-watch.js';
import { catchUp } from './catch-up.js';
import type { ScannerOptions } from './transcripts.js';

export interface SweepTask {
  dataDir: string;
  paths: string[];
}

export interface SweepResult {
  unread: string[];
  toWatch: string[];
}

export interface PageCatchUp {
  /** To be called before each answer. Calls that come close together share one catch-up, and none fails. */
  run: () => Promise<void>;
  stop: () => Promise<void>;
}

interface PageCatchUpOptions extends Pick<ScannerOptions, 'onRecorded'> {
  onTrouble: (trouble: Trouble) => void;
}

const PAUSE_MS = 2000;

/** The path holds from both src/ and dist/. */
const WORKER_FILE = new URL('../../dist/service/sweep-worker.js', import.meta.url);

export function createPageCatchUp(
  config: Config,
  { onRecorded, onTrouble }: PageCatchUpOptions,
): PageCatchUp {
  const waitMs = BRIEF_LOCK_WAIT_MS;
  const history = openHistory(config.dataDir, { waitMs });
  const watch = createFolderWatch();
  /** The scanned paths of the latest sweep, as JSON. */
  let sweptPaths = '[]';
  let latestSweep = Promise.resolve();
  let nextSweepMs = 0;
  let latestRun = Promise.resolve();
  let nextRunMs = 0;
  let isStopped = false;

  function report(error: unknown): void {
    const message = `the latest transcripts are left out: ${messageOf(error)}`;
    onTrouble({ type: 'error', reason: 'watch', message });
  }

  async function sweep(paths: string[]): Promise<void> {
    const startMs = performance.now();
    const workerData: SweepTask = { dataDir: config.dataDir, paths };
    let watchesMore = false;
    nextSweepMs = Infinity;
    sweptPaths = JSON.stringify(paths);
    try {
      const [result] = (await once(new Worker(WORKER_FILE, { workerData }), 'message')) as [SweepResult];
      for (const path of result.unread) watch.markChanged(path);
      watchesMore = !isStopped && watch.watchOnly(result.toWatch);
    } catch (error) {
      report(error);
    }
    // A file may have changed after its folder was listed and before it was watched. Only another sweep finds that.
    nextSweepMs = watchesMore ? 0 : performance.now() + pauseAfterSweep(performance.now() - startMs);
  }

  async function sweepIfDue(): Promise<void> {
    const paths = history.scannedPaths();
    if (JSON.stringify(paths) !== sweptPaths) {
      // Nothing is known yet of what has changed under these paths, so this one sweep is waited for.
      latestSweep = latestSweep.then(() => sweep(paths));
      await latestSweep;
    } else if (paths.length > 0 && performance.now() >= nextSweepMs) latestSweep = sweep(paths);
  }

  async function readChanges(): Promise<void> {
    if (isStopped) return;
    const listing = watch.takeChanges();
    try {
      await catchUp(config, history, { onRecorded, waitMs }, listing);
    } catch (error) {
      for (const { path } of listing.files) watch.markChanged(path);
      throw error;
    }
  }

  async function run(): Promise<void> {
    nextRunMs = Infinity;
    await sweepIfDue().then(readChanges).catch(report);
    nextRunMs = performance.now() + PAUSE_MS;
  }

  return {
    run() {
      if (performance.now() >= nextRunMs && !isStopped) latestRun = run();
      return latestRun;
    },
    async stop() {
      isStopped = true;
      watch.watchOnly([]);
      await latestSweep;
      history.close();
    },
  };
}
