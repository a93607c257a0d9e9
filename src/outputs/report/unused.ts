import type { Day } from '../../base/day.js';
import { plural, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { printable } from '../../base/text.js';
import type { AdvisedUnused, Unused, UnusedFindings } from '../../history/queries/unused.js';
import { extensionTitle } from '../../model/extension.js';
import { NO_UNUSED } from './cannot-tell.js';
import { fieldColumns, periodPhrase, renderDocument, type ProseWriter } from './document.js';
import { tooEarlyToAdvise, whyNotAdvised } from './savings.js';
import { screenOf } from './screen.js';
import type { Column, Format, Table } from './table.js';

/** This is the public JSON form. */
export interface UnusedReport extends UnusedFindings {
  since: Day | null;
  /** All the sessions of the period. */
  sessions: number;
}

const WIDE_COLUMNS = 160;

/** Follows every list of savings that was not measured. */
export const TRIM_POINTER =
  'These savings go by size. "bootgauge trim", in the project, measures them and can apply them.';

const nameColumn = (title: string): Column<Unused> => ({
  key: 'name',
  title,
  value: (row) => extensionTitle(row),
});

const SAVING_COLUMNS: Column<AdvisedUnused>[] = [
  nameColumn('Worth turning off'),
  { key: 'tokens', title: 'Saves', kind: 'count', value: (row) => row.saving.tokens },
  { key: 'usd', title: 'A month', kind: 'usd', value: (row) => row.saving.monthly_usd ?? 'unpriced' },
  { key: 'sessions', title: 'Sessions', kind: 'count', value: (row) => row.saving.sessions },
];

const PROJECT_COLUMN: Column<AdvisedUnused> = {
  key: 'project',
  title: 'In',
  value: (row) => row.saving.project,
};

const KEPT_COLUMNS: Column<Unused>[] = [
  nameColumn('Not advised'),
  { key: 'tokens', title: 'Tokens', kind: 'count', value: (row) => row.tokens },
  { key: 'cost_usd', title: 'Cost', kind: 'usd', value: (row) => row.cost_usd ?? 'unpriced' },
  { key: 'sessions', title: 'Sessions', kind: 'count', value: (row) => row.sessions },
];

/** A column of sentences, which are too long for a narrow terminal's table. */
interface Remarks<Row> {
  title: string;
  remarkOn: (row: Row) => string;
  /** The number of the last footnote before this table's. */
  lastNote: number;
}

/** On a narrow terminal the remarks follow the table as footnotes. */
function tableWithRemarks<Row>(
  { columns, rows }: Table<Row>,
  { title, remarkOn, lastNote }: Remarks<Row>,
  format: Format,
  write: ProseWriter,
): string[] {
  const tableWith = (value: (row: Row) => string) =>
    write.table({ columns: [...columns, { key: 'remark', title, whole: true, value }], rows });
  if (format === 'md' || screenOf().columns >= WIDE_COLUMNS) return [tableWith(remarkOn)];
  const distinct = new Set(rows.map(remarkOn));
  const noteOf = new Map([...distinct].map((remark, at) => [remark, `[${lastNote + at + 1}]`]));
  return [
    tableWith((row) => noteOf.get(remarkOn(row)) ?? ''),
    // Not wrapped: a line break would cut a command in two.
    [...noteOf].map(([remark, note]) => `${note} ${printable(remark)}\n`).join(''),
  ];
}

function tables({ savings, unused }: UnusedReport, format: Format, write: ProseWriter): string[] {
  const hasManyProjects = new Set([...savings, ...unused].flatMap(({ projects }) => projects)).size > 1;
  const advised = {
    columns: hasManyProjects ? [...SAVING_COLUMNS, PROJECT_COLUMN] : SAVING_COLUMNS,
    rows: savings,
  };
  const others = { columns: KEPT_COLUMNS, rows: unused.filter((row) => !row.advised) };
  const lastNote = new Set(savings.map((row) => row.turn_off)).size;
  return [
    ...tableWithRemarks(
      advised,
      { title: 'How', remarkOn: (row) => row.turn_off, lastNote: 0 },
      format,
      write,
    ),
    ...tableWithRemarks(others, { title: 'Why', remarkOn: whyNotAdvised, lastNote }, format, write),
  ];
}

const CSV_COLUMNS: Column<Unused>[] = [
  ...fieldColumns(['kind', 'name', 'plugin', 'tokens', 'cost_usd', 'sessions', 'turn_off'] as const),
  { key: 'still_loaded', title: '', value: (row) => String(row.still_loaded) },
  { key: 'projects', title: '', value: (row) => row.projects.join(' ') },
  { key: 'members', title: '', value: (row) => row.members.join(' ') },
  { key: 'advised', title: '', value: (row) => String(row.advised) },
  { key: 'why', title: '', value: (row) => row.why },
];

/** The client's commands change more than this project's local settings. */
const COMMAND_REACHES = {
  'claude mcp remove':
    "deletes the server from the file that defines it, which may be your team's .mcp.json.",
  'claude plugin disable': 'holds wherever the plugin was enabled, which is often in every project.',
};

function notesOn({ unused, savings, sessions_needed, coverage }: UnusedReport): string[] {
  const costUsd = sum(unused.map((finding) => finding.cost_usd ?? 0));
  const plugins = unused.filter(({ members }) => members.length > 0);
  const advisesPlugin = savings.some(({ kind }) => kind === 'plugin');
  const reaches = Object.entries(COMMAND_REACHES).filter(([command]) =>
    savings.some(({ turn_off }) => turn_off.includes(command)),
  );
  return [
    ...(costUsd > 0 ? [`Carrying these cost ${usd(costUsd)} at API prices.`] : []),
    ...plugins.map(({ name, members }) => `The plugin ${name} brings ${members.join(', ')}.`),
    ...(advisesPlugin ? ["A plugin's hooks may be at work even though nothing of it was called."] : []),
    ...reaches.map(([command, reach]) => `"${command}" ${reach}`),
    ...(sessions_needed > 0 ? [tooEarlyToAdvise(sessions_needed)] : []),
    ...(coverage === 'all'
      ? []
      : ['There may be more: some transcripts list only a part of what was loaded.']),
    ...(savings.length > 0 ? [TRIM_POINTER] : []),
  ];
}

export function renderUnused(report: UnusedReport, format: Format): string {
  const { since, sessions, unused: rows, savings, coverage } = report;
  const period = `${plural(sessions, 'session')} ${periodPhrase(since)}`;
  const noFindings = (write: ProseWriter) =>
    coverage === 'all'
      ? [write.heading(`Nothing went unused in ${period}`)]
      : [write.heading(`What was never called in ${period}`), write.notes([NO_UNUSED[coverage]])];
  return renderDocument(format, {
    json: [report],
    csv: { columns: CSV_COLUMNS, rows },
    prose: (write) =>
      rows.length + savings.length === 0
        ? noFindings(write)
        : [
            write.heading(`Loaded and never called in ${period}`),
            ...tables(report, format, write),
            write.notes(notesOn(report)),
          ],
  });
}
