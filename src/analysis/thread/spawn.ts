import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { placeOf } from '../../base/trouble.js';
import type { Config } from '../../config/schema.js';
import type { Observation } from '../../model/observation.js';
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

/** However short the timeout is, loading the vocabulary may take this long. */
const LOADING_SECONDS = 120;

/** Room for the largest request many times over. V8 also collects sooner under a lower limit. */
const heapFor = ({ maxDecompressedBytes }: Config) => ({
  maxYoungGenerationSizeMb: 12,
  maxOldGenerationSizeMb: Math.min(Math.max(1024, (16 * maxDecompressedBytes) / 2 ** 20), 8192),
});

export function spawnAnalysis(config: Config, emit: (observation: Observation) => void): Spawned {
  const pulse = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(WORKER_FILE, {
    workerData: { config, pulse } satisfies AnalysisData,
    resourceLimits: heapFor(config),
  });
  const post = (message: ToAnalysis) => worker.postMessage(message, 'port' in message ? [message.port] : []);
  const askers: (() => void)[] = [];
  let isReady = false;
  let cause = 'exited';

  // Counts its own ticks, not the clock, so that a machine that has slept is not taken for a stuck thread.
  let last = { pulse: 0, silentSeconds: 0 };
  const watchdog = setInterval(() => {
    const now = Atomics.load(pulse, 0);
    last = { pulse: now, silentSeconds: now === last.pulse ? last.silentSeconds + 1 : 0 };
    if (last.silentSeconds <= (isReady ? config.analysisTimeoutSeconds : LOADING_SECONDS)) return;
    cause = `was stuck for ${last.silentSeconds} s`;
    void worker.terminate();
  }, 1000);

  worker.on('message', (message: FromAnalysis) => {
    if (message.type === 'ready') {
      isReady = true;
      last.silentSeconds = 0;
    } else if (message.type === 'done') askers.shift()?.();
    else emit(message);
  });
  worker.on('error', (error) => (cause = `crashed: ${placeOf(error)}`));
  let hasEnded = false;
  const ended = new Promise<string>((resolve) => {
    worker.once('exit', () => {
      clearInterval(watchdog);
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
