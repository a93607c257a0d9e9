import { accessSync, constants, existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { codeOf } from '../../base/errors.js';
import { loadDriver } from './driver.js';
import { isTransient, UnusableStore } from './fault.js';
import { relabelModels } from './old-profiles.js';
import { ADDED_TABLES, MIGRATIONS } from './schema.js';
import { connect, only, type Sql } from './sql.js';

// Opens the store, which is the SQLite file that holds the history, and brings its schema up to date.

export const SCHEMA_VERSION = MIGRATIONS.length;
/** How long to wait for another program's lock. */
export const LOCK_WAIT_MS = 3000;
/** The wait on the service's main thread, which is short since that also answers health checks and scrapes. */
export const BRIEF_LOCK_WAIT_MS = 400;

export const storePath = (dataDir: string): string => resolve(join(dataDir, 'history.db'));

/** The store's version, 0 for a new one. Throws for a file that this release must not touch. */
export function checkVersion(sql: Sql): number {
  const { version, tables } = only(
    sql.all<{ version: number; tables: number }>(
      'SELECT user_version AS version, (SELECT count(*) FROM sqlite_schema) AS tables FROM pragma_user_version',
    ),
  );
  if (version > SCHEMA_VERSION) {
    throw new UnusableStore(
      `its schema (version ${version}) is newer than this release reads (${SCHEMA_VERSION}), so it is ` +
        'left untouched; upgrade bootgauge, or choose another --data-dir',
    );
  }
  if (version <= 0 && tables > 0) {
    throw new UnusableStore("it is another program's database; choose another --data-dir");
  }
  return version;
}

function canWrite(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function setUpOrClose<Result>(sql: Sql, waitMs: number, prepare: () => Result): Result {
  try {
    sql.exec(`PRAGMA busy_timeout = ${waitMs}`);
    return prepare();
  } catch (error) {
    sql.close();
    throw error;
  }
}

/** Opens the store for reading only, and finds its version. */
function inspect(path: string, waitMs: number): { sql: Sql; version: number } {
  if (!statSync(path).isFile()) throw new UnusableStore('it is not a file; choose another --data-dir');
  // The driver does not say why it cannot open a file.
  accessSync(path, constants.R_OK);
  // Even a reader makes SQLite's side files (-shm, -wal), which fails in a read-only folder. If no writer has left a
  // write-ahead log, the store can be read without them.
  const isAtRest = !existsSync(`${path}-shm`) && !statSync(`${path}-wal`, { throwIfNoEntry: false })?.size;
  const isFrozen = isAtRest && !(canWrite(path) && canWrite(dirname(path)));
  const sql = connect(path, isFrozen ? 'frozen' : 'read');
  return { sql, version: setUpOrClose(sql, waitMs, () => checkVersion(sql)) };
}

/** Makes an empty file that only its owner can read. SQLite gives its side files the same mode. */
function createPrivately(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    writeFileSync(path, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

/** In WAL mode no writer waits for a reader, and a commit outlives a killed process. */
function useWriteAheadLog(sql: Sql, waitMs: number): void {
  // When two processes make the switch at once, SQLite refuses one of them without waiting.
  const deadlineMs = performance.now() + waitMs;
  for (;;) {
    try {
      sql.exec('PRAGMA journal_mode = WAL');
      return;
    } catch (error) {
      if (codeOf(error) !== 'SQLITE_BUSY' || performance.now() > deadlineMs) throw error;
    }
  }
}

/** Opens the store, making or migrating it as needed. */
export function openForWriting(path: string, waitMs: number): Sql {
  loadDriver();
  createPrivately(path);
  // Even opening a file for writing can change it, so its version is read first.
  const found = inspect(path, waitMs);
  found.sql.close();
  // The driver would open a read-only file without a word, and stay read-only once it is mended.
  accessSync(path, constants.W_OK);
  const sql = connect(path, 'write');
  setUpOrClose(sql, waitMs, () => {
    useWriteAheadLog(sql, waitMs);
    sql.exec('PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 8388608');
    // Reply ids are random, so a scan writes all over their index. 8 MB holds that of 400,000 turns.
    sql.exec('PRAGMA cache_size = -8192');
    // What retention removes is also wiped from the file.
    sql.exec('PRAGMA secure_delete = ON');
    if (found.version === SCHEMA_VERSION) return;
    sql.transaction('write', () => {
      // Read again under the lock: another process may have got here first.
      const version = checkVersion(sql);
      for (const script of MIGRATIONS.slice(version)) sql.exec(script);
      if (version === 1) relabelModels(sql);
      sql.exec(`PRAGMA user_version = ${SCHEMA_VERSION}`);
    });
  });
  return sql;
}

/** Null where nothing has been stored yet. Reading makes no store, but does migrate an old one. */
export function openForReading(path: string, waitMs: number): Sql | null {
  if (!statSync(path, { throwIfNoEntry: false })) return null;
  const { sql, version } = inspect(path, waitMs);
  if (version === SCHEMA_VERSION) return sql;
  sql.close();
  if (version === 0) return null;
  try {
    return openForWriting(path, waitMs);
  } catch (error) {
    if (!isTransient(error)) throw error;
    return openAsMigrated(path, waitMs);
  }
}

/** An old store that cannot be written now is read beside temporary copies of the tables that it lacks. */
function openAsMigrated(path: string, waitMs: number): Sql {
  const { sql, version } = inspect(path, waitMs);
  setUpOrClose(sql, waitMs, () => {
    sql.exec('PRAGMA temp_store = MEMORY');
    for (const script of ADDED_TABLES.slice(version))
      sql.exec(script.replaceAll('CREATE TABLE', 'CREATE TEMP TABLE'));
  });
  return { ...sql, isStale: () => sql.isStale() || checkVersion(sql) !== version };
}

export interface Handle<Opened> {
  /** The connection to the file that is at the path now. Throws why there can be none. */
  get(waitMs: number): Opened | Sql;
  /** The connection, if there is one and its file is still in place. */
  current(): Sql | undefined;
  close(): void;
}

// The driver frees a connection's files only when it is collected, so a failed open is not retried at once.
const REOPEN_MS = 1000;

/** Opens the store at first use, and again when its owner has moved, deleted or mended it. */
export function createHandle<Opened extends Sql | null>(open: (waitMs: number) => Opened): Handle<Opened> {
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

  function reopen(waitMs: number): Opened {
    if (failure && performance.now() - failure.atMs < REOPEN_MS) throw failure.error;
    try {
      const opened = open(waitMs);
      sql = opened;
      return opened;
    } catch (error) {
      failure = { error, atMs: performance.now() };
      throw error;
    }
  }

  return { get: (waitMs) => current() ?? reopen(waitMs), current, close };
}
