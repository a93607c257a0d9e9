import { existsSync, statSync } from 'node:fs';
import { openDatabase, type Access, type Statement, type Value } from './driver.js';

// A connection to the store, with named parameters, cached statements and transactions.

/** Values for the `:names` of a statement. Those that it does not name are ignored. */
export type Parameters = Record<string, Value>;

export interface Sql {
  /** The rows of a SELECT. */
  all<Row>(select: string, parameters?: Parameters): Row[];
  /** Runs one statement, and gives the number of rows that it changed. `more` has the values that `parameters` lacks. */
  run(statement: string, parameters?: Parameters, more?: Parameters): number;
  exec(script: string): void;
  /** All of the work or none. A reader sees one state throughout; a writer holds the lock throughout. */
  transaction<Result>(kind: 'read' | 'write', work: () => Result): Result;
  /** Whether to connect again: the file was deleted, moved or replaced, or it was opened without locks and now has a writer. */
  isStale(): boolean;
  close(): void;
}

const NAMED_PARAMETER = /:(\w+)/g;

/** Binds by position, which libsql does three times as fast as by name. */
function withNames<Result>(text: string, prepare: (text: string) => Statement<Result>) {
  const names = Array.from(text.matchAll(NAMED_PARAMETER), ([, name = '']) => name);
  const statement = prepare(text.replace(NAMED_PARAMETER, '?'));
  return (parameters: Parameters, more?: Parameters) =>
    statement(names.map((name) => parameters[name] ?? more?.[name] ?? null));
}

/** A connection to a file that exists. */
export function connect(path: string, access: Access): Sql {
  const database = openDatabase(path, access);
  const inodeOf = () => statSync(path, { throwIfNoEntry: false, bigint: true })?.ino;
  const inode = inodeOf();
  const statements = new Map<string, (parameters: Parameters, more?: Parameters) => unknown>();

  function execute<Result>(
    text: string,
    parameters: Parameters,
    prepare: (text: string) => Statement<Result>,
    more?: Parameters,
  ) {
    const statement = statements.get(text) ?? withNames(text, prepare);
    statements.set(text, statement);
    try {
      return statement(parameters, more) as Result;
    } catch (error) {
      // libsql does not reset a statement that failed.
      statements.delete(text);
      throw error;
    }
  }

  return {
    all: <Row>(select: string, parameters = {}) => execute(select, parameters, database.select) as Row[],
    run: (text, parameters = {}, more) => execute(text, parameters, database.change, more),
    exec: database.exec,
    transaction(kind, work) {
      if (database.isInTransaction()) return work();
      database.exec(kind === 'write' ? 'BEGIN IMMEDIATE' : 'BEGIN');
      try {
        const result = work();
        database.exec('COMMIT');
        return result;
      } finally {
        // After some faults, a full disk among them, SQLite has rolled back already.
        if (database.isInTransaction()) database.exec('ROLLBACK');
      }
    },
    isStale: () => inodeOf() !== inode || (access === 'frozen' && existsSync(`${path}-shm`)),
    close() {
      statements.clear();
      database.close();
    },
  };
}

/** The one row of a query that always has one. */
export function only<Row>([row]: Row[]): Row {
  if (row === undefined) throw new Error('a row is missing');
  return row;
}
