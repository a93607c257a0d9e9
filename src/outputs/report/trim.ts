// The screens of `trim`: its report, the edit that it is about to make, and the result of an undo.

import { dayOf } from '../../base/day.js';
import { count, plural, share, usd } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import { extensionTitle } from '../../model/extension.js';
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
import type { Column, Format } from './table.js';

export const offerTitle = ({ kind, name }: Pick<ReportedOffer, 'kind' | 'name'>): string =>
  kind === 'switch' ? name : extensionTitle({ kind, name });

function offersTable(write: ProseWriter, title: string, rows: ReportedOffer[]): string {
  const monthly: Column<ReportedOffer> = {
    key: 'usd',
    title: 'A month',
    kind: 'usd',
    value: (row) => row.monthly_usd,
  };
  return write.table({
    rows,
    columns: [
      { key: 'name', title, value: offerTitle },
      { key: 'tokens', title: 'Saves', kind: 'count', value: (row) => row.tokens },
      ...(rows.some((row) => row.monthly_usd !== null) ? [monthly] : []),
      { key: 'gives_up', title: 'You give up', value: (row) => row.gives_up },
    ],
  });
}

function headline({ before_tokens, after_tokens }: TrimReport): string {
  const saved = before_tokens - after_tokens;
  return saved > 0
    ? `Trim: ${count(before_tokens)} tokens before, ${count(after_tokens)} after (${share(saved / before_tokens)} less)`
    : `Nothing to trim: the boot is ${count(before_tokens)} tokens`;
}

function summary(report: TrimReport): string[] {
  const { project, sessions, since, client_version, model, boots, monthly_usd, days } = report;
  return [
    ...(monthly_usd
      ? [`That saves ${usd(monthly_usd)} a month at API prices, going by ${plural(days, 'day')} of your use.`]
      : []),
    `Measured in ${plural(boots, 'headless boot')} of Claude Code ${client_version} with ${model}. ` +
      `Use is that of ${plural(sessions, 'session')} of ${project} ${periodPhrase(since)}.`,
  ];
}

/** One line for each reason, with all that it holds for. */
function rejectionLines(rejected: Rejection[]): string[] {
  const reasons = new Set(rejected.map(({ why }) => why));
  return [...reasons].map((why) => {
    const titles = rejected.filter((one) => one.why === why).map(offerTitle);
    return `${titles.join(', ')}: ${why}.`;
  });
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

/** With `willApply` the settings block is left out: the change to the file is shown instead. */
export function renderTrim(report: TrimReport, format: Format, willApply: boolean): string {
  const lists = ['changes', 'switches', 'estimates'] as const;
  return renderDocument(format, {
    json: [report],
    csv: {
      columns: CSV_COLUMNS,
      rows: lists.flatMap((list) => report[list].map((offer) => ({ list, ...offer }))),
    },
    prose: (write) => proseBlocks(write, report, format, willApply),
  });
}

function proseBlocks(write: ProseWriter, report: TrimReport, format: Format, willApply: boolean): string[] {
  const { changes, switches, estimates, rejected, findings, notes, settings } = report;
  const listUnder = (heading: string, items: string[]) =>
    write.heading(heading) + write.notes(format === 'md' ? items : items.map((item) => `- ${item}`));
  // With too few sessions the first note says so. It stands above the headline, which would mislead without it.
  const notesAbove = report.sessions < report.min_sessions ? 1 : 0;
  const blocks = [
    write.notes(notes.slice(0, notesAbove)),
    write.heading(headline(report)),
    write.notes([...summary(report), ...notes.slice(notesAbove)]),
    offersTable(write, 'Change', changes),
  ];
  if (switches.length > 0) {
    const note = 'Switches change how Claude works, and are not in the total. --with NAME adds one.';
    blocks.push(offersTable(write, 'Switch', switches), write.notes([note]));
  }
  if (estimates.length > 0) {
    const note =
      'Only your real boots have these, so they are estimates from the last one, outside the total. --with NAME adds one.';
    blocks.push(offersTable(write, 'Estimate', estimates), write.notes([note]));
  }
  if (rejected.length > 0) blocks.push(listUnder('Rejected', rejectionLines(rejected)));
  if (findings.length > 0) blocks.push(listUnder('Findings', findings.map(findingLine)));
  if (Object.keys(settings).length > 0 && !willApply) {
    blocks.push(
      write.heading(`Merge this into ${report.file}, or run the same command with --apply`),
      settingsBlock(settings, format),
    );
  }
  return blocks;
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

export function renderUndo({ file, result, earlier, time }: UndoReport, format: Format): string {
  if (format === 'json') return `${JSON.stringify({ file, result, earlier })}\n`;
  const more = earlier > 0 ? ' Run it again to undo the trim before that.' : '';
  return `${printable(`Undid the trim of ${dayOf(time)}: ${file} ${REVERT_PHRASES[result]}.${more}`)}\n`;
}
