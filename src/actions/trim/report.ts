import { count, plural, share, usd } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import { withEntries } from '../../client/levers.js';
import { extensionTitle } from '../../model/extension.js';
import type { Scope } from '../../model/trim.js';
import {
  fieldColumns,
  periodPhrase,
  renderDocument,
  type ProseWriter,
} from '../../outputs/report/document.js';
import type { Column, Format } from '../../outputs/report/table.js';
import type { Rejection } from './candidates.js';
import type { Finding } from './findings.js';
import type { Offer } from './plan.js';

interface Line extends Pick<Offer, 'kind' | 'name' | 'plugin' | 'tokens'> {
  monthly_usd: number | null;
  gives_up: string;
  settings: Record<string, unknown>;
}

/** This is the public JSON form. */
export interface TrimReport {
  schema: 1;
  project: string;
  client_version: string;
  model: string;
  since: string | null;
  sessions: number;
  min_sessions: number;
  /** The days of use that `monthly_usd` rests on. */
  days: number;
  /** How often the client was started. */
  boots: number;
  before_tokens: number;
  after_tokens: number;
  monthly_usd: number | null;
  changes: Line[];
  switches: Line[];
  estimates: Line[];
  rejected: Rejection[];
  findings: Finding[];
  scope: Scope;
  file: string;
  settings: Record<string, unknown>;
  notes: string[];
  /** Whether the settings were written to the file. */
  applied: boolean;
}

export const lineOf = (
  { kind, name, plugin, tokens, givesUp, entry }: Offer,
  usdPerToken: number | null,
): Line => ({
  ...{ kind, name, plugin, tokens },
  monthly_usd: usdPerToken === null ? null : usdPerToken * tokens,
  gives_up: givesUp,
  settings: withEntries({}, [entry]),
});

export const titleOf = ({ kind, name }: Pick<Offer, 'kind' | 'name'>): string =>
  kind === 'switch' ? name : extensionTitle({ kind, name });

function linesTable(write: ProseWriter, title: string, rows: Line[]): string {
  const monthly: Column<Line> = {
    key: 'usd',
    title: 'A month',
    kind: 'usd',
    value: (row) => row.monthly_usd,
  };
  return write.table({
    rows,
    columns: [
      { key: 'name', title, value: titleOf },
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
const rejections = (rejected: Rejection[]) =>
  [...new Set(rejected.map(({ why }) => why))].map(
    (why) =>
      `${rejected
        .filter((one) => one.why === why)
        .map(titleOf)
        .join(', ')}: ${why}.`,
  );

const FINDING_TITLES: Record<Finding['kind'], string> = {
  backfire: 'A trim backfires',
  duplicate: 'Loaded twice',
  memory: 'Large memory section',
  hook: 'Large hook output',
  dropped_descriptions: 'Skills with no description',
  tool_search_off: 'Tool search is off',
  subagent: 'Subagent',
};

function findingLine({ kind, file, heading, plugin, tokens, advice }: Finding): string {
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

const CSV_COLUMNS = fieldColumns<Line & { list: string }, 'list' | Exclude<keyof Line, 'settings'>>([
  'list',
  'kind',
  'name',
  'plugin',
  'tokens',
  'monthly_usd',
  'gives_up',
]);

/** With `willApply` the settings block is left out: the change to the file is shown instead. */
export function renderTrim(report: TrimReport, format: Format, willApply: boolean): string {
  const { changes, switches, estimates, rejected, findings, sessions, min_sessions } = report;
  const lists = Object.entries({ changes, switches, estimates });
  return renderDocument(format, {
    json: [report],
    csv: {
      columns: CSV_COLUMNS,
      rows: lists.flatMap(([list, lines]) => lines.map((line) => ({ list, ...line }))),
    },
    prose(write) {
      const section = (heading: string, items: string[]) =>
        items.length === 0
          ? []
          : [
              write.heading(heading) +
                write.notes(format === 'md' ? items : items.map((item) => `- ${item}`)),
            ];
      const optional = (title: string, lines: Line[], note: string) =>
        lines.length === 0 ? [] : [linesTable(write, title, lines), write.notes([note])];
      const hasSettings = Object.keys(report.settings).length > 0 && !willApply;
      return [
        write.notes(sessions < min_sessions ? report.notes.slice(0, 1) : []),
        write.heading(headline(report)),
        write.notes([...summary(report), ...report.notes.slice(sessions < min_sessions ? 1 : 0)]),
        linesTable(write, 'Change', changes),
        ...optional(
          'Switch',
          switches,
          'Switches change how Claude works, and are not in the total. --with NAME adds one.',
        ),
        ...optional(
          'Estimate',
          estimates,
          'Only your real boots have these, so they are estimates from the last one, outside the total. --with NAME adds one.',
        ),
        ...section('Rejected', rejections(rejected)),
        ...section('Findings', findings.map(findingLine)),
        ...(hasSettings
          ? [
              write.heading(`Merge this into ${report.file}, or run the same command with --apply`),
              settingsBlock(report.settings, format),
            ]
          : []),
      ];
    },
  });
}
