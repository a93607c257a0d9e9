import { parentPort, workerData } from 'node:worker_threads';
import { loadCounter } from '../../analysis/tokens/counter.js';
import { createRecent } from '../../base/recent.js';
import {
  createFileReader,
  type FileReader,
  type TranscriptListener,
  type FilePosition,
  type TranscriptObservation,
} from './file.js';
import { fileFaultOf } from './folders.js';
import { addProblem } from './notices.js';
import { createPacker } from './packing.js';
import { JOB, UNTAKEN, type Job, type Packed, type ThreadData } from './thread.js';

// The thread that reads transcripts. It holds all of their text, and only observations leave it.

const MAX_UNTAKEN = 3;
/** A boot takes about as long to write as this many requests. */
const BOOT_WEIGHT = 20;
const BATCH_WEIGHT = 500;
const BATCH_BYTES = 32 * 2 ** 20;
const LIVE_READERS = 12;

const { config, isLive, state } = workerData as ThreadData;
const counter = await loadCounter();
const readers = createRecent<FileReader>(LIVE_READERS);

let batch: Packed = { observations: '', finished: [], noticed: [], bytesDone: 0 };
let pack = createPacker();
let [weight, sentBytes] = [0, 0];
let current: { path: string; rests: TranscriptObservation[] } = { path: '', rests: [] };

function send(): void {
  parentPort?.postMessage(batch);
  pack = createPacker();
  [weight, sentBytes] = [0, batch.bytesDone];
  batch = { observations: '', finished: [], noticed: [], bytesDone: batch.bytesDone };
  // Waiting for the history keeps memory flat, however much there is to read.
  if (Atomics.add(state, UNTAKEN, 1) + 1 === MAX_UNTAKEN) Atomics.wait(state, UNTAKEN, MAX_UNTAKEN);
}

const listener: TranscriptListener = {
  observation(observation) {
    // The history knows a request that it has had, but not a rest, so that must go with its position.
    if (observation.type === 'request' && observation.isRest) current.rests.push(observation);
    else batch.observations += (batch.observations && ',') + pack(observation);
    weight += observation.type === 'boot' ? BOOT_WEIGHT : 1;
    if (weight >= BATCH_WEIGHT) send();
  },
  notice: (reason) => addProblem(batch.noticed, { reason, count: 1, path: current.path }),
};

function advance(bytesDone: number): void {
  batch.bytesDone = bytesDone;
  if (bytesDone - sentBytes >= BATCH_BYTES) send();
}

function read({ path, size, position }: Job, startBytes: number): FilePosition | undefined {
  const reader = readers.get(path) ?? createFileReader(path, counter, config, listener);
  try {
    const reading = reader.read(position);
    for (let step = reading.next(); ; step = reading.next()) {
      if (!step.done) advance(startBytes + Math.min(step.value, size));
      else {
        if (isLive && Date.now() - step.value.mtimeMs < 3_600_000) readers.set(path, reader);
        return step.value;
      }
    }
  } catch (error) {
    addProblem(batch.noticed, fileFaultOf(path, error));
    return undefined;
  }
}

parentPort?.on('message', (jobs: Job[]) => {
  let bytesDone = (sentBytes = 0);
  jobs.forEach((job, index) => {
    Atomics.store(state, JOB, index);
    current = { path: job.path, rests: [] };
    const position = read(job, bytesDone);
    batch.finished.push({ job: index, position, rests: position ? current.rests : [] });
    batch.bytesDone = bytesDone += job.size;
    if (index === jobs.length - 1 || bytesDone - sentBytes >= BATCH_BYTES) send();
  });
});
