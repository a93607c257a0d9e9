import type { Day } from '../../base/day.js';
import { plural, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { printable } from '../../base/text.js';
import type { Unused, UnusedFindings } from '../../history/queries/unused.js';
import { extensionTitle } from '../../model/extension.js';
import { NO_UNUSED } from './cannot-tell.js';
import { fieldColumns, periodPhrase, renderDocument, type ProseWriter } from './document.js';
import { screenOf } from './screen.js';
import type { Column, Format } from './table.js';

/** This is the public JSON form. */
export interface UnusedReport extends UnusedFindings {
  since: Day | null;
  /** All the sessions of the period. */
  sessions: number;
}

const FEW_SESSIONS = 5;
const WIDE_COLUMNS = 160;

/** Follows every list of savings that was not measured. */
export const TRIM_POINTER =
  'These are sizes, not measured savings. "bootgauge trim", in the project, measures them and can apply them.';

const COLUMNS: Column<Unused>[] = [
  { key: 'name', title: 'Never called', value: (row) => extensionTitle(row) },
  { key: 'tokens', title: 'Tokens', kind: 'count', value: (row) => row.tokens },
  { key: 'cost_usd', title: 'Cost', kind: 'usd', value: (row) => row.cost_usd ?? 'unpriced' },
  { key: 'sessions', title: 'Sessions', kind: 'count', value: (row) => row.sessions },
];

const adviceColumn = (value: (row: Unused) => string): Column<Unused> => ({
  key: 'turn_off',
  title: 'To turn it off',
  whole: true,
  value: (row) => (row.still_loaded ? value(row) : 'no longer loaded'),
});

/** A narrow terminal has no room for the advice in the table, so it follows as notes. */
function tableAndAdvice(rows: Unused[], format: Format, write: ProseWriter): string[] {
  if (format === 'md' || screenOf().columns >= WIDE_COLUMNS) {
    return [write.table({ columns: [...COLUMNS, adviceColumn((row) => row.turn_off)], rows })];
  }
  const distinct = new Set(rows.filter((row) => row.still_loaded).map((row) => row.turn_off));
  const noteOf = new Map([...distinct].map((advice, at) => [advice, `[${at + 1}]`]));
  return [
    write.table({ columns: [...COLUMNS, adviceColumn((row) => noteOf.get(row.turn_off) ?? '')], rows }),
    // Not wrapped: a line break would cut a command in two.
    [...noteOf].map(([advice, note]) => `${note} ${printable(advice)}\n`).join(''),
  ];
}

const CSV_COLUMNS: Column<Unused>[] = [
  ...fieldColumns(['kind', 'name', 'plugin', 'tokens', 'cost_usd', 'sessions', 'turn_off'] as const),
  { key: 'still_loaded', title: '', value: (row) => String(row.still_loaded) },
  { key: 'projects', title: '', value: (row) => row.projects.join(' ') },
  { key: 'members', title: '', value: (row) => row.members.join(' ') },
];

/** The client's commands change more than this project's local settings. */
const COMMAND_REACHES = {
  'claude mcp remove':
    "deletes the server from the file that defines it, which may be your team's .mcp.json.",
  'claude plugin disable': 'holds wherever the plugin was enabled, which is often in every project.',
};

function notesOn({ sessions, unused, coverage }: UnusedReport): string[] {
  const costUsd = sum(unused.map((finding) => finding.cost_usd ?? 0));
  const plugins = unused.filter(({ members }) => members.length > 0);
  return [
    ...(costUsd > 0 ? [`Carrying these cost ${usd(costUsd)} at API prices.`] : []),
    ...plugins.map(({ name, members }) => `The plugin ${name} brings ${members.join(', ')}.`),
    ...(plugins.length > 0 ? ["A plugin's hooks may be at work even though nothing of it was called."] : []),
    ...Object.entries(COMMAND_REACHES).flatMap(([command, reach]) =>
      unused.some(({ turn_off }) => turn_off.includes(command)) ? `"${command}" ${reach}` : [],
    ),
    ...(sessions < FEW_SESSIONS ? [`This rests on only ${plural(sessions, 'session')}.`] : []),
    ...(coverage === 'all'
      ? []
      : ['There may be more: some transcripts list only a part of what was loaded.']),
    TRIM_POINTER,
  ];
}

export function renderUnused(report: UnusedReport, format: Format): string {
  const { since, sessions, unused: rows, coverage } = report;
  const period = `${plural(sessions, 'session')} ${periodPhrase(since)}`;
  const noFindings = (write: ProseWriter) =>
    coverage === 'all'
      ? [write.heading(`Nothing went unused in ${period}`)]
      : [write.heading(`What was never called in ${period}`), write.notes([NO_UNUSED[coverage]])];
  return renderDocument(format, {
    json: [report],
    csv: { columns: CSV_COLUMNS, rows },
    prose: (write) =>
      rows.length === 0
        ? noFindings(write)
        : [
            write.heading(`Loaded and never called in ${period}`),
            ...tableAndAdvice(rows, format, write),
            write.notes(notesOn(report)),
          ],
  });
}
