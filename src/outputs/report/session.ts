import { minuteOf } from '../../base/day.js';
import { count, plural, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { printable } from '../../base/text.js';
import type { ComponentKey } from '../../model/boot.js';
import { isSideCalls, type Joined, type Turn } from '../../model/turn.js';
import type { TurnText } from '../../sources/transcripts/text.js';
import { fieldColumns, renderDocument, renderTable } from './document.js';
import { missCount, missPhrase } from './miss-words.js';
import { sideCallsNote } from './side-calls.js';
import { paint, screenOf, type Style } from './screen.js';
import { cellText, isNumeric, type Column, type Format } from './table.js';
import { padEnd, padStart, shorten, wrap } from './width.js';

/** A turn, with what the user's own transcript has of it. */
export type ShownTurn = Turn & { text?: Pick<TurnText, 'prompts' | 'thinking' | 'says' | 'calls'> };

const INDENT = ' '.repeat(6);
const JOINED_SHOWN = 5;

const dateOf = (time: string) => minuteOf(time).slice(0, 10);
const clockOf = (time: string) => `${minuteOf(time).slice(11)}:${time.slice(17, 19)}`;

/** `Read ×2, Bash` */
function callList(calls: ComponentKey[]): string {
  const counts = new Map<string, number>();
  for (const { name } of calls) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].map(([name, times]) => (times > 1 ? `${name} ×${times}` : name)).join(', ');
}

const column = (title: string, width: number, kind: Column<Turn>['kind'], value: Column<Turn>['value']) => ({
  key: title,
  title,
  width,
  kind,
  value,
});

// The widths are fixed, so that turns which come later line up with those already printed.
const COLUMNS = [
  column('Turn', 4, 'count', (turn) => turn.turn),
  column('Time', 8, 'text', (turn) => clockOf(turn.time)),
  column('Agent', 10, 'text', (turn) => turn.profile.agent),
  column('Context', 9, 'count', (turn) => (isSideCalls(turn) ? null : turn.context_tokens)),
  column('Boot', 6, 'share', (turn) => (turn.boot_tokens > 0 ? turn.boot_share : null)),
  column('Read', 9, 'count', (turn) => turn.cache_read_tokens),
  column('Written', 9, 'count', (turn) => turn.cache_write_5m_tokens + turn.cache_write_1h_tokens),
  column('Cost', 8, 'usd', (turn) => turn.cost_usd ?? 'unpriced'),
];

function joinedName({ category, name, group }: Joined): string {
  if (category === 'memory') return group;
  if (category === 'mcp_instructions') return `instructions of ${name}`;
  return category === 'skill' || category === 'agent' ? `${category} ${name}` : name;
}

const joinedPhrase = (joined: Joined) => `${joinedName(joined)} +${count(joined.tokens)}`;

function joinedNote(joined: Joined[]): string {
  const largest = joined.toSorted((a, b) => b.tokens - a.tokens);
  const rest = largest.slice(JOINED_SHOWN);
  const more =
    rest.length > 0 ? [`${count(rest.length)} more +${count(sum(rest.map(({ tokens }) => tokens)))}`] : [];
  return `joined: ${[...largest.slice(0, JOINED_SHOWN).map(joinedPhrase), ...more].join(', ')}`;
}

/** `75 minutes`, `67 hours` */
function pauseText(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  return minutes < 180 ? plural(minutes, 'minute') : plural(Math.round(minutes / 60), 'hour');
}

function missNote({ miss, pause_seconds }: Turn): string | undefined {
  if (!miss) return undefined;
  const pause = miss.cause === 'expired' && pause_seconds ? ` after ${pauseText(pause_seconds)}` : '';
  const cost = miss.cost_usd === null ? '' : `, ${usd(miss.cost_usd)}`;
  return `cache miss: ${missPhrase(miss)}${pause} (${plural(miss.missed_tokens, 'token')}${cost})`;
}

/** A line under a turn's row. */
interface TurnNote {
  text: string;
  style?: Style;
}

function notesOn(turn: ShownTurn): TurnNote[] {
  const { status, joined, calls, text } = turn;
  const miss = missNote(turn);
  const notes: TurnNote[] = [];
  if (isSideCalls(turn)) notes.push({ text: sideCallsNote(turn), style: 'dim' });
  if (status >= 300) notes.push({ text: `failed with status ${status}`, style: 'red' });
  if (miss) notes.push({ text: miss, style: 'yellow' });
  if (joined.length > 0) notes.push({ text: joinedNote(joined), style: 'green' });
  for (const prompt of text?.prompts ?? []) notes.push({ text: `prompt: ${prompt}`, style: 'bold' });
  for (const thought of text?.thinking ?? []) notes.push({ text: `thinking: ${thought}`, style: 'dim' });
  for (const reply of text?.says ?? []) notes.push({ text: `reply: ${reply}` });
  // The transcript has each call's input. Without it, only their names are known.
  if (calls.length > 0 && !text?.calls.length)
    notes.push({ text: `calls: ${callList(calls)}`, style: 'dim' });
  for (const { name, input } of text?.calls ?? []) {
    notes.push({ text: `call: ${name} ${JSON.stringify(input ?? {})}`, style: 'dim' });
  }
  return notes;
}

const rowOf = (cell: (column: Column<Turn>) => string) =>
  COLUMNS.map((one) =>
    isNumeric(one) ? padStart(cell(one), one.width) : padEnd(shorten(cell(one), one.width), one.width),
  ).join('  ');

function turnLines(turn: ShownTurn): string {
  const screen = screenOf();
  const width = Math.max(screen.columns - INDENT.length, 20);
  const notes = notesOn(turn).flatMap(({ text, style }) =>
    text
      .split(/\r?\n/)
      .flatMap((line) => (width === Infinity ? printable(line) : wrap(printable(line), width)))
      .map((line) => INDENT + (style ? paint(line, style, screen) : line)),
  );
  return [rowOf((one) => cellText(one, turn, printable)), ...notes, ''].join('\n');
}

/** The turns, with a line for the date wherever a new day begins. `previous` is the turn printed before them. */
const datedLines = (turns: ShownTurn[], previous: Turn | undefined) =>
  turns
    .map((turn, at) => {
      const before = turns[at - 1] ?? previous;
      const isNewDay = !before || dateOf(before.time) !== dateOf(turn.time);
      return (isNewDay ? `${INDENT}${dateOf(turn.time)}\n` : '') + turnLines(turn);
    })
    .join('');

function titleOf(turns: Turn[]): string {
  const first = turns.find(({ boot_tokens }) => boot_tokens > 0) ?? turns[0];
  const last = turns.at(-1);
  if (!first || !last) return '';
  const until = dateOf(last.time) === dateOf(first.time) ? '' : ` to ${minuteOf(last.time)}`;
  return `Session ${first.session_id}: ${first.profile.project}, ${first.profile.model}, ${minuteOf(first.time)}${until}`;
}

function totalsOf(turns: Turn[]): string[] {
  const total = (part: (turn: Turn) => number | null | undefined) =>
    usd(sum(turns.map((turn) => part(turn) ?? 0)));
  const unpriced = turns.filter(({ cost_usd }) => cost_usd === null).length;
  const requests = turns.filter((turn) => !isSideCalls(turn)).length;
  const subject = plural(requests, 'turn') + (requests < turns.length ? ' and the side calls' : '');
  const misses = turns.filter(({ miss }) => miss).length;
  const ofBoot = turns.some(({ boot_tokens }) => boot_tokens > 0)
    ? `, of which the boot context was ${total((turn) => turn.boot_cost_usd)}`
    : ". Cannot tell the boot context's part";
  const cost = ` cost ${total((turn) => turn.cost_usd)} at API prices${ofBoot}`;
  const isPriced = unpriced < turns.length;
  return [
    `${subject}${isPriced ? cost : ', with no price'}.`,
    ...(isPriced && unpriced > 0 ? [`That leaves out ${plural(unpriced, 'unpriced turn')}.`] : []),
    misses > 0
      ? `${missCount(misses)}${isPriced ? ` cost ${total((turn) => turn.miss?.cost_usd)}` : ''}.`
      : 'No cache misses.',
    "Boot is the boot context's share of the context. Read and Written are tokens of the cache.",
  ];
}

const CSV_FIGURES = [
  'status',
  'context_tokens',
  'boot_tokens',
  'boot_share',
  'input_tokens',
  'output_tokens',
  'cache_read_tokens',
  'cache_write_5m_tokens',
  'cache_write_1h_tokens',
  'cost_usd',
  'boot_cost_usd',
] as const;

const CSV_COLUMNS: Column<Turn>[] = [
  ...fieldColumns(['turn', 'time', 'session_id'] as const),
  ...(['agent', 'model'] as const).map((key) => ({
    key,
    title: key,
    value: (turn: Turn) => turn.profile[key],
  })),
  ...fieldColumns(CSV_FIGURES),
  ...Object.entries<Column<Turn>['value']>({
    calls: ({ calls }) => callList(calls),
    joined: ({ joined }) => joined.map(joinedPhrase).join(', '),
    miss_cause: ({ miss }) => miss?.cause ?? null,
    miss_name: ({ miss }) => miss?.name ?? null,
    missed_tokens: ({ miss }) => miss?.missed_tokens ?? null,
    miss_cost_usd: ({ miss }) => miss?.cost_usd ?? null,
  }).map(([key, value]) => ({ key, title: key, value })),
];

const MARKDOWN_COLUMNS: Column<ShownTurn>[] = [
  ...COLUMNS.map((one) =>
    one.key === 'Time' ? { ...one, value: ({ time }: Turn) => `${dateOf(time)} ${clockOf(time)}` } : one,
  ),
  {
    key: 'notes',
    title: 'Notes',
    value: (turn) =>
      notesOn(turn)
        .map(({ text }) => text)
        .join('; '),
  },
];

/** Turns that follow those already printed, of which `previous` is the last. They have no heading. */
export function renderMoreTurns(turns: ShownTurn[], format: Format, previous: Turn | undefined): string {
  if (format === 'table') return datedLines(turns, previous);
  if (format === 'json') return turns.map((turn) => `${JSON.stringify(turn)}\n`).join('');
  const table = { columns: format === 'csv' ? CSV_COLUMNS : MARKDOWN_COLUMNS, rows: turns };
  const header = format === 'csv' ? /^.*\r?\n/ : /^.*\n.*\n/;
  return renderTable(table, format).replace(header, '');
}

function terminalHeader(): string {
  const titles = rowOf(({ title }) => title);
  return paint(titles, 'bold', screenOf());
}

/** `isOpen` leaves out the totals, so that more turns can follow. */
export const renderSession = (turns: ShownTurn[], format: Format, isOpen = false): string =>
  renderDocument(format, {
    json: turns,
    csv: { columns: CSV_COLUMNS, rows: turns },
    prose: (write) => [
      write.heading(titleOf(turns)),
      format === 'md'
        ? write.table({ columns: MARKDOWN_COLUMNS, rows: turns })
        : `${terminalHeader()}\n${datedLines(turns, turns[0])}`,
      write.notes(isOpen ? [] : totalsOf(turns)),
    ],
  });
