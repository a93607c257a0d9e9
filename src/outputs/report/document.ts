import { printable } from '../../base/text.js';
import { csvTable } from './csv.js';
import { markdownTable, markdownText } from './markdown.js';
import { paint, screenOf } from './screen.js';
import type { Format, Table, Cell, Column } from './table.js';
import { terminalTable } from './terminal.js';
import { wrap } from './width.js';

const RENDERERS = { table: terminalTable, csv: csvTable, md: markdownTable };

export const renderTable = <Row>(table: Table<Row>, format: Exclude<Format, 'json'>): string =>
  RENDERERS[format](table);

type ProseFormat = 'table' | 'md';

/** The pieces of a report for people. Each takes plain text and makes it safe. */
function writerFor(format: ProseFormat) {
  const screen = screenOf();
  const lines = (text: string) =>
    screen.columns === Infinity ? printable(text) : wrap(printable(text), screen.columns).join('\n');
  const isMarkdown = format === 'md';
  return {
    heading: (text: string) =>
      isMarkdown ? `### ${markdownText(text)}\n` : `${paint(lines(text), 'bold', screen)}\n`,
    /** Short sentences that belong together, one a line. */
    notes: (texts: string[]) =>
      texts.map((text) => (isMarkdown ? `- ${markdownText(text)}\n` : `${lines(text)}\n`)).join(''),
    table: <Row>(table: Table<Row>) => (table.rows.length > 0 ? renderTable(table, format) : ''),
  };
}

export type ProseWriter = ReturnType<typeof writerFor>;

/** One report in every format. CSV is its main table alone; empty pieces of prose are left out. */
export function renderDocument<Row>(
  format: Format,
  { json, csv, prose }: { json: unknown[]; csv: Table<Row>; prose: (write: ProseWriter) => string[] },
): string {
  if (format === 'json') return json.map((value) => `${JSON.stringify(value)}\n`).join('');
  if (format === 'csv') return renderTable(csv, 'csv');
  return prose(writerFor(format)).filter(Boolean).join('\n');
}

/** Columns of raw fields, for CSV. */
export const fieldColumns = <Row extends Record<Key, Cell>, Key extends string>(
  keys: readonly Key[],
): Column<Row>[] => keys.map((key) => ({ key, title: key, value: (row) => row[key] }));

/** `since 2026-12-01`, or `in the whole history`. */
export const periodPhrase = (since: string | null): string =>
  since === null ? 'in the whole history' : `since ${since}`;
