import { setImmediate } from 'node:timers/promises';

// Long work on the service's main thread would keep health checks and scrapes waiting. Such work is written as a
// generator that yields wherever it can pause. A command runs it at once, and the service in slices.

export type PausableWork<Result> = Generator<void, Result>;

const SLICE_MS = 10;

export function runAtOnce<Result>(work: PausableWork<Result>): Result {
  let step = work.next();
  while (!step.done) step = work.next();
  return step.value;
}

/** Lets other events in after each slice. */
export async function runInSlices<Result>(work: PausableWork<Result>): Promise<Result> {
  let sliceStartMs = performance.now();
  let step = work.next();
  while (!step.done) {
    if (performance.now() - sliceStartMs >= SLICE_MS) {
      await setImmediate();
      sliceStartMs = performance.now();
    }
    step = work.next();
  }
  return step.value;
}
