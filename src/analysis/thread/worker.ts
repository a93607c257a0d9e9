import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import type { Config } from '../../config/schema.js';
import type { Observation } from '../../model/observation.js';
import { createObserver } from '../sessions/observer.js';
import { loadCounter } from '../tokens/counter.js';
import { discard, unpack, type Batch } from './batch.js';
import { createFollower } from './follow.js';

// The analysis thread. Prompt text comes in by the sources' ports, and only observations go out.

export interface AnalysisData {
  config: Config;
  /** Shared with the main thread, which replaces this one if the number stops changing. */
  pulse: Int32Array;
}

export type ToAnalysis = { type: 'source'; port: MessagePort } | { type: 'sync' } | { type: 'flush' };

export type FromAnalysis = { type: 'ready' } | { type: 'done' } | Observation;

const PULSE_MS = 500;

const { config, pulse } = workerData as AnalysisData;
const post = (message: FromAnalysis) => parentPort?.postMessage(message);
const beat = () => Atomics.add(pulse, 0, 1);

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
  port.on('message', (batch: Batch) =>
    enqueue(async () => {
      for (const event of unpack(batch)) {
        await follow(event);
        beat();
      }
      discard(batch);
      port.postMessage('done');
    }),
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
post({ type: 'ready' });
