import { existsSync } from 'node:fs';
import type { Config } from '../../config/schema.js';
import { scanOnce } from '../../service/catch-up.js';
import { listTranscripts } from '../../sources/transcripts/folders.js';
import { RENEW_MS } from './lock.js';
import { scanQueueOf } from './queue.js';

/** The background scan itself. It reads the queued paths into the history until none is left, and reports nothing. */
export async function scanQueuedPaths(config: Config): Promise<void> {
  const queue = scanQueueOf(config.dataDir);
  // The queue is looked at with the lock released, since whoever found it held has left a path and gone.
  while (!queue.isEmpty() && queue.lock.take()) {
    const renewal = setInterval(() => queue.lock.renew(), RENEW_MS);
    try {
      const paths = queue.begin().filter((path) => existsSync(path));
      await scanOnce(config, listTranscripts(paths), paths, {});
      queue.finish();
    } finally {
      clearInterval(renewal);
      queue.lock.release();
    }
  }
}
