import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type Libsql from 'libsql';
import { NoDriver } from './fault.js';

// Puts two SQLite drivers behind one interface: libsql, and Node's own where libsql has no binary.

export type Value = string | number | null;

/** A prepared statement. It takes one value for each `?` in its text. */
export type Statement<Result> = (values: Value[]) => Result;

/** `frozen` takes no locks, for a store that cannot be written. */
const MODES = { write: 'mode=rw', read: 'mode=ro', frozen: 'mode=ro&immutable=1' };

export type Access = keyof typeof MODES;

/** What the store needs of SQLite. An error's `code` is SQLite's name for it, such as `SQLITE_BUSY`. */
export interface Database {
  select: (text: string) => Statement<unknown[]>;
  /** Its statement gives the number of rows that it changed. */
  change: (text: string) => Statement<number>;
  exec: (script: string) => void;
  isInTransaction: () => boolean;
  close: () => void;
}

type Driver = (uri: string) => Database;

const require = createRequire(import.meta.url);
const utf8 = new TextDecoder();

interface Prepared {
  columns(): { name: string }[];
  get(...values: Value[]): unknown;
  run(...values: Value[]): { changes: number };
}

/**
 * libsql aborts the whole process on text that is not UTF-8, which one damaged byte can cause, and both drivers can
 * cut text at a NUL. So no text is read through them: SQLite writes the rows as JSON, and we take the bytes.
 */
function selectAsJson(select: string, prepare: (text: string) => Prepared): Statement<unknown[]> {
  const columns = prepare(select).columns();
  const row = `json_object(${columns.map(({ name }) => `'${name}', "${name}"`).join(', ')})`;
  const statement = prepare(`SELECT CAST(json_group_array(${row}) AS BLOB) AS json FROM (${select})`);
  return (values) =>
    JSON.parse(utf8.decode((statement.get(...values) as { json: Uint8Array }).json)) as unknown[];
}

function libsqlDriver(): Driver {
  const Connection = require('libsql') as typeof Libsql;
  return (uri) => {
    const database = new Connection(uri);
    function prepare(text: string): Prepared {
      const statement = database.prepare(text);
      // The values go as one list, since libsql would take a lone null for an object of named values.
      return {
        columns: () => statement.columns(),
        get: (...values) => statement.get(values),
        run: (...values) => statement.run(values),
      };
    }
    return {
      select: (text) => selectAsJson(text, prepare),
      change(text) {
        const statement = prepare(text);
        return (values) => statement.run(...values).changes;
      },
      exec: (script) => void database.exec(script),
      isInTransaction: () => database.inTransaction,
      close: () => void database.close(),
    };
  };
}

/** The part of `node:sqlite` that we use. Node 20's types do not have it. */
interface NodeDatabase {
  prepare(text: string): Prepared;
  exec(script: string): void;
  isTransaction: boolean;
  close(): void;
}

/** SQLite's primary result codes, for the faults that we tell apart. */
const CODE_NAMES: Partial<Record<number, string>> = {
  5: 'BUSY',
  6: 'LOCKED',
  8: 'READONLY',
  10: 'IOERR',
  11: 'CORRUPT',
  13: 'FULL',
  14: 'CANTOPEN',
  15: 'PROTOCOL',
  26: 'NOTADB',
};

function withNamedCode<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error && 'errcode' in error)) throw error;
    throw Object.assign(error, { code: `SQLITE_${CODE_NAMES[Number(error.errcode) & 0xff] ?? 'ERROR'}` });
  }
}

/** Some releases of Node announce the module as experimental, which is nothing that the user can act on. */
function requireQuietly(name: string): unknown {
  const emitWarning = process.emitWarning.bind(process);
  process.emitWarning = () => undefined;
  try {
    return require(name);
  } finally {
    process.emitWarning = emitWarning;
  }
}

function nodeDriver(): Driver {
  const { DatabaseSync } = requireQuietly('node:sqlite') as {
    DatabaseSync: new (uri: string) => NodeDatabase;
  };
  if (!('isTransaction' in new DatabaseSync(':memory:'))) throw new Error('node:sqlite is too old');
  return (uri) => {
    const database = withNamedCode(() => new DatabaseSync(uri));
    const prepare = (text: string) => withNamedCode(() => database.prepare(text));
    return {
      select(text) {
        const statement = selectAsJson(text, prepare);
        return (values) => withNamedCode(() => statement(values));
      },
      change(text) {
        const statement = prepare(text);
        return (values) => withNamedCode(() => statement.run(...values).changes);
      },
      exec: (script) => withNamedCode(() => database.exec(script)),
      isInTransaction: () => database.isTransaction,
      close: () => database.close(),
    };
  };
}

let driver: Driver | undefined;

/** libsql, or Node's own SQLite on a platform for which libsql has no binary. */
export function loadDriver(): Driver {
  for (const load of [libsqlDriver, nodeDriver]) {
    try {
      driver ??= load();
      return driver;
    } catch {
      continue;
    }
  }
  throw new NoDriver(
    `libsql has no binary for ${process.platform}-${process.arch} here, and Node ${process.versions.node} has no ` +
      'SQLite to use instead; install Node 22.16 or later to keep a history',
  );
}

export const openDatabase = (path: string, access: Access): Database =>
  loadDriver()(`${pathToFileURL(path).href}?${MODES[access]}`);
