// The reports of `trim --status`, `--restore` and `--forget`, and the words for a refused call that `scan` shares.

import { plural } from '../../base/numbers.js';
import { quotedWord } from '../../base/shell.js';
import { changeTitle } from '../../model/trim-changes.js';
import type { RestoreReport, TrimStatus } from '../../model/trim-report.js';
import type { KeptName, TrimmedThing } from '../../model/trim.js';
import { fieldColumns, renderDocument, type ProseWriter } from './document.js';
import type { Column, Format } from './table.js';

/** This many refusals keep the report of `scan` on one screen. */
const REFUSALS_SHOWN = 3;

const COLUMNS: Column<TrimmedThing>[] = [
  { key: 'name', title: 'Turned off', value: changeTitle },
  { key: 'tokens', title: 'Tokens', kind: 'count', value: (row) => row.tokens },
  { key: 'refused_calls', title: 'Refused calls', kind: 'count', value: (row) => row.refused_calls },
  { key: 'day', title: 'Since', whole: true, value: (row) => row.day },
  { key: 'scope', title: 'Settings', value: (row) => row.scope },
];

/** The command stands on a line of its own, so that it can be copied. */
const refusalLines = (thing: TrimmedThing, where = '') => [
  `Claude was refused ${changeTitle(thing)} ${plural(thing.refused_calls, 'time')}${where}. To put it back:`,
  `  ${thing.restore}`,
];

/** The part of `scan` that says what Claude was refused. It is empty if there is nothing. */
export function refusalSection(refused: TrimmedThing[], write: ProseWriter): string {
  if (refused.length === 0) return '';
  const lines = refused
    .slice(0, REFUSALS_SHOWN)
    .flatMap((thing) => refusalLines(thing, thing.scope === 'user' ? '' : ` in ${thing.project}`));
  const more = refused.length - REFUSALS_SHOWN;
  if (more > 0)
    lines.push(`Not shown: ${more} more. "bootgauge trim --status" in a project lists all of its own.`);
  return (
    write.heading('A trim turned off something that Claude has since tried to call') + write.notes(lines)
  );
}

function lapsedLine(thing: TrimStatus['lapsed'][number]): string {
  const why =
    thing.overridden_by === null
      ? `its entry is no longer in ${thing.file}`
      : `${thing.overridden_by} overrides it`;
  return `No longer trimmed: ${changeTitle(thing)}, since ${why}.`;
}

const keptTitle = ({ name, project }: KeptName) => (project === null ? `${name} (in all projects)` : name);

function keptLines(kept: KeptName[]): string[] {
  if (kept.length === 0) return [];
  return [
    `Kept, and so never proposed: ${kept.map(keptTitle).join(', ')}.`,
    '"bootgauge trim --forget NAME" lets trim propose one again.',
  ];
}

export function renderTrimStatus(status: TrimStatus, format: Format): string {
  const { trimmed, lapsed, kept } = status;
  const refused = trimmed.filter(({ refused_calls }) => refused_calls > 0);
  const noRefusal = [
    'The history shows no refused call of any of them.',
    '"bootgauge trim --restore NAME" puts one back, and "bootgauge trim --undo" takes back the latest trim.',
  ];
  return renderDocument(format, {
    json: [status],
    csv: {
      columns: fieldColumns(['kind', 'name', 'tokens', 'refused_calls', 'day', 'scope', 'file'] as const),
      rows: trimmed,
    },
    prose: (write) => [
      write.heading(
        `Trims have turned off ${trimmed.length > 0 ? plural(trimmed.length, 'thing') : 'nothing'} here`,
      ),
      write.table({ columns: COLUMNS, rows: trimmed }),
      write.notes(refused.flatMap((thing) => refusalLines(thing))),
      write.notes(trimmed.length > 0 && refused.length === 0 ? noRefusal : []),
      write.notes(lapsed.map(lapsedLine)),
      write.notes(keptLines(kept)),
    ],
  });
}

export function renderRestore(report: RestoreReport, format: Format): string {
  const { name, files, still_off } = report;
  const title = changeTitle(report);
  const done =
    files.length > 0
      ? `Took the entry for ${title} out of ${files.join(' and ')}.`
      : `The entry for ${title} was out of the settings already.`;
  return renderDocument(format, {
    json: [report],
    csv: { columns: fieldColumns(['kind', 'name', 'tokens'] as const), rows: [report] },
    prose: (write) => [
      write.notes([
        done,
        ...(still_off.length > 0 ? still_off : ['It is back from the next session on.']),
        `It will not be proposed again, unless you run: bootgauge trim --forget ${quotedWord(name)}`,
      ]),
    ],
  });
}

export const renderForgotten = (forgotten: KeptName[], format: Format): string =>
  renderDocument(format, {
    json: [{ forgotten }],
    csv: { columns: fieldColumns(['name', 'project'] as const), rows: forgotten },
    prose: (write) => [
      write.notes(
        forgotten.map((kept) => `${keptTitle(kept)} is no longer kept, so trim may propose it again.`),
      ),
    ],
  });
