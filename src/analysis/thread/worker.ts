import { getPriority, setPriority } from 'node:os';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import type { Config } from '../../config/schema.js';
import type { Observation } from '../../model/observation.js';
import { createObserver } from '../sessions/observer.js';
import { loadCounter } from '../tokens/counter.js';
import { BEGUN, discard, FINISHED, unpack, type EventBatch } from './batch.js';
import { createFollower } from './follow.js';

// The analysis thread. Prompt text comes in by the sources' ports, and only observations go out.

export interface AnalysisData {
  config: Config;
  /** Shared with the main thread, which replaces this one if the number stops changing. */
  pulse: Int32Array;
  /** How many messages the main thread has yet to take. */
  unread: Int32Array;
}

export type ToAnalysis = { type: 'source'; port: MessagePort } | { type: 'sync' } | { type: 'flush' };

export type FromAnalysis = { type: 'ready' } | { type: 'done' } | Observation;

const PULSE_MS = 400;
const MAX_UNREAD = 8;
/** Garbage of this size is collected at once, so that it is not there beside the next large request. */
const GARBAGE_BYTES = 32e6;

const { config, pulse, unread } = workerData as AnalysisData;
const beat = () => Atomics.add(pulse, 0, 2);

function post(message: FromAnalysis): void {
  Atomics.add(unread, 0, 1);
  parentPort?.postMessage(message);
}

/** Back-pressure: work then waits in the sources' queues, which are bounded. */
function waitForMainThread(): void {
  for (let count; (count = Atomics.load(unread, 0)) >= MAX_UNREAD; beat())
    Atomics.wait(unread, 0, count, PULSE_MS);
}

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function heldBytes(): number {
  const heap = getHeapStatistics();
  return heap.used_heap_size + heap.external_memory;
}

const observer = createObserver(await loadCounter(), config, post);

// So that the relay and the client go first. Only Linux gives each thread a priority of its own.
if (process.platform === 'linux') {
  try {
    setPriority(Math.min(getPriority() + 5, 19));
  } catch {
    // A sandbox may forbid it.
  }
}

let queue = Promise.resolve();
let jobs = 0;

/** One job at a time, so that a parent's tool call is seen before the subagent's request that follows it. */
function enqueue(job: () => Promise<void> | void): void {
  jobs++;
  queue = queue.then(job).finally(() => jobs--);
}

function serve(port: MessagePort): void {
  const follow = createFollower({ observer, limits: config, onTrouble: post });

  async function analyse(batch: EventBatch, progress: Int32Array): Promise<void> {
    const bytesBefore = heldBytes();
    for (const event of unpack(batch)) {
      waitForMainThread();
      Atomics.add(progress, BEGUN, 1);
      Atomics.add(pulse, 0, 1);
      await follow(event);
      Atomics.add(pulse, 0, 1);
      Atomics.add(progress, FINISHED, 1);
    }
    if (!batch.isLent) discard(batch.buffer);
    if (heldBytes() > bytesBefore + GARBAGE_BYTES) collectGarbage();
    if (batch.isLent) port.postMessage(batch.buffer, [batch.buffer]);
    else port.postMessage(null);
  }

  port.once('message', (progress: Int32Array) =>
    port.on('message', (batch: EventBatch) => enqueue(() => analyse(batch, progress))),
  );
}

function answer(question: 'sync' | 'flush'): void {
  if (question === 'flush') observer.flush();
  post({ type: 'done' });
}

parentPort?.on('message', (message: ToAnalysis) => {
  if (message.type === 'source') serve(message.port);
  else enqueue(() => answer(message.type));
});
setInterval(() => jobs === 0 && beat(), PULSE_MS);
beat();
post({ type: 'ready' });
