import { setFlagsFromString } from 'node:v8';

/** The last version of V8 that is known to have the flag. V8 prints an error for a flag that it lacks. */
const LAST_V8 = 13;

/**
 * Keeps each thread's young generation, the part of its heap where new objects go, at its first size. Under load V8
 * would grow them and never shrink them, which costs 30 MB with 100 open streams. V8 forgets this setting whenever a
 * thread starts, so call it again once they all have.
 */
export function keepHeapsSmall(): void {
  if (parseInt(process.versions.v8) <= LAST_V8) setFlagsFromString('--semi-space-growth-factor=1');
}
