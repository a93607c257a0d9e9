import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { MessagePort } from 'node:worker_threads';
import { createObserver } from '../sessions/observer.js';
import { loadCounter } from '../tokens/counter.js';
import { discard } from './discard.js';
import { createFollower } from './follow.js';
import { config, inTurn, sendToHost, serveTasks, workOn } from './hosted.js';
import { unpackEvents, type PackedEvents } from './packing.js';

// The thread that analyses exchanges. Prompt text comes in by the sources' ports, and only observations go out.

export type AnalysisTask =
  /** Analyse the batches that come in by this port. */
  | { type: 'source'; port: MessagePort }
  /** Do nothing. That this is done shows that all earlier observations have been taken. */
  | { type: 'sync' }
  /** Report the boots that are held back for a retry. */
  | { type: 'flush' };

/**
 * Garbage of this size is collected at once, so that it is not still there beside the next large request. With
 * requests of 25 MB, that lowers the peak by 45 MB.
 */
const GARBAGE_BYTES = 32e6;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function heldBytes(): number {
  const heap = getHeapStatistics();
  return heap.used_heap_size + heap.external_memory;
}

const observer = createObserver(await loadCounter(), config, sendToHost);

function serve(port: MessagePort): void {
  const follow = createFollower({ observer, limits: config, onTrouble: sendToHost });

  async function analyse(packed: PackedEvents): Promise<void> {
    const bytesBefore = heldBytes();
    for (const event of unpackEvents(packed)) await workOn(event.id, () => follow(event));
    discard(new Uint8Array(packed.buffer));
    if (heldBytes() > bytesBefore + GARBAGE_BYTES) collectGarbage();
    port.postMessage('analysed');
  }

  // One batch at a time, so that a parent's tool call is analysed before the subagent's request that follows it.
  port.on('message', (packed: PackedEvents) => inTurn(() => analyse(packed)));
}

serveTasks((task: AnalysisTask) => {
  if (task.type === 'source') serve(task.port);
  else if (task.type === 'flush') observer.flush();
});
