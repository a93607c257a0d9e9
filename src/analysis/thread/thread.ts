import { setTimeout as sleep } from 'node:timers/promises';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Config } from '../../config/schema.js';
import type { Observation } from '../../model/observation.js';
import type { ExchangeEvent } from '../exchange.js';
import { hostThread } from './host.js';
import { createOutbox } from './outbox.js';
import type { AnalysisTask } from './worker.js';

/** Takes the port to a new thread. `culprit` is the id of the exchange that the thread before it died of. */
type PortListener = (port: MessagePort, culprit?: string) => void;

/** The analysis of exchanges, as the main thread sees it. */
export interface Analysis {
  /** Never blocks: past `maxQueuedBytes` an exchange is dropped and counted. */
  send(event: ExchangeEvent): void;
  /**
   * Gives a source in another thread a port now, and a new one whenever the analysis thread is replaced. Returns the
   * function that disconnects the source.
   */
  connect(onPort: PortListener): () => void;
  /** Resolves when all that `send` was given has been analysed and emitted, or dropped. */
  idle(): Promise<void>;
  /** Whether the vocabulary has loaded. Until then, events wait. */
  isReady(): boolean;
  /** Emits all that is still pending, and ends the thread. */
  stop(): Promise<void>;
}

/** The path holds from both src/ and dist/. */
const WORKER_FILE = new URL('../../../dist/analysis/thread/worker.js', import.meta.url);

/** At a stop, the thread reports the boots that it has held back for a retry. It may be stuck, so it gets this long. */
const FLUSH_MS = 10_000;

/** Analyses exchanges in a thread of their own. If that crashes or sticks, only the exchange in hand is lost. */
export function startAnalysis(config: Config, emit: (observation: Observation) => void): Analysis {
  const sources = new Set<PortListener>();

  const host = hostThread<AnalysisTask, Observation>({
    file: WORKER_FILE,
    config,
    hasWatchdog: true,
    onOutput: emit,
    onCrash({ cause, culprit }) {
      emit({ type: 'error', reason: 'worker', message: `the analysis thread ${cause}; starting another` });
      for (const onPort of sources) onPort(openPort(), culprit);
    },
  });

  function openPort(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    void host.run({ type: 'source', port: port1 }, [port1]);
    return port2;
  }

  function connect(onPort: PortListener): () => void {
    sources.add(onPort);
    onPort(openPort());
    return () => sources.delete(onPort);
  }

  const outbox = createOutbox(config.maxQueuedBytes, emit);
  connect(outbox.attach);

  return {
    send: outbox.send,
    connect,
    async idle() {
      await outbox.idle();
      await host.run({ type: 'sync' });
    },
    isReady: () => host.isReady(),
    async stop() {
      await outbox.close();
      await Promise.race([host.run({ type: 'flush' }), sleep(FLUSH_MS, undefined, { ref: false })]);
      await host.stop();
    },
  };
}
