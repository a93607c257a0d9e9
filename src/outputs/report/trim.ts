// The screens of `trim`: its report, the edit that it is about to make, and the result of an undo.

import { dayOf } from '../../base/day.js';
import { count, plural, share, usd } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import { isOfferedOnRequest } from '../../model/advice.js';
import type {
  EditPreview,
  Rejection,
  ReportedOffer,
  RevertResult,
  TrimFinding,
  TrimReport,
  UndoReport,
} from '../../model/trim-report.js';
import type { WrittenEntry } from '../../model/trim.js';
import { fieldColumns, periodPhrase, renderDocument, type ProseWriter } from './document.js';
import { OFFER_HEADINGS, offerList, offerTitle } from './offers.js';
import type { Format } from './table.js';

function headline({ before_tokens, after_tokens }: TrimReport): string {
  const saved = before_tokens - after_tokens;
  return saved > 0
    ? `Trim: ${count(before_tokens)} tokens before, ${count(after_tokens)} after (${share(saved / before_tokens)} less)`
    : `Nothing to trim: the boot is ${count(before_tokens)} tokens`;
}

function summary({ project, sessions, since, monthly_usd, changes }: TrimReport): string[] {
  if (changes.length === 0) return [];
  const saving = monthly_usd ? `That saves ${usd(monthly_usd)} a month at API prices. ` : '';
  return [`${saving}It rests on ${plural(sessions, 'session')} of ${project} ${periodPhrase(since)}.`];
}

function howMeasured({
  boots,
  client_version,
  model,
  days,
  monthly_usd,
  added_tokens,
}: TrimReport): string[] {
  return [
    `Measured in ${plural(boots, 'headless boot')} of Claude Code ${client_version} with ${model}.`,
    ...(monthly_usd ? [`A month is at the pace of ${plural(days, 'day')} of your use.`] : []),
    ...(added_tokens > 0
      ? [
          `The savings are less the ${plural(added_tokens, 'token')} that the deny rules add to an interactive boot.`,
        ]
      : []),
  ];
}

const NAMES_IN_A_LINE = 8;

/** One line for each reason, with what it holds for. */
function rejectionLines(rejected: Rejection[]): string[] {
  const reasons = new Set(rejected.map(({ why }) => why));
  return [...reasons].map((why) => {
    const titles = rejected.filter((one) => one.why === why).map(offerTitle);
    const more = titles.length > NAMES_IN_A_LINE ? ` and ${count(titles.length - NAMES_IN_A_LINE)} more` : '';
    return `${titles.slice(0, NAMES_IN_A_LINE).join(', ')}${more}: ${why}.`;
  });
}

/** The one line of the default screen for all that it leaves out. */
function pointerToAll({ rejected, switches, boots }: TrimReport, findings: TrimFinding[]): string[] {
  if (boots === 0)
    return ['"bootgauge trim --all" looks for what needs no history, such as a large memory file.'];
  const onRequest = rejected.filter(isOfferedOnRequest).length;
  const parts = [
    onRequest > 0 && plural(onRequest, 'small or doubtful change'),
    // With more changes beneath it a switch may save nothing, so their number is not known here.
    switches.length > 0 && 'the switches',
    findings.length > 0 && plural(findings.length, 'finding'),
    rejected.length > onRequest && 'why the rest stays',
  ].filter((part) => part !== false);
  const list = new Intl.ListFormat('en-GB').format(parts);
  return parts.length > 0 ? [`"bootgauge trim --all" shows ${list}.`] : [];
}

const FINDING_TITLES: Record<TrimFinding['kind'], string> = {
  backfire: 'A trim backfires',
  duplicate: 'Loaded twice',
  globs: 'A rule that always loads',
  memory: 'Large memory section',
  hook: 'Large hook output',
  dropped_descriptions: 'Skills with no description',
  tool_search_off: 'Tool search is off',
  subagent: 'Subagent',
};

function findingLine({ kind, file, heading, plugin, tokens, advice }: TrimFinding): string {
  const where = [file, heading, plugin === null ? '' : `plugin ${plugin}`].filter(Boolean).join(', ');
  return `${FINDING_TITLES[kind]}${where && `: ${where}`} (${plural(tokens, 'token')}). ${advice}`;
}

/** JSON that stays the same when pasted, and can neither steer a terminal nor end a code fence. */
function settingsBlock(settings: object, format: Format): string {
  const escape = (letter: string) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const json = JSON.stringify(settings, null, 2).replace(/[^\n -_a-~]/g, (letter) =>
    letter === '`' || printable(letter) !== letter ? escape(letter) : letter,
  );
  return format === 'md' ? `\`\`\`json\n${json}\n\`\`\`\n` : `${json}\n`;
}

const CSV_COLUMNS = fieldColumns<
  ReportedOffer & { list: string },
  'list' | Exclude<keyof ReportedOffer, 'settings'>
>(['list', 'kind', 'name', 'plugin', 'tokens', 'monthly_usd', 'gives_up']);

export interface TrimView {
  /** Whether to show what the default sums up in one line. */
  showsAll: boolean;
  /** Whether the change to the file follows, so that the settings need not be shown. */
  willApply: boolean;
}

export function renderTrim(report: TrimReport, format: Format, view: TrimView): string {
  const lists = ['changes', 'switches', 'estimates', 'doubtful'] as const;
  return renderDocument(format, {
    json: [report],
    csv: {
      columns: CSV_COLUMNS,
      rows: lists.flatMap((list) => report[list].map((offer) => ({ list, ...offer }))),
    },
    prose: (write) => proseBlocks(write, report, format, view),
  });
}

function proseBlocks(write: ProseWriter, report: TrimReport, format: Format, view: TrimView): string[] {
  const { changes, doubtful, switches, estimates, rejected, findings, notes, settings } = report;
  if (report.boots === 0) return [write.notes([...notes, ...pointerToAll(report, [])])];

  const listUnder = (heading: string, items: string[]) =>
    items.length > 0
      ? write.heading(heading) + write.notes(format === 'md' ? items : items.map((item) => `- ${item}`))
      : '';
  const offers = (group: keyof typeof OFFER_HEADINGS, list: ReportedOffer[]) =>
    offerList(OFFER_HEADINGS[group], list, write, format);
  const changesOf = (owner: ReportedOffer['owner']) =>
    offers(
      owner,
      changes.filter((change) => change.owner === owner),
    );
  const optional = view.showsAll ? [...estimates, ...doubtful, ...switches] : estimates;
  const withNote =
    optional.length > 0
      ? [
          'The lists of doubtful things, switches and what was not measured are not in the total. --with NAME chooses one.',
        ]
      : [];
  const canApply = Object.keys(settings).length > 0 && !view.willApply;

  // With too few sessions the first note says so. It stands above the headline, which would mislead without it.
  const notesAbove = report.sessions_needed > 0 ? 1 : 0;
  const measured = view.showsAll ? howMeasured(report) : [];
  const opening = [
    write.notes(notes.slice(0, notesAbove)),
    write.heading(headline(report)) +
      write.notes([...summary(report), ...measured, ...notes.slice(notesAbove)]),
    changesOf('user'),
    changesOf('client'),
    offers('estimates', estimates),
  ];
  if (!view.showsAll) {
    // Other commands send the user here to learn whether an earlier trim backfires.
    const backfires = findings.filter(({ kind }) => kind === 'backfire');
    const others = findings.filter((finding) => !backfires.includes(finding));
    const next = canApply ? ['Add --apply to pick from these and write them.'] : [];
    return [
      ...opening,
      write.notes([...backfires.map(findingLine), ...withNote, ...pointerToAll(report, others), ...next]),
    ];
  }
  return [
    ...opening,
    offers('doubtful', doubtful),
    offers('switches', switches),
    write.notes(withNote),
    listUnder('Kept', rejectionLines(rejected)),
    listUnder('Findings', findings.map(findingLine)),
    canApply ? write.heading(`Merge this into ${report.file}, or run the same command with --apply`) : '',
    canApply ? settingsBlock(settings, format) : '',
  ];
}

export function renderEditPreview({ path, isNewFile, entries, reach }: EditPreview): string {
  const lines = [
    `${isNewFile ? 'New file' : 'Changes to'} ${path}:`,
    ...entries.map((entry) => `  ${entryLine(entry)}`),
    ...reach,
  ];
  return `\n${lines.map(printable).join('\n')}\n\n`;
}

function entryLine({ path, value, isItem, previous }: WrittenEntry): string {
  const place = path.join(' > ');
  const text = JSON.stringify(value);
  if (previous !== undefined) return `~ ${place}: ${text} (was ${JSON.stringify(previous)})`;
  return `+ ${place}: ${isItem ? `[…, ${text}]` : text}`;
}

const REVERT_PHRASES: Record<RevertResult, string> = {
  restored: 'is as it was before',
  edited: 'was edited since, so only the entries were taken out',
  gone: 'no longer exists, so there was nothing to take out',
};

export function renderUndo({ file, result, isRemoved, earlier, time }: UndoReport, format: Format): string {
  if (format === 'json') return `${JSON.stringify({ file, result, earlier, removed: isRemoved })}\n`;
  const more = earlier > 0 ? ' Run it again to undo the trim before that.' : '';
  const phrase = isRemoved ? 'is removed, since the trim had created it' : REVERT_PHRASES[result];
  return `${printable(`Undid the trim of ${dayOf(time)}: ${file} ${phrase}.${more}`)}\n`;
}
