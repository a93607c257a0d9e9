import { count, delta, plural, share, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { printable } from '../../base/text.js';
import type { DatedCause } from '../../history/queries/events.js';
import type { ProfileGrowth, Recap } from '../../history/queries/recap.js';
import type { AdvisedUnused } from '../../history/queries/unused.js';
import type { Coverage } from '../../model/coverage.js';
import { largestFirst } from '../../model/diff/diff.js';
import { hasLargeRecount } from '../../model/diff/recount.js';
import { extensionTitle } from '../../model/extension.js';
import { NO_GROWTH, unsizedNote } from './cannot-tell.js';
import {
  causePhrase,
  isToldBySizes,
  movement,
  profileName,
  recountLabel,
  recountSentence,
  type EscapeName,
} from './cause.js';
import { csvTable } from './csv.js';
import { fieldColumns } from './document.js';
import { markdownText } from './markdown.js';
import { missLine } from './miss-words.js';
import { savingSentence, whyNoSavings } from './savings.js';
import { paint, screenOf } from './screen.js';
import { outcomeLines } from './trim-outcome.js';
import { TRIM_POINTER } from './unused.js';

export const RECAP_FORMATS = ['md', 'slack', 'line', 'table', 'json', 'csv'] as const;
export type RecapFormat = (typeof RECAP_FORMATS)[number];

const CAUSES_SHOWN = 6;

/** How one format of the recap writes names, headings and lists. */
interface Markup {
  escape: EscapeName;
  /** For advice, which must work when it is pasted from the marked-up text too. */
  verbatim: EscapeName;
  title: (text: string) => string;
  heading: (text: string) => string;
  bullets: { outer: string; inner: string };
}

// Slack has no escape for its marks, but reads none inside code. Its three entities stop links and pings.
const slackText: EscapeName = (text) =>
  `\`${printable(text).replaceAll('`', "'").replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')}\``;

/** The line goes to terminals and to chat alike, so only a name that chat would act on is marked up. */
const lineText: EscapeName = (text) => (/[<>&@*~`]|:\/\//.test(text) ? slackText(text) : printable(text));

/** A code span where escapes would be needed, with more backticks around it than are in it. */
function markdownVerbatim(text: string): string {
  if (markdownText(text) === text) return text;
  const fence = '`'.repeat(1 + Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)));
  return `${fence} ${printable(text)} ${fence}`;
}

const bold = (text: string) => paint(text, 'bold', screenOf());

const MARKUPS: Record<'md' | 'slack' | 'table', Markup> = {
  md: {
    escape: markdownText,
    verbatim: markdownVerbatim,
    title: (text) => `## ${text}`,
    heading: (text) => `### ${text}\n`,
    bullets: { outer: '- ', inner: '  - ' },
  },
  slack: {
    escape: slackText,
    verbatim: slackText,
    title: (text) => `*${text}*`,
    heading: (text) => `*${text}*`,
    bullets: { outer: '• ', inner: '    ◦ ' },
  },
  table: {
    escape: printable,
    verbatim: printable,
    title: bold,
    heading: bold,
    bullets: { outer: '  ', inner: '    ' },
  },
};

function titleOf({ since, until }: Recap): string {
  if (since === until) return `Boot context, ${until}`;
  return since === null ? `Boot context, up to ${until}` : `Boot context, ${since} to ${until}`;
}

function costSentence({ total }: Recap): string {
  const work = `${plural(total.sessions, 'session')} and ${plural(total.requests, 'request')}`;
  if (total.cost_usd === null) return `${work}, all unpriced.`;
  const part = total.boot_cost_share === null ? '' : ` (${share(total.boot_cost_share)})`;
  const unpriced =
    total.unpriced_requests > 0
      ? ` That leaves out ${plural(total.unpriced_requests, 'unpriced request')}.`
      : '';
  return `${work} cost ${usd(total.cost_usd)} at API prices, of which the boot context was ${usd(total.boot_cost_usd ?? 0)}${part}.${unpriced}`;
}

/** The sentence on cache misses, or none if there were no misses. */
function missesOf({ misses }: Recap, escape: EscapeName): string[] {
  const line = missLine(misses.map((miss) => ({ ...miss, name: miss.name && escape(miss.name) })));
  return line === undefined ? [] : [line];
}

const nameOf = ({ profile }: ProfileGrowth, { growth }: Recap, escape: EscapeName) =>
  profileName(
    profile,
    growth.map((other) => other.profile),
    escape,
  );

const daysOf = ({ first_day, last_day }: DatedCause) =>
  first_day === last_day ? first_day : `${first_day} to ${last_day}`;

/** Over several days, the client's changes may be those of several releases, and the cause names only the last. */
const datedPhrase = (cause: DatedCause, escape: EscapeName) =>
  cause.kind === 'client_release' && cause.first_day !== cause.last_day
    ? causePhrase(cause, escape).replace('release', 'releases up to')
    : causePhrase(cause, escape);

function growthLines(
  growth: ProfileGrowth,
  recap: Recap,
  { escape, bullets: { outer, inner } }: Markup,
): string[] {
  const { before_tokens, after_tokens, recount_tokens, causes } = growth;
  const largest = new Set(largestFirst(causes).slice(0, CAUSES_SHOWN));
  const smaller = causes.filter((cause) => !largest.has(cause)).map((cause) => cause.delta_tokens);
  const line = (cause: DatedCause) =>
    `${daysOf(cause)}: ${datedPhrase(cause, escape)} (${delta(cause.delta_tokens)})`;
  const sizes = isToldBySizes(growth)
    ? ''
    : `, and boots with ${count(after_tokens)} (was ${count(before_tokens)})`;
  return [
    `${outer}${nameOf(growth, recap, escape)} ${movement(growth)}${sizes}.`,
    ...[
      ...causes.filter((cause) => largest.has(cause)).map(line),
      ...(smaller.length > 0 ? [`${plural(smaller.length, 'smaller change')} (${delta(sum(smaller))})`] : []),
      ...(recount_tokens === 0 ? [] : [recountSentence(growth, escape(growth.profile.model))]),
    ].map((text) => inner + text),
  ];
}

const savingLine = (saving: AdvisedUnused, { escape, verbatim }: Markup) =>
  `${savingSentence(saving, escape)} To drop it: ${verbatim(saving.turn_off)}`;

const priceOf = ({ saving }: AdvisedUnused) =>
  saving.monthly_usd === null ? plural(saving.tokens, 'token') : `${usd(saving.monthly_usd)} a month`;

function fullRecap(recap: Recap, markup: Markup): string {
  const bullet = markup.bullets.outer;
  const section = (heading: string, lines: string[], otherwise: string) =>
    [markup.heading(heading), ...(lines.length > 0 ? lines : [otherwise])].join('\n');
  const changes = [
    ...recap.growth.flatMap((growth) => growthLines(growth, recap, markup)),
    ...(recap.more_changed > 0
      ? [`${bullet}${plural(recap.more_changed, 'other profile')} changed by less.`]
      : []),
    ...recap.trims.map((outcome) => bullet + outcomeLines(outcome, markup.escape).join(' ')),
  ];
  const savings = recap.savings.map((saving) => bullet + savingLine(saving, markup));
  return [
    markup.title(titleOf(recap)),
    [costSentence(recap), ...unsizedNote(recap), ...missesOf(recap, markup.escape)].join(' '),
    section('What changed', changes, NO_GROWTH[recap.growth_coverage]),
    section('Best savings', savings, whyNoSavings(recap.savings_coverage, recap.sessions_needed)),
    ...(savings.length > 0 ? [TRIM_POINTER] : []),
  ].join('\n\n');
}

const NO_GROWTH_IN_LINE: Record<Coverage, string> = {
  all: 'no boot changed',
  some: 'no growth shows in what was recorded',
  none: 'cannot tell what changed',
};

function growthInLine(growth: ProfileGrowth, recap: Recap): string {
  const [cause] = largestFirst(growth.causes);
  const notes = [
    ...(cause && cause.delta_tokens !== 0 ? [`largest change: ${causePhrase(cause, lineText)}`] : []),
    ...(hasLargeRecount(growth) ? [`${recountLabel(growth)}: ${delta(growth.recount_tokens)}`] : []),
  ];
  return `${nameOf(growth, recap, lineText)} ${movement(growth)}${notes.map((note) => ` (${note})`).join('')}`;
}

function oneLine(recap: Recap): string {
  const { total } = recap;
  const [growth] = recap.growth;
  const [saving] = recap.savings;
  const parts = [
    growth ? growthInLine(growth, recap) : NO_GROWTH_IN_LINE[recap.growth_coverage],
    total.cost_usd === null
      ? 'unpriced'
      : `boots cost ${usd(total.boot_cost_usd ?? 0)} of ${usd(total.cost_usd)}`,
    ...recap.trims.flatMap(({ day, realised_tokens, backfire }) => {
      if (backfire) return `the trim of ${day} seems to backfire on ${lineText(backfire.client_version)}`;
      return realised_tokens === null
        ? []
        : `the trim of ${day} ${realised_tokens < 0 ? 'adds' : 'saves'} ${plural(Math.abs(realised_tokens), 'token')} a boot`;
    }),
    ...missesOf(recap, lineText).map((line) => line.replace(/\.$/, '')),
    ...(saving ? [`best saving: ${extensionTitle(saving, lineText)} (${priceOf(saving)})`] : []),
  ];
  return `${titleOf(recap)}: ${parts.join('; ')}.`;
}

function causesCsv({ growth }: Recap): string {
  const rows = growth.flatMap(({ profile, causes }) => causes.map((cause) => ({ ...profile, ...cause })));
  const keys = [
    'first_day',
    'last_day',
    'project',
    'user',
    'entrypoint',
    'kind',
    'name',
    'change',
    'delta_tokens',
  ] as const;
  return csvTable({ rows, columns: fieldColumns(keys) });
}

export function renderRecap(recap: Recap, format: RecapFormat): string {
  if (format === 'csv') return causesCsv(recap);
  if (format === 'json') return `${JSON.stringify(recap)}\n`;
  return `${format === 'line' ? oneLine(recap) : fullRecap(recap, MARKUPS[format])}\n`;
}
