import type { Provenance } from '../../model/observation.js';
import { numberOf } from '../store/fingerprint.js';
import { isCopy, recordSourceOf, type RecordSource } from './rank.js';

// The one place that decides whether two reports are of one request, for boots and turns of every source.
//
// Two such reports always have the same reply id. The id alone does not settle it, since some gateways give every
// reply the same one or none. So a key, or the session and the size of the input, must agree as well.

/** Digests of the ids that a report has. Under a source's name is that source's own key for the request. */
export type RequestKeys = Record<RecordSource, number | null> & {
  /** Null only for a row of an old schema that kept no id. */
  reply: number | null;
  /** A key that a transcript's reply keeps when a fork copies it under a new uuid. */
  request_key: number | null;
};

/** All that is looked at to tell one request from another. */
export type RequestMarks = RequestKeys & {
  rank: number;
  time_ms: number;
  session: string;
  agent_id: string;
  status: number;
  /** The input as it was sent, and as it was billed. They differ where the server ran a tool. */
  context_tokens: number;
  input_total: number;
};

/** Two sources may date one request by its start and by its end, and the client waits this long for a reply. */
export const MAX_TIME_GAP_MS = 10 * 60_000;

/** The replies that have no id are treated as if they shared this one. */
const NO_REPLY_ID = 0;

/** Stands for the request key of a copy that has none, and so shares no key with its original. */
const KEYLESS_COPY = 0;

/** An id that is drawn at random is at least this long. A gateway's fixed one, such as `msg_1`, seldom is. */
const RANDOM_ID_LENGTH = 16;

const SOURCES = ['proxy', 'bodies', 'transcript'] as const;

export const replyKeyOf = ({ messageId }: Provenance): number =>
  messageId ? numberOf(messageId) : NO_REPLY_ID;

export const hasRandomId = ({ messageId = '' }: Provenance): boolean => messageId.length >= RANDOM_ID_LENGTH;

export function requestKeysOf(provenance: Provenance): RequestKeys {
  const { sourceKey, requestKey } = provenance;
  const source = recordSourceOf(provenance);
  // A source that gives no key reports each request once, so any new number will do.
  const key = sourceKey === undefined ? Math.floor(Math.random() * 2 ** 48) : numberOf(sourceKey);
  const noRequestKey = provenance.isCopy ? KEYLESS_COPY : null;
  return {
    reply: replyKeyOf(provenance),
    proxy: source === 'proxy' ? key : null,
    bodies: source === 'bodies' ? key : null,
    transcript: source === 'transcript' ? key : null,
    request_key: requestKey === undefined ? noRequestKey : numberOf(requestKey),
  };
}

const bothHave = (key: keyof RequestKeys, a: RequestKeys, b: RequestKeys) =>
  a[key] !== null && b[key] !== null;

const shareKey = (a: RequestKeys, b: RequestKeys) =>
  [...SOURCES, 'request_key' as const].some((key) => Boolean(a[key]) && a[key] === b[key]);

const gapMs = (a: RequestMarks, b: RequestMarks) => Math.abs(a.time_ms - b.time_ms);

/** A row's rank no longer shows a copy once the proxy's report has been merged into it. */
const holdsCopy = ({ rank, request_key }: RequestMarks) => isCopy(rank) || request_key === KEYLESS_COPY;

function haveSameInput(a: RequestMarks, b: RequestMarks): boolean {
  if (a.context_tokens > 0 && a.context_tokens === b.context_tokens) return true;
  // A failed request has no usage, and neither has a reply from a gateway that reports none.
  return a.input_total === b.input_total && (a.input_total > 0 || a.status === b.status);
}

/** Whether one of two transcripts' replies, which share no key, is a copy of the other. */
function areCopies(a: RequestMarks, b: RequestMarks, isIdRandom: boolean): boolean {
  if (!haveSameInput(a, b)) return false;
  const isOneMarked = holdsCopy(a) || holdsCopy(b);
  const lackKeys = !a.request_key || !b.request_key;
  const haveSameStart = a.time_ms === b.time_ms && a.agent_id === b.agent_id;
  if (haveSameStart && (isIdRandom || isOneMarked || lackKeys)) return true;
  // A forked subagent repeats a reply of its own session, a moment later.
  return isOneMarked && lackKeys && a.session === b.session;
}

/** Whether the reports of two different sources fit one request. */
function agree(a: RequestMarks, b: RequestMarks, isIdRandom: boolean, isIdShared: boolean): boolean {
  // A gateway may guess the input at first, so a half-written line can differ from the final count.
  if (a.session === b.session) return haveSameInput(a, b) || (isIdRandom && !isIdShared);
  // A fork has a session of its own, and may give its copies new times.
  const isNear = gapMs(a, b) < MAX_TIME_GAP_MS || holdsCopy(a) || holdsCopy(b);
  return isIdRandom && isNear && haveSameInput(a, b);
}

/**
 * The stored rows that are the same request as `report`, from among those with its reply id. There can be several:
 * a report may have the key of one row and fit another, and so show that the two are one.
 */
export function sameRequestAmong<Row extends RequestMarks>(
  report: RequestMarks,
  rows: Row[],
  isIdRandom: boolean,
): Row[] {
  const certain = rows.filter((row) => shareKey(report, row));
  const others = rows.filter((row) => !certain.includes(row));

  function fits(row: Row): boolean {
    // The proxy and the bodies have one key for each request, so two of their keys are two requests.
    if (bothHave('proxy', report, row) || bothHave('bodies', report, row)) return false;
    const otherSources = SOURCES.filter((source) => report[source] === null);
    if (certain.some((known) => otherSources.some((source) => bothHave(source, known, row)))) return false;
    if (bothHave('transcript', report, row)) return areCopies(report, row, isIdRandom);
    return agree(report, row, isIdRandom, others.length > 1);
  }

  const isElsewhere = (row: Row) => Number(row.session !== report.session);
  const [nearest] = others
    .filter(fits)
    .sort((a, b) => isElsewhere(a) - isElsewhere(b) || gapMs(report, a) - gapMs(report, b));
  return nearest ? [...certain, nearest] : certain;
}
