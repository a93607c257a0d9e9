import { hostThread, type TaskOutcome } from '../../analysis/thread/host.js';
import type { Config } from '../../config/schema.js';
import type { RunningTotal } from '../../model/running-total.js';
import type { FilePosition, TranscriptObservation } from './file.js';
import type { ListedTranscript } from './folders.js';
import type { ReadProblemCount } from './notices.js';

export interface FileToRead extends ListedTranscript {
  /** Where the last reading of it ended, if there was one. */
  position: FilePosition | undefined;
}

export interface ReadingTask {
  files: FileToRead[];
  /** Whether the files will be read again as they grow, so that their readers are worth keeping. */
  isLive: boolean;
}

/** A file that has been read to its end. */
export interface FinishedFile {
  path: string;
  position: FilePosition;
}

/** What is to be written in one transaction. A file is finished no sooner than the last of its observations. */
export interface ReadingBatch {
  observations: TranscriptObservation[];
  totals: RunningTotal[];
  finished: FinishedFile[];
  noticed: ReadProblemCount[];
  /** How many bytes of the task's files have been read so far. */
  bytesDone: number;
}

export interface ReadingThread {
  /** Hands each batch to `take`. One reading at a time. The culprit of a crash is a file's path. */
  read(task: ReadingTask, take: (batch: ReadingBatch) => void): Promise<TaskOutcome>;
  stop(): Promise<void>;
}

/** The path holds from both src/ and dist/. */
const WORKER_FILE = new URL('../../../dist/sources/transcripts/worker.js', import.meta.url);

/** Reads and analyses transcripts in a thread of their own, while this one writes the history. */
export function startReadingThread(config: Config): ReadingThread {
  let takeBatch: ((batch: ReadingBatch) => void) | undefined;
  const host = hostThread<ReadingTask, ReadingBatch>({
    file: WORKER_FILE,
    config,
    // A large file may rightly take longer than any one exchange.
    hasWatchdog: false,
    onOutput: (batch) => takeBatch?.(batch),
  });
  return {
    read(task, take) {
      takeBatch = take;
      return host.run(task);
    },
    stop: () => host.stop(),
  };
}
