import { Worker } from 'node:worker_threads';
import { placeOf } from '../../base/trouble.js';
import type { Config } from '../../config/schema.js';
import type { FilePosition, TranscriptObservation } from './file.js';
import type { ReadProblemCount } from './notices.js';
import { unpack } from './packing.js';

export interface ThreadData {
  config: Config;
  /** Whether files will be read again as they grow, so that their readers are worth keeping. */
  isLive: boolean;
  /** Shared by both threads: at `JOB` the index of the job in hand, at `UNTAKEN` how many batches wait. */
  state: Int32Array;
}

export const [JOB, UNTAKEN] = [0, 1];

export interface Job {
  path: string;
  size: number;
  position: FilePosition | undefined;
}

/** What is to be written in one transaction. A file's position comes with the last of its observations. */
export interface ReadingBatch {
  observations: TranscriptObservation[];
  /** `job` is an index. One that failed has no position. */
  finished: { job: number; position?: FilePosition; rests: TranscriptObservation[] }[];
  noticed: ReadProblemCount[];
  /** Of all the jobs' bytes. */
  bytesDone: number;
}

export type Packed = Omit<ReadingBatch, 'observations'> & { observations: string };

/** How a run of jobs ended, unless it went to its end: given up by the caller, or with a crash at one of them. */
export type Interruption = 'stopped' | { job: number; cause: string };

export interface ReadingThread {
  /** Hands each batch to `take`, which returns false to give up. One run at a time. */
  run(jobs: Job[], take: (batch: ReadingBatch) => boolean): Promise<Interruption | undefined>;
  stop(): Promise<unknown>;
}

/** The path holds from both src/ and dist/. */
const WORKER_FILE = new URL('../../../dist/sources/transcripts/worker.js', import.meta.url);

/** Reads and analyses on a thread of its own, while this one writes. It serves until it is interrupted. */
export function startReadingThread(config: Config, isLive: boolean): ReadingThread {
  const state = new Int32Array(new SharedArrayBuffer(8));
  // Until the thread has started, a crash is no job's fault.
  state[JOB] = -1;
  const worker = new Worker(WORKER_FILE, {
    workerData: { config, isLive, state } satisfies ThreadData,
    resourceLimits: { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 },
  });
  let onBatch: ((batch: ReadingBatch) => void) | undefined;
  let onEnd: ((ending: Interruption) => void) | undefined;
  let ending: Interruption | undefined;
  let cause: string | undefined;

  worker.on('message', (packed: Packed) => {
    onBatch?.({ ...packed, observations: unpack(packed.observations) });
    Atomics.sub(state, UNTAKEN, 1);
    Atomics.notify(state, UNTAKEN);
  });
  worker.on('error', (error) => (cause = placeOf(error)));
  worker.once('exit', () => {
    ending = cause === undefined ? 'stopped' : { job: Atomics.load(state, JOB), cause };
    onEnd?.(ending);
  });

  function stop(): Promise<unknown> {
    onBatch = undefined;
    return worker.terminate();
  }

  return {
    run: (jobs, take) =>
      new Promise((resolve) => {
        onBatch = (batch) => {
          if (!take(batch)) void stop();
          else if (batch.finished.at(-1)?.job === jobs.length - 1) resolve(undefined);
        };
        onEnd = resolve;
        if (ending) resolve(ending);
        else worker.postMessage(jobs);
      }),
    stop,
  };
}
