import { InputError } from '../../base/errors.js';
import { causeOf } from '../store/fault.js';
import { hasSource, readPositions, scannedPaths } from '../store/positions.js';
import { projectNameFor, type ProjectCheckout } from '../store/projects.js';
import type { Sql } from '../store/sql.js';
import { checkVersion, createHandle, LOCK_WAIT_MS, openForReading, storePath } from '../store/store.js';
import { NO_USAGE } from '../store/sums.js';
import { hasUnpricedUse } from '../store/unpriced-kind.js';
import {
  countUnsizedBoots,
  findBoot,
  lastBoot,
  latestBoots,
  listBoots,
  listProfiles,
  storedBoot,
  trendBoots,
} from './boots.js';
import {
  bootAtStartOf,
  lastSizedBoot,
  lastWholeBoot,
  previousBoot,
  previousDifferent,
  stepsUpTo,
} from './changes.js';
import { missesByCause, pauseSums } from './misses.js';
import { findSession, listSessions, sessionTurns } from './sessions.js';
import {
  bootedAgents,
  callCounts,
  countSessionsWithoutBoot,
  extensionSets,
  usageBy,
  usageTotal,
} from './usage.js';

export type History = ReturnType<typeof openHistory>;

/**
 * The history for readers. It may stay open while services write, and is empty until one has. A query
 * throws an InputError that names the cause where the store cannot be read.
 */
export function openHistory(dataDir: string, { waitMs = LOCK_WAIT_MS } = {}) {
  const path = storePath(dataDir);
  const handle = createHandle(() => openForReading(path, waitMs));

  /** Turns a query on a connection into a method. It gives `whenEmpty` while there is no store. */
  const query =
    <Args extends unknown[], Result>(read: (sql: Sql, ...args: Args) => Result, whenEmpty: NoInfer<Result>) =>
    (...args: Args): Result => {
      try {
        const store = handle.get(waitMs);
        if (!store) return whenEmpty;
        return store.transaction('read', () => {
          checkVersion(store);
          return read(store, ...args);
        });
      } catch (error) {
        if (error instanceof InputError) throw error;
        throw new InputError(`cannot read the history ${path}: ${causeOf(error)}`, { cause: error });
      }
    };

  return {
    path,
    /** Runs queries on one state of the store, so that their figures agree while a service writes. */
    atOnce: <Result>(queries: () => Result): Result =>
      query<[], Result | undefined>(queries, undefined)() ?? queries(),
    boots: query(listBoots, []),
    profiles: query(listProfiles, []),
    last: query(lastBoot, undefined),
    lastSized: query(lastSizedBoot, undefined),
    unsizedBoots: query(countUnsizedBoots, 0),
    sessionsWithoutBoot: query(countSessionsWithoutBoot, 0),
    lastWhole: query(lastWholeBoot, undefined),
    find: query(findBoot, undefined),
    stored: query(storedBoot, undefined),
    trend: query(trendBoots, []),
    latest: query(latestBoots, []),
    previous: query(previousBoot, undefined),
    previousDifferent: query(previousDifferent, undefined),
    baseline: query(bootAtStartOf, undefined),
    stepsUpTo: query(stepsUpTo, []),
    usageBy: query(usageBy, []),
    usageTotal: query(usageTotal, { key: '', sessions: 0, ...NO_USAGE }),
    calls: query(callCounts, []),
    bootedAgents: query(bootedAgents, []),
    extensionSets: query(extensionSets, []),
    sessions: query(listSessions, []),
    findSession: query(findSession, undefined),
    turns: query(sessionTurns, []),
    projectNameFor: query<[ProjectCheckout], string | undefined>(projectNameFor, undefined),
    misses: query(missesByCause, []),
    pauses: query(pauseSums, []),
    hasUnpricedUse: query(hasUnpricedUse, false),
    positions: query(readPositions, () => undefined),
    scannedPaths: query(scannedPaths, []),
    /** For a query that has a module of its own. */
    query,
    hasSource: query(hasSource, false),
    close: () => handle.close(),
  };
}
