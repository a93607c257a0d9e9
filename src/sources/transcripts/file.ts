import { hash } from 'node:crypto';
import { closeSync, fstatSync, openSync } from 'node:fs';
import { createObserver } from '../../analysis/sessions/observer.js';
import type { Counter } from '../../analysis/tokens/counter.js';
import type { Config } from '../../config/schema.js';
import type { BootObservation, Observation, RequestObservation } from '../../model/observation.js';
import type { RunningTotal } from '../../model/running-total.js';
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
  total?(total: RunningTotal): void;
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

/**
 * Reads one transcript, and reads on from there each time it grows. A turn can be understood only from the
 * lines before it, so a new reader first replays the part that the history already has, and reports nothing
 * until it is past that. A reply at the end of the file is reported as it is, and again, whole, when there is more.
 */
export function createFileReader(
  path: string,
  counter: Counter,
  config: Config,
  listener: TranscriptListener,
): FileReader {
  /** How many bytes have been read. A report that is made further on knows more. */
  let offset = 0;
  /** The requests that this reading has reported, and those that were still open where the last one ended. */
  let reportedKeys = new Set<string | undefined>();
  let isReplaying = false;
  /** Where this reader stopped. Undefined in the middle of a reading, so that a failed one is begun again. */
  let reached: FilePosition | undefined;

  function take(observation: Observation): void {
    if (isReplaying || (observation.type !== 'boot' && observation.type !== 'request')) return;
    observation.revision = offset;
    if (observation.type === 'request') {
      observation.isRepeat = reportedKeys.has(observation.sourceKey);
      reportedKeys.add(observation.sourceKey);
    }
    listener.observation(observation);
  }

  function takeTotal(total: RunningTotal): void {
    if (!isReplaying) listener.total?.(total);
  }

  function notice(problem: ReadProblem): void {
    if (!isReplaying) listener.notice(problem);
  }

  function begin() {
    const observer = createObserver(counter, { ...config, maxConversations: MAX_CONVERSATIONS }, take);
    return createTranscript(observer, originInSession(path, config.transcriptsUser), notice, takeTotal);
  }

  let transcript: ReturnType<typeof begin> | undefined;

  function* readOpen(fd: number, from: FilePosition | undefined): Generator<number, FilePosition> {
    const { size, mtimeMs } = fstatSync(fd);
    const countedOffset =
      from && from.offset <= size && from.mark === markAt(fd, from.offset) ? from.offset : 0;
    const canContinue = reached?.offset === countedOffset && reached.mark === from?.mark;
    if (!canContinue || !transcript) transcript = begin();
    offset = canContinue ? countedOffset : 0;
    reportedKeys = new Set(transcript.openKeys());
    let yielded = offset;
    reached = undefined;
    isReplaying = offset < countedOffset;

    for (const { bytes, end, isEnded } of linesOf(fd, offset, size, config.maxBodyBytes)) {
      if (!isEnded && bytes && !parseLine(bytes)) break;
      if (isReplaying && end > countedOffset) {
        reportedKeys = new Set(transcript.openKeys());
        isReplaying = false;
      }
      offset = end;
      if (bytes) transcript.take(bytes);
      else notice('huge_line');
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
