// The report of `bootgauge scan`: what was read, and then the overview on one screen.
import { daysFrom } from '../../base/day.js';
import { count, plural, share, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import type { ProfileGrowth } from '../../history/queries/recap.js';
import { largestFirst } from '../../model/diff/diff.js';
import { hasLargeRecount } from '../../model/diff/recount.js';
import { NO_GROWTH, unsizedNote } from './cannot-tell.js';
import { causeList, isToldBySizes, movement, profileName, recountSentence } from './cause.js';
import { fieldColumns, periodPhrase, renderDocument, type ProseWriter } from './document.js';
import { missLine } from './miss-words.js';
import { savingSentence, whyNoSavings } from './savings.js';
import type { Column, Format } from './table.js';
import { refusalSection } from './trim-status.js';
import type { Scanned } from '../../sources/transcripts/scanned.js';
import { describeProblem } from '../../sources/transcripts/notices.js';
import type { Overview, ProjectNow } from '../../history/queries/overview.js';

// These are chosen so that the whole report fits one screen.
const PROJECTS_SHOWN = 5;
const GROWTH_SHOWN = 2;
const CAUSES_SHOWN = 2;

/** A boot of so many days, today included, still counts as a project's boot now. */
const RECENT_DAYS = 7;

/** With no boot to go by, a cost of 0 says only that nothing was recorded. */
const isUntold = (row: ProjectNow) => row.boot_tokens === null && row.boot_cost_usd === 0;

const COLUMNS: Column<ProjectNow>[] = [
  { key: 'project', title: 'Project', value: (row) => row.project },
  { key: 'boot_tokens', title: 'Boot now', kind: 'count', value: (row) => row.boot_tokens ?? 'cannot tell' },
  { key: 'fidelity', title: 'Fidelity', value: (row) => row.fidelity },
  { key: 'sessions', title: 'Sessions', kind: 'count', value: (row) => row.sessions },
  {
    key: 'per_month',
    title: 'A month',
    kind: 'usd',
    value: (row) => (isUntold(row) ? null : (row.boot_usd_per_month ?? 'unpriced')),
  },
  {
    key: 'share',
    title: 'Of its bill',
    kind: 'share',
    value: (row) => (isUntold(row) ? null : row.boot_cost_share),
  },
];

/** For a table in which some project's latest boot is too old to be called its boot now. */
const DATED_COLUMNS = COLUMNS.flatMap((column): Column<ProjectNow>[] =>
  column.key === 'boot_tokens'
    ? [
        { ...column, title: 'Last boot' },
        { key: 'boot_day', title: 'On', value: (row) => row.boot_day },
      ]
    : [column],
);

const CSV_COLUMNS: Column<ProjectNow>[] = fieldColumns([
  'project',
  'boot_tokens',
  'fidelity',
  'sessions',
  'boot_cost_usd',
  'boot_usd_per_month',
  'boot_cost_share',
] as const);

function scanLine({ files, filesRead, boots, requests, known, expired }: Scanned): string {
  if (filesRead === 0) return `Nothing new in ${plural(files, 'transcript')}.`;
  const read =
    filesRead === files
      ? plural(files, 'transcript')
      : `${count(filesRead)} of ${plural(files, 'transcript')}`;
  const before = known > 0 ? ` (and ${count(known)} counted already)` : '';
  const leftOut =
    expired > 0
      ? ` Left out: ${plural(expired, 'request')} from days that --retention-days has removed.`
      : '';
  return `Read ${read}: ${plural(boots, 'new boot')}, ${plural(requests, 'new request')}${before}.${leftOut}`;
}

function headline({ boot_usd_per_month: perMonth, total, pace }: Overview): string {
  if (perMonth === null || total.boot_cost_share === null) return 'The boot context';
  const costs = pace.is_past ? `Up to ${pace.last_day}, the boot context cost` : 'The boot context costs';
  return `${costs} ${usd(perMonth)} a month, ${share(total.boot_cost_share)} of the bill`;
}

function bootNow(overview: Overview, write: ProseWriter): string {
  const { projects, days, total, pace, until } = overview;
  const rows = projects.slice(0, PROJECTS_SHOWN);
  const more = projects.length - rows.length;
  const unpriced =
    total.unpriced_requests > 0 ? `, less ${plural(total.unpriced_requests, 'unpriced request')}` : '';
  const isOld = ({ boot_day }: ProjectNow) => boot_day !== null && daysFrom(boot_day, until) > RECENT_DAYS;
  const when = pace.is_past && days > 1 ? ` (${pace.first_day} to ${pace.last_day})` : '';
  const notes = [
    `At API prices, at the pace of ${plural(days, 'day')}${when}${unpriced}.`,
    ...(more > 0 ? [`Not shown: ${plural(more, 'more project')}.`] : []),
  ];
  const partial = 'Partial: only the total is known, and what the transcript lists.';
  return (
    write.heading(headline(overview)) +
    write.table({ columns: rows.some(isOld) ? DATED_COLUMNS : COLUMNS, rows }) +
    write.notes([
      notes.join(' '),
      ...unsizedNote(overview),
      ...(rows.some((row) => row.fidelity === 'partial') ? [partial] : []),
    ])
  );
}

function growthLine(growth: ProfileGrowth, all: ProfileGrowth[]): string {
  const { profile } = growth;
  const name = profileName(
    profile,
    all.map((other) => other.profile),
  );
  const causes = largestFirst(growth.causes).filter((cause) => cause.delta_tokens !== 0);
  const why = causes.length > 0 ? `: ${causeList(causes, CAUSES_SHOWN)}` : '';
  const recount =
    hasLargeRecount(growth) || isToldBySizes(growth) ? ` ${recountSentence(growth, profile.model)}` : '';
  return `${name} ${movement(growth)}${why}.${recount}`;
}

function nextCommand({ savings, growth, cache_misses }: Overview): { command: string; purpose: string } {
  if (savings.length > 0)
    return { command: 'bootgauge trim', purpose: 'in a project measures what dropping these would save' };
  if (growth.length > 0) return { command: 'bootgauge recap', purpose: 'gives each change with its day' };
  if (cache_misses.length > 0)
    return { command: 'bootgauge cache', purpose: 'says what to do about the misses' };
  return { command: 'bootgauge show', purpose: 'gives the latest boot, part by part' };
}

/** The flag that makes the next command look at this report's period, where its own default would not. */
function periodFlag(command: string, since: Overview['since']): string {
  const isNeeded = command === 'bootgauge recap' || (command === 'bootgauge cache' && since === null);
  return isNeeded ? ` --since ${since ?? 'all'}` : '';
}

function prose(overview: Overview, write: ProseWriter): string[] {
  const { since, growth, savings, cache_misses } = overview;
  const section = (heading: string, lines: string[], otherwise: string) =>
    write.heading(heading) + write.notes(lines.length > 0 ? lines : [otherwise]);
  const { command, purpose } = nextCommand(overview);
  const misses = missLine(cache_misses);
  return [
    bootNow(overview, write),
    section(
      `What changed ${periodPhrase(since)}`,
      growth.slice(0, GROWTH_SHOWN).map((one) => growthLine(one, growth)),
      NO_GROWTH[overview.growth_coverage],
    ),
    section(
      'Largest savings',
      savings.map((saving) => savingSentence(saving)),
      whyNoSavings(overview.savings_coverage, overview.sessions_needed),
    ) + write.notes(misses === undefined ? [] : [misses]),
    refusalSection(overview.refused, write),
    write.notes([`Next: "${command}${periodFlag(command, since)}" ${purpose}.`]),
  ];
}

/** `whyEmpty` stands in for an overview that has nothing in it. */
export function renderScan(
  scanned: Scanned,
  overview: Overview,
  whyEmpty: string | undefined,
  format: Format,
): string {
  const { files, filesRead, boots, requests, known, expired, noticed } = scanned;
  // A boot in an unknown layout is not skipped: it is read, though less exactly.
  const skipped = sum(noticed.filter(({ reason }) => reason !== 'unknown_layout').map((one) => one.count));
  const counts = {
    files,
    files_read: filesRead,
    boots,
    requests,
    known_requests: known,
    expired_requests: expired,
    skipped,
    notices: noticed,
  };
  return renderDocument(format, {
    json: [{ ...counts, ...overview, next: whyEmpty === undefined ? nextCommand(overview).command : null }],
    csv: { columns: CSV_COLUMNS, rows: overview.projects },
    prose: (write) => [
      write.notes([...(files > 0 ? [scanLine(scanned)] : []), ...noticed.map(describeProblem)]),
      ...(whyEmpty === undefined ? prose(overview, write) : [write.notes([whyEmpty])]),
    ],
  });
}
