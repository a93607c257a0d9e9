import { printable } from '../../base/text.js';
import { paint, screenOf, type Screen } from './screen.js';
import { cellText, isNumeric, type Column, type Table } from './table.js';
import { padEnd, padStart, shorten, widest } from './width.js';

const GAP = '  ';
const NARROWEST_TEXT = 12;

interface SizedColumn<Row> {
  column: Column<Row>;
  /** The heading, then one a row. */
  cells: string[];
  width: number;
}

const totalWidth = <Row>(sized: SizedColumn<Row>[]) =>
  sized.reduce((sum, { width }) => sum + width + GAP.length, -GAP.length);

/** Gives up the bars first, then the middle of the longest text. Numbers are never cut. */
function fit<Row>(sized: SizedColumn<Row>[], columns: number): SizedColumn<Row>[] {
  if (totalWidth(sized) <= columns) return sized;
  const kept = sized.filter(({ column }) => column.kind !== 'bar');
  const capped = (cap: number) =>
    kept.map((one) =>
      isNumeric(one.column) || one.column.whole ? one : { ...one, width: Math.min(one.width, cap) },
    );
  let cap = columns;
  while (cap > NARROWEST_TEXT && totalWidth(capped(cap)) > columns) cap -= 1;
  return capped(cap);
}

/** Aligned columns that fit the screen, each line ended by a newline. */
export function terminalTable<Row>({ columns, rows }: Table<Row>, screen: Screen = screenOf()): string {
  const natural = columns.map((column) => {
    const cells = [printable(column.title), ...rows.map((row) => cellText(column, row, printable))];
    return { column, cells, width: widest(cells) };
  });
  const sized = fit(natural, screen.columns);
  const line = (index: number) =>
    sized
      .map(({ column, cells, width }) => {
        const pad = isNumeric(column) ? padStart : padEnd;
        return pad(shorten(cells[index] ?? '', width), width);
      })
      .join(GAP)
      .trimEnd();
  return [paint(line(0), 'bold', screen), ...rows.map((_, index) => line(index + 1)), ''].join('\n');
}
