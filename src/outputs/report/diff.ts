import { minuteOf } from '../../base/day.js';
import { count, delta } from '../../base/numbers.js';
import { sizeOf } from '../../model/boot.js';
import type { CauseKind } from '../../model/diff/cause.js';
import type { CauseTotal, Change, Diff, Side } from '../../model/diff/diff.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { causePhrase, causeTitle, movement } from './cause.js';
import { fieldColumns, renderDocument } from './document.js';
import type { Column, Format } from './table.js';

const SUMMARY_CAUSES = 3;

/** The date, the git status and a hook's output move all the time: less than this is not news. */
const NOISE_TOKENS: Partial<Record<CauseKind, number>> = { environment: 100, hook: 10 };

const SIZES: Column<Change>[] = [
  { key: 'before_tokens', title: 'Before', kind: 'count', value: (row) => row.before_tokens },
  { key: 'after_tokens', title: 'After', kind: 'count', value: (row) => row.after_tokens },
  { key: 'delta_tokens', title: 'Tokens', kind: 'delta', value: (row) => row.delta_tokens },
];

const CHANGE_COLUMNS: Column<Change>[] = [
  { key: 'change', title: 'Change', value: (row) => row.change },
  { key: 'category', title: 'Category', whole: true, value: (row) => row.category },
  { key: 'name', title: 'Component', value: (row) => row.name },
  ...SIZES,
  { key: 'cause', title: 'Cause', value: (row) => causeTitle(row.cause) },
];

const CSV_COLUMNS: Column<Change>[] = [
  ...fieldColumns(['change', 'category', 'name', 'plugin', 'group'] as const),
  ...SIZES,
  { key: 'delta_qwen_tokens', title: '', value: (row) => row.delta_qwen_tokens },
  { key: 'cause', title: '', value: (row) => row.cause.kind },
  { key: 'cause_name', title: '', value: (row) => row.cause.name },
];

const CAUSE_COLUMNS: Column<CauseTotal>[] = [
  { key: 'cause', title: 'Cause', value: (row) => causePhrase(row) },
  { key: 'delta_tokens', title: 'Tokens', kind: 'delta', value: (row) => row.delta_tokens },
];

function describe(side: Side, file: string | undefined): string {
  const { project, agent, model } = side.profile;
  const size = `${count(sizeOf(side))} tokens${side.boot_tokens === null ? ' (estimated)' : ''}`;
  return [
    size,
    file ?? `${side.id} · ${minuteOf(side.time)}`,
    project,
    ...(agent === MAIN_AGENT ? [] : [agent]),
    model,
    side.client_version,
  ].join(' · ');
}

function recountNote({ before, after, recount_tokens }: Diff): string[] {
  if (recount_tokens === 0) return [];
  const reason =
    before.tokenizer === after.tokenizer
      ? 'calibration and API overhead'
      : `the tokenizer of ${after.profile.model}`;
  return [
    `Not growth: ${delta(recount_tokens)} token${Math.abs(recount_tokens) === 1 ? '' : 's'} from ${reason}.`,
  ];
}

/** `files` names the sides that were read from files, whose id and time mean nothing. */
export function renderDiff(diff: Diff, format: Format, files: (string | undefined)[] = []): string {
  const { changes, causes } = diff;
  return renderDocument(format, {
    json: [diff],
    csv: { columns: CSV_COLUMNS, rows: changes },
    prose: (write) => [
      write.heading(
        changes.length > 0 ? `The boot context ${movement(diff.delta_tokens)}` : 'No component changed',
      ),
      write.notes([
        `Before: ${describe(diff.before, files[0])}`,
        `After:  ${describe(diff.after, files[1])}`,
        ...recountNote(diff),
      ]),
      write.table({ columns: CAUSE_COLUMNS, rows: causes }),
      write.table({ columns: CHANGE_COLUMNS, rows: changes }),
    ],
  });
}

/** What changed since the last boot, as one line of plain text. */
export function diffSummary(diff: Diff): string {
  const causes = diff.causes.filter(
    (cause) => Math.abs(cause.delta_tokens) >= (NOISE_TOKENS[cause.kind] ?? 0),
  );
  if (causes.length === 0) return 'No change since the last boot.';
  const phrases = causes
    .slice(0, SUMMARY_CAUSES)
    .map((cause) => `${causePhrase(cause)} (${delta(cause.delta_tokens)})`);
  if (causes.length > SUMMARY_CAUSES) phrases.push(`${causes.length - SUMMARY_CAUSES} more`);
  const recount = diff.before.tokenizer === diff.after.tokenizer ? [] : recountNote(diff);
  return [`${delta(diff.delta_tokens)} tokens since the last boot: ${phrases.join(', ')}.`, ...recount].join(
    ' ',
  );
}
