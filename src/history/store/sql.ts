import { existsSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import Database from 'libsql';

export type Parameters = Record<string, string | number | null>;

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

const ACCESS = { write: 'mode=rw', read: 'mode=ro', frozen: 'mode=ro&immutable=1' };

/**
 * libsql aborts the whole process on text that is not UTF-8, which one damaged byte can cause, and cuts
 * text at a NUL. So no text is read through it: SQLite writes the rows as JSON, and we take the bytes.
 */
function prepareAsBytes(database: Database.Database, select: string) {
  const columns = database.prepare(select).columns();
  const row = `json_object(${columns.map(({ name }) => `'${name}', "${name}"`).join(', ')})`;
  return database.prepare(`SELECT CAST(json_group_array(${row}) AS BLOB) AS json FROM (${select})`);
}

/** A connection to a file that exists. `frozen` takes no locks, for a store that cannot be written. */
export function connect(path: string, access: keyof typeof ACCESS): Sql {
  const database = new Database(`${pathToFileURL(path).href}?${ACCESS[access]}`);
  const inodeOf = () => statSync(path, { throwIfNoEntry: false, bigint: true })?.ino;
  const inode = inodeOf();
  const isInTransaction = () => database.inTransaction;
  const statements = new Map<string, Database.Statement>();

  function using<Result>(
    text: string,
    prepare: () => Database.Statement,
    use: (statement: Database.Statement) => Result,
  ) {
    const statement = statements.get(text) ?? prepare();
    // libsql does not reset a statement that failed, so only one that worked is kept.
    statements.delete(text);
    const result = use(statement);
    statements.set(text, statement);
    return result;
  }

  return {
    all: <Row>(select: string, parameters = {}) =>
      using(
        select,
        () => prepareAsBytes(database, select),
        (statement) => JSON.parse((statement.get(parameters) as { json: Buffer }).json.toString()) as Row[],
      ),
    run: (text, parameters = {}) =>
      using(
        text,
        () => database.prepare(text),
        (statement) => statement.run(parameters).changes,
      ),
    exec: (script) => void database.exec(script),
    transaction(kind, work) {
      if (isInTransaction()) return work();
      database.exec(kind === 'write' ? 'BEGIN IMMEDIATE' : 'BEGIN');
      try {
        const result = work();
        database.exec('COMMIT');
        return result;
      } finally {
        // After some faults, a full disk among them, SQLite has rolled back already.
        if (isInTransaction()) database.exec('ROLLBACK');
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
