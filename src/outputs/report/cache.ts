import { count, plural, usd } from '../../base/numbers.js';
import type { CacheReport } from '../../model/turn.js';
import { fieldColumns, periodPhrase, renderDocument, type ProseWriter } from './document.js';
import { lifetimeLines, missCount, missPhrase } from './miss-words.js';
import type { Column, Format } from './table.js';

type AdvisedCause = CacheReport['causes'][number];

const CAUSES_SHOWN = 15;
const UNSTABLE_SHOWN = 10;

const COLUMNS: Column<AdvisedCause>[] = [
  { key: 'cause', title: 'Cause', value: missPhrase },
  { key: 'misses', title: 'Misses', kind: 'count', value: (row) => row.misses },
  { key: 'missed_tokens', title: 'Missed tokens', kind: 'count', value: (row) => row.missed_tokens },
  { key: 'cost_usd', title: 'Cost', kind: 'usd', value: (row) => row.cost_usd ?? 'unpriced' },
];

function summaryOf({ requests, misses, missed_tokens, cost_usd }: CacheReport): string {
  if (requests === 0)
    return 'No turns are stored for this period. "bootgauge scan" reads them from your transcripts.';
  if (misses === 0) return `No cache misses in ${plural(requests, 'request')}.`;
  const cost = cost_usd === null ? '' : `, and cost ${usd(cost_usd)} more than reading them, at API prices`;
  return `${missCount(misses)} in ${plural(requests, 'request')} sent ${plural(missed_tokens, 'token')} again${cost}.`;
}

/** Causes of one kind share their advice, so it is given once. */
function adviceOn(causes: AdvisedCause[]): string[] {
  const distinctAdvice = new Set(causes.map(({ advice }) => advice));
  return [...distinctAdvice].map((advice) => {
    const phrases = causes.filter((cause) => cause.advice === advice).map(missPhrase);
    return `${phrases.join(', ')}: ${advice}`;
  });
}

const unstableLine = ({
  project,
  differs,
  changes,
  comparisons,
  tokens,
  advice,
  ...cause
}: CacheReport['unstable'][number]) =>
  `${missPhrase(cause)}, in ${project}: ${differs === 'text' ? 'its text' : 'the order'} changed at ${count(changes)} of ` +
  `${plural(comparisons, 'new session')}, which spoils up to ${plural(tokens, 'token')} each time. ${advice}`;

const section = (write: ProseWriter, heading: string, notes: string[]) =>
  notes.length > 0 ? [write.heading(heading), write.notes(notes)] : [];

const more = (rows: unknown[], shown: number) =>
  rows.length > shown ? [`--format json lists ${count(rows.length - shown)} more.`] : [];

export function renderCache(report: CacheReport, format: Format): string {
  const { since, causes, lifetimes, unstable } = report;
  const shown = causes.slice(0, CAUSES_SHOWN);
  return renderDocument(format, {
    json: [report],
    csv: {
      columns: fieldColumns(['cause', 'name', 'misses', 'missed_tokens', 'cost_usd'] as const),
      rows: causes,
    },
    prose: (write) => [
      write.heading(`Cache misses ${periodPhrase(since)}`),
      write.notes([summaryOf(report)]),
      write.table({ columns: COLUMNS, rows: shown }),
      write.notes(more(causes, CAUSES_SHOWN)),
      ...section(write, 'What to do', adviceOn(shown)),
      ...section(write, 'The other cache lifetime', lifetimeLines(lifetimes)),
      ...section(write, 'What makes new sessions start cold', [
        ...unstable.slice(0, UNSTABLE_SHOWN).map(unstableLine),
        ...more(unstable, UNSTABLE_SHOWN),
      ]),
    ],
  });
}
