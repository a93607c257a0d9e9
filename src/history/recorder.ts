import { existsSync } from 'node:fs';
import { dayOf } from '../base/day.js';
import { messageOf } from '../base/errors.js';
import { createRecent } from '../base/recent.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import type { Boot } from '../model/boot.js';
import type { BootObservation, RequestObservation } from '../model/observation.js';
import type { RequestCost } from './cost/pricing.js';
import { openHistory } from './queries/history.js';
import { sessionStatus } from './queries/status.js';
import type { StoredBoot } from './store/boot-body.js';
import { addScannedPath, type SavedPosition } from './store/positions.js';
import { claimKey, claimOf, claimProject, inProject } from './store/projects.js';
import { prune } from './store/retention.js';
import { statusPath, writeStatus } from './store/status-file.js';
import { BRIEF_LOCK_WAIT_MS, storePath } from './store/store.js';
import { isStored, type PricedObservation } from './store/write.js';
import { createWriter } from './store/writer.js';

export type { PricedObservation as Entry, SavedPosition as Position, StoredBoot };

/** The writing side of the history. A fault of the store is reported, and never thrown. */
export interface Recorder {
  /** The observation, with its project told apart from the user's other repositories of that name. */
  placed<Seen extends BootObservation | RequestObservation>(observation: Seen): Seen;
  /** False if another source or an earlier scan has counted it, or retention has removed its day. */
  boot(observation: BootObservation): boolean;
  request(observation: RequestObservation, cost: RequestCost | null): boolean;
  /** Writes entries, and how far their files were read, in one transaction. Undefined if nothing was written. */
  batch(entries: PricedObservation[], positions?: SavedPosition[]): boolean[] | undefined;
  /** Looks up the state that `batch` last saved for a file. */
  positions(): (path: string) => unknown;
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
  { dataDir, retentionDays }: Pick<Config, 'dataDir' | 'retentionDays'>,
  onTrouble: (trouble: Trouble) => void,
  { waitMs = BRIEF_LOCK_WAIT_MS } = {},
): Recorder {
  const report = (message: string) => onTrouble({ type: 'error', reason: 'store', message });
  const writer = createWriter(storePath(dataDir), { waitMs, report, onWritten: updateStatuses });
  const history = openHistory(dataDir, { waitMs });
  const projects = createRecent<string>(MAX_REPOSITORIES);
  let nextSweep: NodeJS.Timeout | undefined;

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

  /** Rewrites the status of each session that has a status line, and has just booted or missed the cache. */
  function updateStatuses(entries: PricedObservation[]): void {
    const sessions = entries.map(({ observation }) =>
      observation.type === 'boot' ? observation.boot.session_id : observation.miss && observation.sessionId,
    );
    for (const session of new Set(sessions)) {
      if (!session || !existsSync(statusPath(dataDir, session))) continue;
      read(() => writeStatus(statusPath(dataDir, session), sessionStatus(history, session)), undefined);
    }
  }

  const write = (entry: PricedObservation) =>
    writer.write(entry) ?? !read(() => history.query(isStored, false)(entry), false);

  // This first write also shows a fault at the start, and not first at the next boot.
  sweep();

  return {
    placed(observation) {
      const claim = claimOf(observation);
      if (!claim) return observation;
      // Claimed again each day, so that retention keeps the name of a repository in use.
      const key = dayOf(Date.now()) + claimKey(claim);
      const project =
        projects.get(key) ??
        (writer.isFaulty() ? undefined : writer.attempt((sql) => claimProject(sql, claim)));
      if (project === undefined) {
        // Unless it is known to have another name, it keeps its claim until the store can settle that.
        const known = read(() => history.projectOf(claim), undefined) ?? claim.name;
        return known === claim.name ? observation : inProject(observation, known);
      }
      projects.set(key, project);
      return inProject(observation, project);
    },
    boot: (observation) => write({ observation }),
    request: (observation, cost) => write({ observation, cost }),
    batch: (entries, positions = []) => writer.batch(entries, positions),
    positions: () => read(history.positions, () => undefined),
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
