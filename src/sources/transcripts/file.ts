import { hash } from 'node:crypto';
import { closeSync, fstatSync, openSync } from 'node:fs';
import { createObserver } from '../../analysis/sessions/observer.js';
import type { Counter } from '../../analysis/tokens/counter.js';
import type { Config } from '../../config/schema.js';
import type { BootObservation, Observation, RequestObservation } from '../../model/observation.js';
import { TOKEN_TYPES, type Charge } from '../../model/usage.js';
import { bytesBefore, linesOf } from './lines.js';
import type { ReadProblem } from './notices.js';
import { parseLine } from './records.js';
import { originInSession } from './session-start.js';
import { createTranscript } from './transcript.js';

/** How far a file has been read. The history keeps it, so it holds no text and no path. */
export interface FilePosition {
  offset: number;
  /** A digest of the bytes just before the offset. If it no longer matches, the file has been rewritten. */
  mark: string;
  /** While these two stay the same, the file need not be opened. */
  size: number;
  mtimeMs: number;
}

export type TranscriptObservation = BootObservation | RequestObservation;

export interface TranscriptListener {
  observation(observation: TranscriptObservation): void;
  notice(problem: ReadProblem): void;
}

export interface FileReader {
  /** Reads what follows a position. It yields its offset now and then, and returns the new position. */
  read(from: FilePosition | undefined): Generator<number, FilePosition>;
}

const MARK_BYTES = 1024;
const YIELD_BYTES = 4 * 2 ** 20;
/** A file has one conversation at a time, or in early releases a few. */
const MAX_CONVERSATIONS = 16;

const markAt = (fd: number, offset: number) =>
  hash('sha256', bytesBefore(fd, offset, MARK_BYTES)).slice(0, 12);

function chargeAdded(now: Charge, before: Charge | undefined): Charge {
  const tokens = { ...now.tokens };
  for (const type of TOKEN_TYPES) tokens[type] = Math.max(tokens[type] - (before?.tokens[type] ?? 0), 0);
  return { ...now, tokens, webSearches: Math.max(now.webSearches - (before?.webSearches ?? 0), 0) };
}

/**
 * A reply can gain lines after it was reported. This gives only the usage and calls that they add, if any.
 */
function additionsSince(now: RequestObservation, before: RequestObservation): RequestObservation | undefined {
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
 * Reads one transcript, and reads on from there each time it grows. A turn can be understood only from the
 * lines before it, so a new reader first replays the part that the history already has, and reports nothing
 * until it is past that.
 */
export function createFileReader(
  path: string,
  counter: Counter,
  config: Config,
  listener: TranscriptListener,
): FileReader {
  /** The latest observations. Any of them may come again, when its reply gains lines. */
  let reported: TranscriptObservation[] = [];
  let isReplaying = false;
  /** Where this reader stopped. Undefined in the middle of a reading, so that a failed one is begun again. */
  let reached: FilePosition | undefined;

  function take(observation: Observation): void {
    if (observation.type !== 'boot' && observation.type !== 'request') return;
    const before = reported.findLast(
      ({ type, sourceKey }) => type === observation.type && sourceKey === observation.sourceKey,
    );
    reported.push(observation);
    if (reported.length > MAX_CONVERSATIONS) reported.shift();
    if (isReplaying) return;
    if (observation.type === 'boot') {
      const isRevision = before !== undefined && !observation.retry;
      listener.observation(isRevision ? { ...observation, retry: true, revised: true } : observation);
    } else {
      const addition = before?.type === 'request' ? additionsSince(observation, before) : observation;
      if (addition) listener.observation(addition);
    }
  }

  function notice(problem: ReadProblem): void {
    if (!isReplaying) listener.notice(problem);
  }

  function begin() {
    reported = [];
    const observer = createObserver(counter, { ...config, maxConversations: MAX_CONVERSATIONS }, take);
    return createTranscript(observer, originInSession(path, config.transcriptsUser), notice);
  }

  let transcript: ReturnType<typeof begin> | undefined;

  function* readOpen(fd: number, from: FilePosition | undefined): Generator<number, FilePosition> {
    const { size, mtimeMs } = fstatSync(fd);
    const countedOffset =
      from && from.offset <= size && from.mark === markAt(fd, from.offset) ? from.offset : 0;
    const canContinue = reached?.offset === countedOffset && reached.mark === from?.mark;
    if (!canContinue || !transcript) transcript = begin();
    let offset = canContinue ? countedOffset : 0;
    let yielded = offset;
    reached = undefined;
    isReplaying = offset < countedOffset;

    for (const { bytes, end, isEnded } of linesOf(fd, offset, size, config.maxBodyBytes)) {
      if (isReplaying && end > countedOffset) {
        // The earlier reading ended here and reported its open replies, so the replay must do the same.
        transcript.settle();
        isReplaying = false;
      }
      if (!isEnded && bytes && !parseLine(bytes)) break;
      if (bytes) transcript.take(bytes);
      else notice('huge_line');
      offset = end;
      if (offset - yielded >= YIELD_BYTES) {
        yielded = offset;
        yield offset;
      }
    }
    transcript.settle();
    reached = { offset, mark: markAt(fd, offset), size, mtimeMs };
    return reached;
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
