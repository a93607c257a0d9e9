import { existsSync } from 'node:fs';
import { dayOf } from '../base/day.js';
import { messageOf } from '../base/errors.js';
import { createRecent } from '../base/recent.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import type { Boot } from '../model/boot.js';
import type { BootObservation, RequestObservation } from '../model/observation.js';
import type { RunningTotal } from '../model/running-total.js';
import { createPricing } from './cost/pricing.js';
import { openHistory } from './queries/history.js';
import { sessionStatus } from './queries/status.js';
import type { StoredBoot } from './store/boot-body.js';
import { addScannedPath, type SavedPosition } from './store/positions.js';
import { createStoredUsePricer, priceSomeUse } from './store/price-later.js';
import { checkoutKey, checkoutOf, inProject, reserveProjectName } from './store/projects.js';
import { prune } from './store/retention.js';
import { statusPath, writeStatus } from './store/status-file.js';
import { BRIEF_LOCK_WAIT_MS, storePath } from './store/store.js';
import { asIfNew, previewWrite, type PricedObservation, type WriteResult } from './store/write.js';
import { createWriter } from './store/writer.js';

export type { PricedObservation, SavedPosition, StoredBoot, WriteResult };

/** The writing side of the history. A fault of the store is reported, and never thrown. */
export interface Recorder {
  /** The observation, with its project told apart from the user's other repositories of that name. */
  withDistinctProject<Observed extends BootObservation | RequestObservation>(observation: Observed): Observed;
  /** Merges a whole boot or turn into the history, and says what became of it. */
  write(priced: PricedObservation): WriteResult;
  /** Writes observations, totals and how far their files were read, in one transaction. Undefined if nothing was written. */
  batch(
    observations: PricedObservation[],
    positions?: SavedPosition[],
    totals?: RunningTotal[],
  ): WriteResult[] | undefined;
  /** Gives the stored use that has no price the cost that it has at these prices. */
  priceStoredUse(config: Pick<Config, 'prices'>): void;
  /** Looks up the state that `batch` last saved for a file. */
  positions(paths: string[]): (path: string) => unknown;
  scannedPaths(): string[];
  addScannedPath(path: string): void;
  /** The boot to compare this one with, whether or not this one is stored yet. */
  previous(boot: Boot): Boot | undefined;
  /** For this many profiles, the latest calibrated boot and any later one that is not. Oldest first. */
  latest(limit: number): StoredBoot[];
  hasSource(sourceKey: string): boolean;
  /** False if what waited for a locked or full store is lost. `say` hears of it, in place of `onTrouble`. */
  close(say?: (message: string) => void): boolean;
}

/** Past this, a retention setting means "for ever", and is too far back for a date. */
const MAX_RETENTION_DAYS = 36_500;
const SWEEP_INTERVAL_MS = 3_600_000;
const BATCH_INTERVAL_MS = 100;
const MAX_REPOSITORIES = 10_000;

/** `waitMs` is how long a write waits for another program's lock. */
export function openRecorder(
  {
    dataDir,
    retentionDays,
    prices = {},
  }: Pick<Config, 'dataDir' | 'retentionDays'> & Partial<Pick<Config, 'prices'>>,
  onTrouble: (trouble: Trouble) => void,
  { waitMs = BRIEF_LOCK_WAIT_MS } = {},
): Recorder {
  const report = (message: string) => onTrouble({ type: 'error', reason: 'store', message });
  const pricing = createPricing({ prices });
  const writer = createWriter(storePath(dataDir), { waitMs, pricing, report, onWritten: updateStatuses });
  const history = openHistory(dataDir, { waitMs });
  const projects = createRecent<string>(MAX_REPOSITORIES);
  let nextSweep: NodeJS.Timeout | undefined;

  /** Removes a batch of what is older than the retention, and plans the next batch. */
  function sweep(): void {
    const keepsAll = retentionDays === 0 || retentionDays > MAX_RETENTION_DAYS;
    const isDone = writer.attempt((sql) => keepsAll || prune(sql, dayOf(Date.now()), retentionDays));
    nextSweep = setTimeout(sweep, isDone === false ? BATCH_INTERVAL_MS : SWEEP_INTERVAL_MS).unref();
  }

  function read<Result>(query: () => Result, fallback: Result): Result {
    try {
      return query();
    } catch (error) {
      // A store that cannot be written has been reported already.
      if (!writer.isFaulty()) report(messageOf(error));
      return fallback;
    }
  }

  /** Rewrites the status of each session that has a status line, and has just booted, missed the cache or been refused. */
  function updateStatuses(observations: PricedObservation[]): void {
    const sessions = observations.map(({ observation }) =>
      observation.type === 'boot'
        ? observation.boot.session_id
        : (observation.miss ?? observation.refused) && observation.sessionId,
    );
    for (const session of new Set(sessions)) {
      if (!session || !existsSync(statusPath(dataDir, session))) continue;
      read(() => writeStatus(statusPath(dataDir, session), sessionStatus(history, session)), undefined);
    }
  }

  /** If it cannot be written now, a read of the store tells what will become of it. */
  function write(priced: PricedObservation): WriteResult {
    const preview = history.query<[PricedObservation], WriteResult | undefined>(previewWrite, undefined);
    return writer.write(priced) ?? read(() => preview(priced), undefined) ?? asIfNew(priced);
  }

  function priceStoredUse(config: Pick<Config, 'prices'>): void {
    if (writer.isFaulty()) return;
    const price = createStoredUsePricer(config);
    let isDone = false;
    while (!isDone) isDone = writer.attempt((sql) => priceSomeUse(sql, price)) ?? true;
  }

  // The first sweep is a write, so a store that cannot be written is reported now and not at the next boot.
  sweep();

  return {
    withDistinctProject(observation) {
      const checkout = checkoutOf(observation);
      if (!checkout) return observation;
      // The name is reserved again each day, so that retention keeps the name of a repository in use.
      const key = dayOf(Date.now()) + checkoutKey(checkout);
      const project =
        projects.get(key) ??
        (writer.isFaulty() ? undefined : writer.attempt((sql) => reserveProjectName(sql, checkout)));
      if (project === undefined) {
        // The store cannot be written. Unless reading it gives another name, the observation keeps its
        // `repository`, so that the name is settled when it is written.
        const known = read(() => history.projectNameFor(checkout), undefined) ?? checkout.name;
        return known === checkout.name ? observation : inProject(observation, known);
      }
      projects.set(key, project);
      return inProject(observation, project);
    },
    write,
    priceStoredUse,
    batch: (observations, positions = [], totals = []) => writer.batch(observations, positions, totals),
    positions: (paths) =>
      read(
        () => history.positions(paths),
        () => undefined,
      ),
    scannedPaths: () => read(history.scannedPaths, []),
    addScannedPath: (path) => void writer.attempt((sql) => addScannedPath(sql, path)),
    previous: (boot) => read(() => history.previous(boot), undefined),
    latest: (limit) => read(() => history.latest(limit), []),
    hasSource: (sourceKey) => read(() => history.hasSource(sourceKey), false),
    close(say = report) {
      clearTimeout(nextSweep);
      history.close();
      return writer.close(say);
    },
  };
}
