import { isTransient } from './fault.js';
import type { Sql } from './sql.js';
import { BUSY_TIMEOUT_MS, checkVersion, createHandle, openForWriting } from './store.js';

type Write = (sql: Sql) => void;

export interface Writer {
  /** Commits before it returns, or else keeps the write until the fault has passed. */
  write(work: Write): void;
  close(): void;
}

const MAX_BACKLOG = 5000;
const RETRY_MS = 2000;

/** Writes to the store in order, through any fault. `onFault` hears of each write that could not be made. */
export function createWriter(path: string, onFault: (error: unknown) => void): Writer {
  const handle = createHandle(() => openForWriting(path));
  let backlog: Write[] = [];
  let retry: NodeJS.Timeout | undefined;

  function commit(work: Write, waitMs: number): void {
    const store = handle.get();
    store.exec(`PRAGMA busy_timeout = ${waitMs}`);
    store.transaction('write', () => {
      // A newer release may share the folder, and migrate the store while we run.
      checkVersion(store);
      work(store);
    });
  }

  function drain(waitMs: number, isRetry = false): void {
    clearTimeout(retry);
    for (let work = backlog[0]; work; work = backlog[0]) {
      try {
        commit(work, waitMs);
      } catch (error) {
        const isKept = isTransient(error);
        if (!isRetry || !isKept) onFault(error);
        if (isKept) {
          retry = setTimeout(() => drain(0, true), RETRY_MS).unref();
          return;
        }
      }
      backlog.shift();
    }
  }

  return {
    write(work) {
      // Once a lock has outlasted one wait, nothing waits for it again: this thread also serves scrapes.
      const waitMs = backlog.length > 0 ? 0 : BUSY_TIMEOUT_MS;
      if (backlog.length < MAX_BACKLOG) backlog.push(work);
      drain(waitMs);
    },
    close() {
      drain(BUSY_TIMEOUT_MS);
      clearTimeout(retry);
      backlog = [];
      try {
        const sql = handle.current();
        // Leaves all of the history in the one file, for whoever copies it.
        if (sql && checkVersion(sql)) sql.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
      } catch (error) {
        onFault(error);
      }
      handle.close();
    },
  };
}
