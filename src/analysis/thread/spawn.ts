import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { placeOf } from '../../base/trouble.js';
import type { Config } from '../../config/schema.js';
import type { Observation } from '../../model/observation.js';
import { startWatchdog } from './watchdog.js';
import type { AnalysisData, FromAnalysis, ToAnalysis } from './worker.js';

/** One life of the analysis thread. */
export interface Spawned {
  /** A new port on which the thread takes batches. */
  open(): MessagePort;
  /** Resolves once the thread has answered, and so has emitted all that came before; or has ended. */
  ask(type: 'sync' | 'flush'): Promise<void>;
  isReady(): boolean;
  /** Resolves with the cause. */
  ended: Promise<string>;
  terminate(): Promise<unknown>;
}

/** The path holds from both src/ and dist/. */
const WORKER_FILE = new URL('../../../dist/analysis/thread/worker.js', import.meta.url);

/** Room for the largest request many times over. V8 also collects sooner under a lower limit. */
const heapFor = ({ maxDecompressedBytes }: Config) => ({
  maxYoungGenerationSizeMb: 12,
  maxOldGenerationSizeMb: Math.min(Math.max(1024, (16 * maxDecompressedBytes) / 2 ** 20), 8192),
});

const sharedCount = () => new Int32Array(new SharedArrayBuffer(4));

export function spawnAnalysis(config: Config, emit: (observation: Observation) => void): Spawned {
  const [pulse, unread] = [sharedCount(), sharedCount()];
  const worker = new Worker(WORKER_FILE, {
    workerData: { config, pulse, unread } satisfies AnalysisData,
    resourceLimits: heapFor(config),
  });
  const post = (message: ToAnalysis) => worker.postMessage(message, 'port' in message ? [message.port] : []);
  const askers: (() => void)[] = [];
  let isReady = false;
  let cause = 'exited';

  const stopWatchdog = startWatchdog(config, {
    pulse: () => Atomics.load(pulse, 0),
    isReady: () => isReady,
    end(why) {
      cause = why;
      void worker.terminate();
    },
  });

  // The thread goes on only after this one's other events, so that a burst never keeps /healthz waiting.
  let taken = 0;
  function askForMore(): void {
    Atomics.sub(unread, 0, taken);
    Atomics.notify(unread, 0);
    taken = 0;
  }

  worker.on('message', (message: FromAnalysis) => {
    if (taken++ === 0) setImmediate(askForMore);
    if (message.type === 'ready') isReady = true;
    else if (message.type === 'done') askers.shift()?.();
    else emit(message);
  });
  worker.on('error', (error) => (cause = `crashed: ${placeOf(error)}`));
  let hasEnded = false;
  const ended = new Promise<string>((resolve) => {
    worker.once('exit', () => {
      stopWatchdog();
      hasEnded = true;
      for (const answer of askers.splice(0)) answer();
      resolve(cause);
    });
  });

  return {
    open() {
      const { port1, port2 } = new MessageChannel();
      post({ type: 'source', port: port1 });
      return port2;
    },
    async ask(type) {
      if (hasEnded) return;
      post({ type });
      await new Promise<void>((resolve) => askers.push(resolve));
    },
    isReady: () => isReady && !hasEnded,
    ended,
    terminate: () => worker.terminate(),
  };
}
