import type { Config } from '../../config/schema.js';
import { LIMIT_SETTINGS } from '../../config/settings/analysis.js';
import { isWorking, type ThreadStatus } from './status.js';

const TICK_MS = 100;
/** While one piece of work keeps the thread busy, memory can grow by a megabyte in a millisecond. */
const BUSY_TICK_MS = 10;

/** However short the timeout is, loading the vocabulary may take this long. */
const LOADING_SECONDS = 120;

const MB = 1e6;
/** This is less than the 512 MB that the process may have, because parsing a request cannot be interrupted. */
const MEMORY_BYTES = 440 * MB;
/** Work that has taken less memory than this is not what fills it, so ending that work would not help. */
const CULPRIT_BYTES = 64 * MB;

/** Whoever raises the limits on input is taken to have the memory for it. */
function memoryLimit({ maxDecompressedBytes, maxQueuedBytes }: Config): number {
  const moreBody = Math.max(maxDecompressedBytes - LIMIT_SETTINGS['max-decompressed-bytes'].default, 0);
  const moreQueue = Math.max(maxQueuedBytes - LIMIT_SETTINGS['max-queued-bytes'].default, 0);
  return MEMORY_BYTES + 8 * moreBody + moreQueue;
}

interface WatchedThread {
  status: ThreadStatus;
  isReady: () => boolean;
  end: (cause: string) => void;
}

/** Ends a thread that is stuck, or whose work in hand fills the memory. Returns the function that stops watching. */
export function startWatchdog(config: Config, { status, isReady, end }: WatchedThread): () => void {
  const maxBytes = memoryLimit(config);
  let last = { pulse: 0, residentBytes: Infinity };
  let bytesBeforeWork = Infinity;
  // This adds up ticks and not the clock's time, so that a machine that has slept is not taken for a stuck thread.
  let silentMs = 0;
  let timer = setTimeout(tick, TICK_MS, TICK_MS);

  function tick(waitedMs: number): void {
    const now = { pulse: Atomics.load(status.pulse, 0), residentBytes: process.memoryUsage.rss() };
    const isSilent = now.pulse === last.pulse;
    const isBusy = isWorking(status);
    silentMs = isSilent ? silentMs + waitedMs : 0;
    if (!isSilent) bytesBeforeWork = last.residentBytes;
    last = now;

    const seconds = isReady() ? config.analysisTimeoutSeconds : LOADING_SECONDS;
    const isFilling = isBusy && now.residentBytes > Math.max(maxBytes, bytesBeforeWork + CULPRIT_BYTES);
    const waitMs = isBusy && (isSilent || now.residentBytes > maxBytes / 2) ? BUSY_TICK_MS : TICK_MS;
    if (silentMs > seconds * 1000) end(`was stuck for ${seconds} s`);
    else if (isFilling) end(`took the process past ${Math.round(maxBytes / MB)} MB`);
    else timer = setTimeout(tick, waitMs, waitMs);
  }
  return () => clearTimeout(timer);
}
