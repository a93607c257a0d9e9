import Database from 'libsql';
import { openStore } from '../observations.js';
import { BOOTS, TURNS } from './contents.js';

// Prints a store as SQL: the one at the given path, or else a new one that holds what contents.ts describes.
//
//   TZ=UTC npx tsx test/history/stores/dump-store.ts > test/history/stores/version-N.sql

function newStore() {
  const { record, recorder, history } = openStore();
  record(...BOOTS, ...TURNS);
  recorder.close();
  return history.path;
}

const database = new Database(process.argv[2] ?? newStore());
const rowsOf = (select) => database.prepare(select).all();

console.log(`PRAGMA user_version = ${rowsOf('PRAGMA user_version')[0].user_version};\nBEGIN TRANSACTION;`);
for (const { type, name, sql } of rowsOf(
  'SELECT * FROM sqlite_schema WHERE sql NOT NULL ORDER BY type DESC',
)) {
  console.log(`${sql};`);
  // The scanned paths are those of the machine that made the dump.
  if (type !== 'table' || name === 'scanned_paths') continue;
  const values = rowsOf(`PRAGMA table_info(${name})`).map((column) => `quote("${column.name}")`);
  for (const { row } of rowsOf(`SELECT ${values.join(" || ',' || ")} AS row FROM ${name}`))
    console.log(`INSERT INTO ${name} VALUES(${row});`);
}
console.log('COMMIT;');
