import { readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';

/** V8's defaults suit one heap that has the machine to itself. Each comment says what the default would do. */
const V8_FLAGS = [
  // A heap would grow to four times what is alive in it before it is collected.
  '--heap-growing-percent=50',
  // A young generation would grow to 32 MB, and never shrink under load.
  '--semi-space-growth-factor=1',
  // Kept from growing, a new thread's would stay so small that the relay paused 16 times a second.
  '--min-semi-space-size=4',
  // The relay would wait, in each pause, for helper threads that may have no core.
  '--no-parallel-scavenge',
];

/** The last V8 that is known to have more than the first of them. V8 prints an error for a flag that it lacks. */
const LAST_V8 = 13;

/** V8 resets the growth factor whenever a thread starts, so call this again once they all have. */
export function tuneHeaps(): void {
  for (const flag of V8_FLAGS.slice(0, parseInt(process.versions.v8) > LAST_V8 ? 1 : undefined))
    setFlagsFromString(flag);
}

/** The ids of this process's threads. Only Linux lists them, and only there has each a priority of its own. */
export function threadIds(): number[] {
  try {
    return readdirSync('/proc/self/task').map(Number);
  } catch {
    return [];
  }
}

const LOWERED_BY = 10;

/** Lets the relay go before these threads. */
export function lowerPriority(threads: number[]): void {
  const lowered = Math.min(getPriority() + LOWERED_BY, 19);
  for (const thread of threads) {
    try {
      setPriority(thread, lowered);
    } catch {
      // The thread has ended, or a sandbox forbids it.
    }
  }
}
