import { parentPort, workerData } from 'node:worker_threads';
import type { HostedData, ToHost } from './host.js';
import { beat, beginWork, endWork, isWorking } from './status.js';

// What the program of a thread that host.ts has started uses to talk to that host.

/** How many messages the thread may be ahead of its host. */
const MAX_UNREAD = 8;
const IDLE_BEAT_MS = 400;

export const { config } = workerData as HostedData;
const { status } = workerData as HostedData;

/**
 * Blocks while the host is too far behind. Work then waits at its source, in a bounded queue or on disk, so memory
 * stays flat however much there is to do.
 */
function post(message: ToHost<unknown>): void {
  while (Atomics.load(status.unread, 0) === MAX_UNREAD) Atomics.wait(status.unread, 0, MAX_UNREAD);
  Atomics.add(status.unread, 0, 1);
  parentPort?.postMessage(message);
}

export function sendToHost(output: unknown): void {
  post({ type: 'output', output });
}

/** Does one piece of work. If the thread dies meanwhile, the host gives this name as the culprit. */
export async function workOn(name: string, work: () => Promise<void> | void): Promise<void> {
  beginWork(status, name);
  await work();
  endWork(status);
}

let queue = Promise.resolve();

/** Runs a job once all that were queued before it have ended. A job that throws crashes the thread. */
export function inTurn(job: () => Promise<void> | void): void {
  queue = queue.then(job);
}

/** Tells the host that the thread is ready, and does its tasks in turn. */
export function serveTasks(doTask: (task: never) => Promise<void> | void): void {
  parentPort?.on('message', (task: unknown) =>
    inTurn(async () => {
      await doTask(task as never);
      post({ type: 'done' });
    }),
  );
  setInterval(() => {
    if (!isWorking(status)) beat(status);
  }, IDLE_BEAT_MS);
  beat(status);
  post({ type: 'ready' });
}
