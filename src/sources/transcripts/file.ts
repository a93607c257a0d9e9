import { hash } from 'node:crypto';
import { closeSync, fstatSync, openSync } from 'node:fs';
import { createObserver } from '../../analysis/sessions/observer.js';
import type { Counter } from '../../analysis/tokens/counter.js';
import type { Config } from '../../config/schema.js';
import type { BootObservation, Observation, RequestObservation } from '../../model/observation.js';
import { TOKEN_TYPES, type Charge } from '../../model/usage.js';
import { bytesBefore, linesOf } from './lines.js';
import type { Notice } from './notices.js';
import { transcriptOriginOf } from './origin.js';
import { parseLine } from './records.js';
import { createTranscript } from './transcript.js';

/** How far a file has been read. The history keeps it, so it holds no text and no path. */
export interface FilePosition {
  offset: number;
  /** A digest of the bytes before the offset, which shows a file that has been written anew. */
  mark: string;
  /** While these two stay the same, the file need not be opened. */
  size: number;
  mtimeMs: number;
}

export type TranscriptObservation = BootObservation | RequestObservation;

export interface Listener {
  observation(observation: TranscriptObservation): void;
  notice(what: Notice): void;
}

export interface FileReader {
  /** Reads what follows a position. It yields its offset now and then, and returns the new position. */
  read(from: FilePosition | undefined): Generator<number, FilePosition>;
}

const MARK_BYTES = 1024;
const YIELD_BYTES = 4 * 2 ** 20;
/** A file has one conversation at a time, or in early releases a few. */
const CONVERSATIONS = 16;

const markAt = (fd: number, offset: number) =>
  hash('sha256', bytesBefore(fd, offset, MARK_BYTES)).slice(0, 12);

function chargeAdded(now: Charge, before: Charge | undefined): Charge {
  const tokens = { ...now.tokens };
  for (const type of TOKEN_TYPES) tokens[type] = Math.max(tokens[type] - (before?.tokens[type] ?? 0), 0);
  return { ...now, tokens, webSearches: Math.max(now.webSearches - (before?.webSearches ?? 0), 0) };
}

/** What the later lines of a reply have added since it was reported, if anything. */
function restOf(now: RequestObservation, before: RequestObservation): RequestObservation | undefined {
  const charges =
    now.usage?.charges.map((charge, index) => chargeAdded(charge, before.usage?.charges[index])) ?? [];
  const calls = now.calls.slice(before.calls.length);
  const isCharged = charges.some(
    ({ tokens, webSearches }) => webSearches > 0 || Object.values(tokens).some(Boolean),
  );
  if (!isCharged && calls.length === 0) return undefined;
  const usage = now.usage && { ...now.usage, charges };
  return { ...now, isRest: true, usage, calls, bootTokens: {}, miss: undefined, joined: undefined };
}

/**
 * Reads one transcript, in as many steps as it grows in. A turn is known only by what came before it, so a new
 * reader goes through the part that has been counted too, and keeps quiet until it is past that.
 */
export function createFileReader(
  path: string,
  counter: Counter,
  config: Config,
  listener: Listener,
): FileReader {
  /** The latest, any of which may be reported again. */
  let reported: TranscriptObservation[] = [];
  let isQuiet = false;
  /** Where this reader stopped. Undefined in the middle of a reading, so that a failed one is begun again. */
  let reached: FilePosition | undefined;

  function take(observation: Observation): void {
    if (observation.type !== 'boot' && observation.type !== 'request') return;
    const before = reported.findLast(
      ({ type, sourceKey }) => type === observation.type && sourceKey === observation.sourceKey,
    );
    if (reported.push(observation) > CONVERSATIONS) reported.shift();
    if (isQuiet) return;
    if (observation.type === 'boot')
      listener.observation(
        before && !observation.retry ? { ...observation, retry: true, revised: true } : observation,
      );
    else {
      const news = before?.type === 'request' ? restOf(observation, before) : observation;
      if (news) listener.observation(news);
    }
  }

  function notice(what: Notice): void {
    if (!isQuiet) listener.notice(what);
  }

  function begin() {
    reported = [];
    const observer = createObserver(counter, { ...config, maxConversations: CONVERSATIONS }, take);
    return createTranscript(observer, transcriptOriginOf(path, config.transcriptsUser), notice);
  }

  let transcript: ReturnType<typeof begin> | undefined;

  function* readOpen(fd: number, from: FilePosition | undefined): Generator<number, FilePosition> {
    const { size, mtimeMs } = fstatSync(fd);
    const counted = from && from.offset <= size && from.mark === markAt(fd, from.offset) ? from.offset : 0;
    const goesOn = reached?.offset === counted && reached.mark === from?.mark;
    if (!goesOn || !transcript) transcript = begin();
    let offset = goesOn ? counted : 0;
    let yielded = offset;
    reached = undefined;
    isQuiet = offset < counted;

    for (const { bytes, end, isEnded } of linesOf(fd, offset, size, config.maxBodyBytes)) {
      if (isQuiet && end > counted) {
        // The earlier reading ended here, and settled in the same way.
        transcript.settle();
        isQuiet = false;
      }
      if (!isEnded && bytes && !parseLine(bytes)) break;
      if (bytes) transcript.take(bytes);
      else notice('huge_line');
      offset = end;
      if (offset - yielded >= YIELD_BYTES) yield (yielded = offset);
    }
    transcript.settle();
    return (reached = { offset, mark: markAt(fd, offset), size, mtimeMs });
  }

  return {
    *read(from) {
      const fd = openSync(path, 'r');
      try {
        return yield* readOpen(fd, from);
      } finally {
        closeSync(fd);
      }
    },
  };
}
