import { minuteOf } from '../../base/day.js';
import { count } from '../../base/numbers.js';
import type { BootHead } from '../../history/store/boot-body.js';
import { hasOwnSize, isSizeUnknown, sizeOf } from '../../model/boot.js';
import { PROFILE_LABELS } from '../../model/profile.js';
import { fieldColumns, renderDocument } from './document.js';
import type { Column, Format } from './table.js';

const label = (key: (typeof PROFILE_LABELS)[number], title: string = key): Column<BootHead> => ({
  key,
  title,
  value: (boot) => boot.profile[key],
});

const CSV_COLUMNS: Column<BootHead>[] = [
  ...fieldColumns(['id', 'time'] as const),
  ...PROFILE_LABELS.map((key) => label(key)),
  ...fieldColumns([
    'client_version',
    'cal_source',
    'boot_tokens',
    'estimated_boot_tokens',
    'session_id',
  ] as const),
];

const LABELS: Column<BootHead>[] = [
  { ...label('project', 'Project'), whole: true },
  label('user', 'User'),
  label('agent', 'Agent'),
  label('entrypoint', 'Entrypoint'),
  label('model', 'Model'),
  { key: 'client_version', title: 'Client', value: (boot) => boot.client_version },
];

const varies = (column: Column<BootHead>, boots: BootHead[]) => new Set(boots.map(column.value)).size > 1;

const isApproximate = (boot: BootHead) =>
  !isSizeUnknown(boot) && (boot.boot_tokens === null || !hasOwnSize(boot));

function sizeCell(boot: BootHead): string | number {
  if (isSizeUnknown(boot)) return 'cannot tell';
  return isApproximate(boot) ? `~${count(sizeOf(boot))}` : sizeOf(boot);
}

function columnsFor(boots: BootHead[]): Column<BootHead>[] {
  // The ids need the room, so a label that is the same in every row is said once, below the table.
  return [
    { key: 'id', title: 'Boot', whole: true, value: (boot) => boot.id },
    { key: 'time', title: 'Time', whole: true, value: (boot) => minuteOf(boot.time) },
    ...LABELS.filter((column) => varies(column, boots)),
    {
      key: 'tokens',
      title: 'Tokens',
      kind: 'count',
      value: sizeCell,
    },
    { key: 'session_id', title: 'Session', whole: true, value: (boot) => boot.session_id },
  ];
}

function notesOn(boots: BootHead[]): string[] {
  const [first] = boots;
  if (!first) return [];
  const shared = LABELS.filter((column) => !varies(column, boots)).map(
    (column) => `${column.title.toLowerCase()} ${column.value(first)}`,
  );
  return [
    ...(shared.length > 0 ? [`All: ${shared.join(' · ')}`] : []),
    ...(boots.some(isApproximate) ? ['~ marks an estimate.'] : []),
    ...(boots.some(isSizeUnknown)
      ? ['"cannot tell": the total includes files that the transcript does not record.']
      : []),
    'Open a boot with "bootgauge show BOOT", and its session with "claude --resume SESSION".',
  ];
}

/** JSON is one boot a line, without its components. */
export const renderList = (boots: BootHead[], format: Format): string =>
  renderDocument(format, {
    json: boots,
    csv: { columns: CSV_COLUMNS, rows: boots },
    prose: (write) => [write.table({ columns: columnsFor(boots), rows: boots }), write.notes(notesOn(boots))],
  });
