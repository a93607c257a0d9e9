import type * as Csv from 'csv-stringify/sync';
import { libraryOnFirstUse } from '../../base/library.js';
import { printable } from '../../base/text.js';
import type { Cell, Table } from './table.js';

const csv = libraryOnFirstUse('csv-stringify/sync') as () => typeof Csv;

// A spreadsheet runs a cell that starts with one of these signs as a formula, quoted or not. The library's own guard
// would also catch negative numbers, and misses a sign that follows a space.
const FORMULA = /^\s*[=+\-@＝＋－＠]/;

function field(cell: Cell): Cell {
  if (typeof cell !== 'string') return cell;
  const text = printable(cell);
  return FORMULA.test(text) ? `'${text}` : text;
}

/** A header, then one line a row, with raw numbers. */
export function csvTable<Row>(table: Table<Row>): string {
  const columns = table.columns.filter(({ kind }) => kind !== 'bar');
  const records = table.rows.map((row) => columns.map((column) => field(column.value(row))));
  // Where the list separator is a semicolon, an unquoted one would start a new cell.
  return csv().stringify([columns.map(({ key }) => key), ...records], { quoted_match: ';' });
}
