import { existsSync, statSync } from 'node:fs';
import { openDatabase, type Access, type Parameters, type Statement } from './driver.js';

export interface Sql {
  /** The rows of a SELECT. */
  all<Row>(select: string, parameters?: Parameters): Row[];
  /** Runs one statement, and gives the number of rows that it changed. */
  run(statement: string, parameters?: Parameters): number;
  exec(script: string): void;
  /** All of the work or none. A reader sees one state throughout; a writer holds the lock throughout. */
  transaction<Result>(kind: 'read' | 'write', work: () => Result): Result;
  /** Whether the file has been deleted, moved or replaced, or a frozen one has got a writer. */
  isStale(): boolean;
  close(): void;
}

/** A connection to a file that exists. */
export function connect(path: string, access: Access): Sql {
  const database = openDatabase(path, access);
  const inodeOf = () => statSync(path, { throwIfNoEntry: false, bigint: true })?.ino;
  const inode = inodeOf();
  const statements = new Map<string, Statement<unknown>>();

  function execute<Result>(
    text: string,
    parameters: Parameters,
    prepare: (text: string) => Statement<Result>,
  ) {
    const statement = statements.get(text) ?? prepare(text);
    statements.set(text, statement);
    try {
      return statement(parameters) as Result;
    } catch (error) {
      // libsql does not reset a statement that failed.
      statements.delete(text);
      throw error;
    }
  }

  return {
    all: <Row>(select: string, parameters = {}) => execute(select, parameters, database.select) as Row[],
    run: (text, parameters = {}) => execute(text, parameters, database.change),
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
