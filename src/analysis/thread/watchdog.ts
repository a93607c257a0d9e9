import type { Config } from '../../config/schema.js';
import { LIMIT_SETTINGS } from '../../config/settings/analysis.js';

const TICK_MS = 100;
/** While one event keeps the thread busy, memory can grow by a megabyte in a millisecond. */
const BUSY_TICK_MS = 10;

/** However short the timeout is, loading the vocabulary may take this long. */
const LOADING_SECONDS = 120;

const MB = 1e6;
/** Less than the 512 MB that the process may have: parsing a request cannot be interrupted. */
const MEMORY_BYTES = 440 * MB;
/** An event that has taken less than this is not what fills the memory. */
const GUILTY_BYTES = 64 * MB;

/** Whoever raises the limits on input has the memory for it. */
function memoryLimit({ maxDecompressedBytes, maxQueuedBytes }: Config): number {
  const larger = Math.max(maxDecompressedBytes - LIMIT_SETTINGS['max-decompressed-bytes'].default, 0);
  return MEMORY_BYTES + 8 * larger + Math.max(maxQueuedBytes - LIMIT_SETTINGS['max-queued-bytes'].default, 0);
}

interface Watched {
  /** Changes as an event begins and as it ends, and is odd in between. It also changes while the thread is idle. */
  pulse: () => number;
  isReady: () => boolean;
  end: (cause: string) => void;
}

/** Ends a thread that is stuck, or whose one event fills the memory. Returns the function that stops watching. */
export function startWatchdog(config: Config, { pulse, isReady, end }: Watched): () => void {
  const maxBytes = memoryLimit(config);
  let last = { pulse: 0, residentBytes: Infinity };
  let bytesBeforeEvent = Infinity;
  // Adds up its own ticks, not the clock, so that a machine that has slept is not taken for a stuck thread.
  let silentMs = 0;
  let timer = setTimeout(tick, TICK_MS, TICK_MS);

  function tick(waitedMs: number): void {
    const now = { pulse: pulse(), residentBytes: process.memoryUsage.rss() };
    const isSame = now.pulse === last.pulse;
    const isBusy = (now.pulse & 1) === 1;
    silentMs = isSame ? silentMs + waitedMs : 0;
    if (!isSame) bytesBeforeEvent = last.residentBytes;
    last = now;

    const seconds = isReady() ? config.analysisTimeoutSeconds : LOADING_SECONDS;
    const isFilling = isBusy && now.residentBytes > Math.max(maxBytes, bytesBeforeEvent + GUILTY_BYTES);
    const waitMs = isBusy && (isSame || now.residentBytes > maxBytes / 2) ? BUSY_TICK_MS : TICK_MS;
    if (silentMs > seconds * 1000) end(`was stuck for ${seconds} s`);
    else if (isFilling) end(`took the process past ${Math.round(maxBytes / MB)} MB`);
    else timer = setTimeout(tick, waitMs, waitMs);
  }
  return () => clearTimeout(timer);
}
