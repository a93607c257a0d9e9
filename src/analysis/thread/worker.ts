import { getPriority, setPriority } from 'node:os';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { MessagePort } from 'node:worker_threads';
import { createObserver } from '../sessions/observer.js';
import { loadCounter } from '../tokens/counter.js';
import { discard, unpack, type EventBatch } from './batch.js';
import { createFollower } from './follow.js';
import { config, inTurn, sendToHost, serveTasks, workOn } from './hosted.js';

// The thread that analyses exchanges. Prompt text comes in by the sources' ports, and only observations go out.

export type AnalysisTask =
  /** Analyse the batches that come in by this port. */
  | { type: 'source'; port: MessagePort }
  /** Do nothing. That this is done shows that all earlier observations have been taken. */
  | { type: 'sync' }
  /** Report the boots that are held back for a retry. */
  | { type: 'flush' };

/** Garbage of this size is collected at once, so that it is not there beside the next large request. */
const GARBAGE_BYTES = 32e6;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function heldBytes(): number {
  const heap = getHeapStatistics();
  return heap.used_heap_size + heap.external_memory;
}

const observer = createObserver(await loadCounter(), config, sendToHost);

// So that the relay and the client go first. Only Linux gives each thread a priority of its own.
if (process.platform === 'linux') {
  try {
    setPriority(Math.min(getPriority() + 5, 19));
  } catch {
    // A sandbox may forbid it.
  }
}

function serve(port: MessagePort): void {
  const follow = createFollower({ observer, limits: config, onTrouble: sendToHost });

  async function analyse(batch: EventBatch): Promise<void> {
    const bytesBefore = heldBytes();
    for (const event of unpack(batch)) await workOn(event.id, () => follow(event));
    if (!batch.isLent) discard(batch.buffer);
    if (heldBytes() > bytesBefore + GARBAGE_BYTES) collectGarbage();
    if (batch.isLent) port.postMessage(batch.buffer, [batch.buffer]);
    else port.postMessage(null);
  }

  // One batch at a time, so that a parent's tool call is analysed before the subagent's request that follows it.
  port.on('message', (batch: EventBatch) => inTurn(() => analyse(batch)));
}

serveTasks((task: AnalysisTask) => {
  if (task.type === 'source') serve(task.port);
  else if (task.type === 'flush') observer.flush();
});
