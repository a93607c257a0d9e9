import { count, delta, share, usd } from '../../base/numbers.js';

export const FORMATS = ['table', 'json', 'csv', 'md'] as const;
export type Format = (typeof FORMATS)[number];

/** Null is "not known": a dash for people, an empty field in CSV. */
export type Cell = string | number | null;

export interface Column<Row> {
  /** The CSV header. */
  key: string;
  /** The heading for people. */
  title: string;
  /** How people read the value; CSV always has it raw. `bar` draws a share of 0 to 1 and is not in CSV. */
  kind?: 'text' | 'count' | 'delta' | 'usd' | 'share' | 'bar';
  /** Never cut to fit a terminal: for text that people copy, such as an id. */
  whole?: boolean;
  value: (row: Row) => Cell;
}

/** One description of a table, for the terminal, CSV and Markdown alike. */
export interface Table<Row> {
  columns: Column<Row>[];
  rows: Row[];
}

const NUMBER_FORMATS = { text: String, count, delta, usd, share };
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];
const BAR_WIDTH = 16;

/** A share of 0 to 1 as blocks, to an eighth of a column. Anything above 0 shows. */
export function bar(fraction: number, width = BAR_WIDTH): string {
  if (!(fraction > 0)) return '';
  const eighths = Math.max(1, Math.round(Math.min(fraction, 1) * width * 8));
  return '█'.repeat(Math.floor(eighths / 8)) + (EIGHTHS[eighths % 8] ?? '');
}

export const isNumeric = <Row>({ kind = 'text' }: Column<Row>): boolean => kind !== 'text' && kind !== 'bar';

/** A cell as people read it. `escape` makes a user's text harmless where it is going. */
export function cellText<Row>(column: Column<Row>, row: Row, escape: (text: string) => string): string {
  const { kind = 'text' } = column;
  const value = column.value(row);
  if (value === null) return kind === 'bar' ? '' : '–';
  if (typeof value === 'string') return escape(value);
  return kind === 'bar' ? bar(value) : NUMBER_FORMATS[kind](value);
}
