import { config, sendToHost, serveTasks, workOn } from '../../analysis/thread/hosted.js';
import { loadCounter } from '../../analysis/tokens/counter.js';
import { createRecent } from '../../base/recent.js';
import { createFileReader, type FileReader, type TranscriptListener } from './file.js';
import { fileFaultOf, inOrderOfStart } from './folders.js';
import { addProblem } from './notices.js';
import type { FileToRead, ReadingBatch, ReadingTask } from './thread.js';

// The thread that reads transcripts. It holds all of their text, and only observations leave it.

/** A batch is sent once writing it would take as long as writing this many requests. */
const BATCH_WEIGHT = 500;
/** A boot takes about as long to write as this many requests, and a file's position as long as one. */
const BOOT_WEIGHT = 20;
/** A batch is also sent after this many bytes of reading, so that progress shows in files with few requests. */
const BATCH_BYTES = 32 * 2 ** 20;

/** The readers of this many recently written files are kept, so that their next lines need no reading from the start. */
const KEPT_READERS = 12;
const RECENT_MS = 3_600_000;

const counter = await loadCounter();
const readers = createRecent<FileReader>(KEPT_READERS);

const emptyBatch = (bytesDone: number): ReadingBatch => ({
  observations: [],
  totals: [],
  finished: [],
  noticed: [],
  bytesDone,
});

let batch = emptyBatch(0);
let batchWeight = 0;
let bytesBeforeBatch = 0;
let pathInHand = '';

function startBatch(bytesDone: number): void {
  batch = emptyBatch(bytesDone);
  batchWeight = 0;
  bytesBeforeBatch = bytesDone;
}

function sendBatch(): void {
  sendToHost(batch);
  startBatch(batch.bytesDone);
}

function addWeight(weight: number): void {
  batchWeight += weight;
  if (batchWeight >= BATCH_WEIGHT) sendBatch();
}

function advanceTo(bytesDone: number): void {
  batch.bytesDone = bytesDone;
  if (bytesDone - bytesBeforeBatch >= BATCH_BYTES) sendBatch();
}

const listener: TranscriptListener = {
  observation(observation) {
    batch.observations.push(observation);
    addWeight(observation.type === 'boot' ? BOOT_WEIGHT : 1);
  },
  total: (total) => batch.totals.push(total),
  notice: (reason) => addProblem(batch.noticed, { reason, count: 1, path: pathInHand }),
};

function readFile({ path, size, position }: FileToRead, isLive: boolean): void {
  const bytesBefore = batch.bytesDone;
  const reader = readers.get(path) ?? createFileReader(path, counter, config, listener);
  pathInHand = path;
  try {
    const reading = reader.read(position);
    let step = reading.next();
    while (!step.done) {
      advanceTo(bytesBefore + Math.min(step.value, size));
      step = reading.next();
    }
    batch.finished.push({ path, position: step.value });
    addWeight(1);
    if (isLive && Date.now() - step.value.mtimeMs < RECENT_MS) readers.set(path, reader);
  } catch (error) {
    addProblem(batch.noticed, fileFaultOf(path, error));
  }
  advanceTo(bytesBefore + size);
}

serveTasks(async ({ files, isLive }: ReadingTask) => {
  startBatch(0);
  for (const file of inOrderOfStart(files)) await workOn(file.path, () => readFile(file, isLive));
  sendBatch();
});
