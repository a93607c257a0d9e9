import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf, systemCause } from '../../base/errors.js';
import type { RunningTotal } from '../../model/running-total.js';
import type { Pricing } from '../cost/pricing.js';
import { causeOf, isTransient, NoDriver } from './fault.js';
import { markSource, savePosition, type SavedPosition } from './positions.js';
import type { Sql } from './sql.js';
import { checkVersion, createHandle, LOCK_WAIT_MS, openForWriting } from './store.js';
import { isOnDisk, writeObservations, type PricedObservation, type WriteResult } from './write.js';

/** Writes to the store. While the store is locked or full, observations wait in a backlog in memory. */
export interface StoreWriter {
  /** Writes the backlog, then runs `work` in one transaction. Undefined if that failed; `work` is not tried again. */
  attempt<Result>(work: (sql: Sql) => Result): Result | undefined;
  /** Commits observations and positions together, and says what became of each observation. */
  batch(
    observations: PricedObservation[],
    positions: SavedPosition[],
    totals?: RunningTotal[],
  ): WriteResult[] | undefined;
  /** Commits an observation and says what became of it, or else keeps it in the backlog until the fault has passed. */
  write(priced: PricedObservation): WriteResult | undefined;
  /** Whether the last write failed. */
  isFaulty(): boolean;
  /** False if some of the backlog was lost. `say` is told what became of it. */
  close(say: (message: string) => void): boolean;
}

const MAX_BACKLOG = 5000;
const BACKLOG_BATCH_SIZE = 200;
const RETRY_MS = 2000;
/** What a service could not write before it stopped waits in such a file, beside the store, for the next start. */
const UNWRITTEN_FILE = /^unwritten-[\da-f-]{36}\.json$/;

interface StoreWriterOptions {
  /** How long to wait for another program's lock. */
  waitMs: number;
  pricing: Pricing;
  /** Called for each write that failed. */
  report: (message: string) => void;
  onWritten: (observations: PricedObservation[]) => void;
}

type UnwrittenEntry = PricedObservation & { seen?: PricedObservation['observation'] };

function readUnwritten(file: string): PricedObservation[] {
  const entries = JSON.parse(readFileSync(file, 'utf8')) as UnwrittenEntry[];
  // Earlier releases wrote the observation under the name `seen`.
  return entries.map(({ seen, observation, cost }) => ({ observation: seen ?? observation, cost }));
}

/** Keeps the order of writes, also across a fault. */
export function createWriter(
  path: string,
  { waitMs, pricing, report, onWritten }: StoreWriterOptions,
): StoreWriter {
  const handle = createHandle((waitMs) => openForWriting(path, waitMs));
  const backlog: PricedObservation[] = [];
  let overflow = 0;
  let fault: unknown;
  let hasOpened = false;
  let hasRecovered = false;
  let retry: NodeJS.Timeout | undefined;

  function fail(error: unknown): void {
    // Without SQLite every write fails alike, and saying so once is enough.
    if (!(fault instanceof NoDriver)) report(`cannot write the history ${path}: ${causeOf(error)}`);
    fault = error;
  }

  /** Once a lock has outlasted one wait, nothing waits for it again. */
  const patienceMs = () => (fault === undefined ? waitMs : 0);

  function commit<Result>(work: (sql: Sql) => Result, waitMs: number): Result {
    // At the start nothing is being served yet, and another process may be making or migrating the store.
    const openWaitMs = hasOpened ? waitMs : Math.max(waitMs, LOCK_WAIT_MS);
    hasOpened = true;
    const sql = handle.get(openWaitMs);
    sql.exec(`PRAGMA busy_timeout = ${waitMs}`);
    const result = sql.transaction('write', () => {
      // A newer release may share the folder, and migrate the store while we run.
      checkVersion(sql);
      return work(sql);
    });
    fault = undefined;
    return result;
  }

  function recoverFile(file: string, waitMs: number): void {
    try {
      const observations = readUnwritten(file);
      // The file's name is committed with its contents, so neither a kill nor a second process can write them twice.
      commit(
        (sql) => markSource(sql, basename(file)) && writeObservations(sql, observations, pricing),
        waitMs,
      );
      onWritten(observations);
      rmSync(file, { force: true });
    } catch (error) {
      if (codeOf(error)?.startsWith('SQLITE_') && isTransient(error)) throw error;
      if (codeOf(error) !== 'ENOENT') report(`cannot add ${file} to the history; check it, or delete it`);
    }
  }

  /** Writes what earlier runs left, and what has waited in this one. Throws the fault that stops it. */
  function catchUp(waitMs: number): void {
    if (!hasRecovered) {
      commit(() => undefined, waitMs);
      const names = readdirSync(dirname(path)).filter((name) => UNWRITTEN_FILE.test(name));
      for (const name of names) recoverFile(join(dirname(path), name), waitMs);
      hasRecovered = true;
    }
    while (backlog.length > 0) {
      const observations = backlog.splice(0, BACKLOG_BATCH_SIZE);
      try {
        commit((sql) => writeObservations(sql, observations, pricing), waitMs);
        onWritten(observations);
      } catch (error) {
        if (isTransient(error)) backlog.unshift(...observations);
        throw error;
      }
    }
  }

  function retryLater(): void {
    retry ??= setTimeout(() => {
      retry = undefined;
      try {
        catchUp(0);
      } catch (error) {
        if (!isTransient(error)) fail(error);
        if (isTransient(error) || backlog.length > 0) retryLater();
      }
    }, RETRY_MS).unref();
  }

  function attempt<Result>(work: (sql: Sql) => Result): Result | undefined {
    try {
      catchUp(patienceMs());
      return commit(work, patienceMs());
    } catch (error) {
      fail(error);
      if (isTransient(error)) retryLater();
      return undefined;
    }
  }

  function batch(
    observations: PricedObservation[],
    positions: SavedPosition[],
    totals?: RunningTotal[],
  ): WriteResult[] | undefined {
    const results = attempt((sql) => {
      // Once the backlog has overflowed, a saved position would keep what was dropped from being read again.
      if (overflow === 0) for (const position of positions) savePosition(sql, position);
      return writeObservations(sql, observations, pricing, totals);
    });
    if (results) onWritten(observations);
    return results;
  }

  /** Saves the backlog to a file, and gives false if it cannot. What came from disk is left out: it will be read again. */
  function saveBacklog(say: (message: string) => void): boolean {
    const observations = backlog.splice(0).filter((priced) => !isOnDisk(priced));
    if (observations.length === 0) return true;
    const file = join(dirname(path), `unwritten-${randomUUID()}.json`);
    try {
      writeFileSync(`${file}.tmp`, JSON.stringify(observations), { flag: 'wx', mode: 0o600, flush: true });
      renameSync(`${file}.tmp`, file);
      say(`boots and requests saved in ${file} for the next start: ${observations.length}`);
      return true;
    } catch (error) {
      say(
        `boots and requests lost: ${observations.length}; cannot write ${path} or a file beside it: ${systemCause(error)}`,
      );
      return false;
    }
  }

  return {
    attempt,
    batch,
    write(priced) {
      const results = batch([priced], []);
      if (results || !isTransient(fault)) return results?.[0];
      if (backlog.length < MAX_BACKLOG) backlog.push(priced);
      else overflow++;
      return undefined;
    },
    isFaulty: () => fault !== undefined,
    close(say) {
      clearTimeout(retry);
      try {
        if (backlog.length > 0) catchUp(waitMs);
        const sql = handle.current();
        // Leaves all of the history in the one file, for whoever copies it.
        if (sql && checkVersion(sql)) sql.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
      } catch (error) {
        if (!isTransient(error)) fail(error);
      }
      handle.close();
      if (overflow > 0)
        say(`boots and requests lost: ${overflow}; more than ${MAX_BACKLOG} waited for ${path}`);
      return saveBacklog(say) && overflow === 0;
    },
  };
}
