import type { Sql } from './sql.js';

export interface Handle<Opened> {
  /** The connection to the file that is at the path now. Throws why there can be none. */
  get(): Opened | Sql;
  /** The connection, if there is one and its file is still in place. */
  current(): Sql | undefined;
  close(): void;
}

// The driver frees a connection's files only when it is collected, so failures must not come thick and fast.
const REOPEN_MS = 1000;

/** Opens the store at first use, and again when its owner has moved, deleted or mended it. */
export function createHandle<Opened extends Sql | null>(open: () => Opened): Handle<Opened> {
  let sql: Sql | null = null;
  let failure: { error: unknown; atMs: number } | undefined;

  function close(): void {
    sql?.close();
    sql = null;
  }

  function current(): Sql | undefined {
    if (sql?.isStale()) close();
    return sql ?? undefined;
  }

  function reopen(): Opened {
    if (failure && performance.now() - failure.atMs < REOPEN_MS) throw failure.error;
    try {
      return (sql = open());
    } catch (error) {
      failure = { error, atMs: performance.now() };
      throw error;
    }
  }

  return { get: () => current() ?? reopen(), current, close };
}
