import { minuteOf } from '../../base/day.js';
import { count, delta } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { isSizeUnknown, sizeOf } from '../../model/boot.js';
import { causeKey, type CauseKind } from '../../model/diff/cause.js';
import { largestFirst, type CauseTotal, type Change, type Diff, type Side } from '../../model/diff/diff.js';
import { hasLargeRecount, mayHideGrowth } from '../../model/diff/recount.js';
import { serverTitle } from '../../model/names.js';
import { MAIN_AGENT } from '../../model/profile.js';
import type { TrimOutcome } from '../../model/trim.js';
import {
  causeList,
  causePhrase,
  causeTitle,
  isExact,
  movement,
  noChangePhrase,
  pendingIn,
  recountSentence,
} from './cause.js';
import { fieldColumns, renderDocument } from './document.js';
import type { Column, Format } from './table.js';
import { outcomeLines } from './trim-outcome.js';

const SUMMARY_CAUSES = 3;

/** The date, the git status and a hook's output move all the time: less than this is not news. */
const NOISE_TOKENS: Partial<Record<CauseKind, number>> = { environment: 100, hook: 10 };

type TokenSizes = Record<'before_tokens' | 'after_tokens', number | null> & Pick<Change, 'delta_tokens'>;

/** A line of the table for people: a component, or a server with its components under it. */
type DiffLine = TokenSizes & Record<'change' | 'category' | 'name' | 'cause', string>;

const SIZES: Column<TokenSizes>[] = [
  { key: 'before_tokens', title: 'Before', kind: 'count', value: (row) => row.before_tokens },
  { key: 'after_tokens', title: 'After', kind: 'count', value: (row) => row.after_tokens },
  { key: 'delta_tokens', title: 'Tokens', kind: 'delta', value: (row) => row.delta_tokens },
];

const LINE_COLUMNS: Column<DiffLine>[] = [
  { key: 'change', title: 'Change', value: (row) => row.change },
  { key: 'category', title: 'Category', whole: true, value: (row) => row.category },
  { key: 'name', title: 'Component', value: (row) => row.name },
  ...SIZES,
  { key: 'cause', title: 'Cause', value: (row) => row.cause },
];

const CSV_COLUMNS: Column<Change>[] = [
  ...fieldColumns(['change', 'category', 'name', 'plugin', 'group'] as const),
  ...SIZES,
  { key: 'delta_qwen_tokens', title: '', value: (row) => row.delta_qwen_tokens },
  { key: 'cause', title: '', value: (row) => row.cause.kind },
  { key: 'cause_name', title: '', value: (row) => row.cause.name },
  { key: 'former_name', title: '', value: (row) => row.former_name ?? '' },
];

const CAUSE_COLUMNS: Column<CauseTotal>[] = [
  { key: 'cause', title: 'Cause', value: (row) => causePhrase(row) },
  { key: 'delta_tokens', title: 'Tokens', kind: 'delta', value: (row) => row.delta_tokens },
];

const lineOf = (change: Change): DiffLine => ({
  ...change,
  name: change.former_name === undefined ? change.name : `${change.former_name} → ${change.name}`,
  cause: causeTitle(change.cause),
});

/** The line that sums a server's components, then theirs. A diff has the server's size only if all of it came or went. */
function serverLines(server: string, members: DiffLine[], isWholeServer: boolean): DiffLine[] {
  const total = (size: keyof TokenSizes) => sum(members.map((member) => member[size] ?? 0));
  const shared = (field: 'change' | 'cause') => {
    const [first = '', ...others] = new Set(members.map((member) => member[field]));
    return others.length === 0 ? first : undefined;
  };
  const head: DiffLine = {
    change: (isWholeServer && shared('change')) || 'changed',
    category: 'mcp_server',
    name: serverTitle(server),
    before_tokens: isWholeServer ? total('before_tokens') : null,
    after_tokens: isWholeServer ? total('after_tokens') : null,
    delta_tokens: total('delta_tokens'),
    cause: shared('cause') ?? '',
  };
  return [
    head,
    ...members.map((member) => ({
      ...member,
      name: `↳ ${member.name}`,
      cause: head.cause ? '' : member.cause,
    })),
  ];
}

/** Largest first, with the changes of one server kept together. */
function linesOf({ changes, causes }: Diff): DiffLine[] {
  const wholeOwners = new Set(causes.filter(({ change }) => change !== 'changed').map(causeKey));
  const whole = new Set(
    changes
      .filter(({ cause }) => cause.kind !== 'trim' && wholeOwners.has(causeKey(cause)))
      .map(({ group }) => group)
      .concat(causes.flatMap(({ servers = [] }) => servers)),
  );
  const groups = new Map<string | Change, DiffLine[]>();
  for (const change of changes) {
    const key = change.category === 'memory' || change.group === '' ? change : change.group;
    const members = groups.get(key) ?? [];
    members.push(lineOf(change));
    groups.set(key, members);
  }
  const blocks = [...groups].map(([key, members]) => ({
    delta_tokens: sum(members.map((member) => member.delta_tokens)),
    lines:
      typeof key === 'string' && members.length > 1 ? serverLines(key, members, whole.has(key)) : members,
  }));
  return largestFirst(blocks).flatMap(({ lines }) => lines);
}

/** The causes to print. A release's phrase names the model that came with it, which then needs no line of its own. */
const toldCauses = ({ causes }: Diff) =>
  causes.filter(
    ({ kind, delta_tokens }) =>
      kind !== 'model' || delta_tokens !== 0 || !causes.some(({ model }) => model !== undefined),
  );

function sizeText(side: Side): string {
  const tokens = `${count(sizeOf(side))} tokens`;
  if (isSizeUnknown(side)) return sizeOf(side) === 0 ? 'size unknown' : `at least ${tokens}`;
  if (side.unrecorded_conversation) return `about ${tokens}`;
  return side.boot_tokens === null ? `${tokens} (estimated)` : tokens;
}

function describe(side: Side, file: string | undefined): string {
  const { project, agent, model } = side.profile;
  return [
    sizeText(side),
    file ?? `${side.id} · ${minuteOf(side.time)}`,
    project,
    ...(agent === MAIN_AGENT ? [] : [agent]),
    model,
    side.client_version,
    ...(isExact(side) ? [] : [`${side.fidelity}, from a transcript`]),
  ].join(' · ');
}

const recountNote = (diff: Diff) =>
  diff.recount_tokens === 0 || [diff.before, diff.after].some(isSizeUnknown)
    ? []
    : [recountSentence(diff, diff.after.profile.model)];

const partialNote = ({ before, after }: Diff) =>
  before.fidelity === 'partial' || after.fidelity === 'partial'
    ? [
        'Of a partial boot only the total is known, and what its transcript lists. The rest is "cannot tell what".',
      ]
    : [];

function pendingNote(diff: Diff): string[] {
  const servers = pendingIn(diff);
  return servers.length === 0
    ? []
    : [`Still connecting in one boot or both, and not compared: ${servers.join(', ')}.`];
}

/** `files` names the sides that were read from files, whose id and time mean nothing. */
export function renderDiff(
  diff: Diff & { trims?: TrimOutcome[] },
  format: Format,
  files: (string | undefined)[] = [],
): string {
  const { changes } = diff;
  return renderDocument(format, {
    json: [diff],
    csv: { columns: CSV_COLUMNS, rows: changes },
    prose: (write) => [
      write.heading(changes.length > 0 ? `The boot context ${movement(diff)}` : noChangePhrase(diff)),
      write.notes([
        `Before: ${describe(diff.before, files[0])}`,
        `After:  ${describe(diff.after, files[1])}`,
        ...recountNote(diff),
        ...partialNote(diff),
        ...pendingNote(diff),
        ...(diff.trims ?? []).flatMap((trim) => outcomeLines(trim)),
      ]),
      write.table({ columns: CAUSE_COLUMNS, rows: toldCauses(diff) }),
      write.table({ columns: LINE_COLUMNS, rows: linesOf(diff) }),
    ],
  });
}

/** What changed since the last boot, as one line of plain text. */
export function diffSummary(diff: Diff): string {
  const causes = toldCauses(diff).filter(
    (cause) => Math.abs(cause.delta_tokens) >= (NOISE_TOKENS[cause.kind] ?? 0),
  );
  const isBlind = mayHideGrowth(diff) && hasLargeRecount(diff);
  if (causes.every((cause) => cause.within_error)) {
    if (isBlind) return 'Cannot tell whether it grew since the last boot.';
    return partialNote(diff).length > 0
      ? 'No change shows since the last boot.'
      : 'No change since the last boot.';
  }
  const tokens = sum(causes.map((cause) => cause.delta_tokens));
  const needsRecount = diff.before.tokenizer !== diff.after.tokenizer || hasLargeRecount(diff);
  return [
    `${delta(tokens)} tokens since the last boot: ${causeList(causes, SUMMARY_CAUSES)}.`,
    ...(needsRecount ? recountNote(diff) : []),
  ].join(' ');
}
