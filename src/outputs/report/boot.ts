import { usd } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import type { BootCost } from '../../history/cost/pricing.js';
import type { Boot } from '../../model/boot.js';
import { bootsCsv } from './boot-csv.js';
import { bootIdentity, bootNotes, bootSize } from './boot-facts.js';
import { componentSections, subtotalSections, summaryTable, type Section } from './boot-tables.js';
import { markdownTable, markdownText } from './markdown.js';
import { paint, screenOf, type Screen } from './screen.js';
import type { Format } from './table.js';
import { terminalTable } from './terminal.js';
import { flow, wrap } from './width.js';

const sectionsOf = (boot: Boot): Section[] => [...subtotalSections(boot), ...componentSections(boot)];

function bootMarkdown(boot: Boot): string {
  return [
    `# Boot context: ${bootSize(boot)}\n`,
    `${[...bootIdentity(boot).map(markdownText), boot.time].join(' · ')}\n`,
    `${bootNotes(boot, markdownText).join(' ')}\n`,
    ...sectionsOf(boot).map(({ title, table }) => `## ${title}\n\n${markdownTable(table)}`),
  ].join('\n');
}

const headingOf = (boot: Boot, notes: string[], screen: Screen) =>
  [
    paint(`Boot context: ${bootSize(boot)}`, 'bold', screen),
    ...flow(bootIdentity(boot).map(printable), ' · ', screen.columns),
    ...notes.flatMap((note) => wrap(note, screen.columns)),
    '',
  ].join('\n');

function bootText(boot: Boot, screen: Screen): string {
  // With no room for headings of their own, tables carry their title over the first column.
  const tables = sectionsOf(boot).map(({ title, table: { columns, rows } }) =>
    terminalTable({ columns: columns.map((one, at) => (at === 0 ? { ...one, title } : one)), rows }, screen),
  );
  return [headingOf(boot, bootNotes(boot), screen), ...tables].join('\n');
}

/** Whole reports, ended by a newline. JSON is one boot a line. */
export function renderBoots(boots: Boot[], format: Format, screen: Screen = screenOf()): string {
  if (format === 'json') return boots.map((boot) => `${JSON.stringify(boot)}\n`).join('');
  if (format === 'csv') return bootsCsv(boots);
  return boots.map((boot) => (format === 'md' ? bootMarkdown(boot) : bootText(boot, screen))).join('\n');
}

/** A boot on one screen: what it costs, where its tokens are, and what to do next. */
export function renderBootSummary(boot: Boot, cost: BootCost | null, screen: Screen = screenOf()): string {
  const price = cost
    ? `A request pays ${usd(cost.warm)} for it from the cache, and ${usd(cost.cold)} to write it there.`
    : 'Its model has no known price.';
  const next = wrap(
    'Next: "bootgauge trim" measures what you can drop. --all lists every component.',
    screen.columns,
  );
  return [
    headingOf(boot, [price], screen),
    terminalTable(summaryTable(boot), screen),
    `${next.join('\n')}\n`,
  ].join('\n');
}
