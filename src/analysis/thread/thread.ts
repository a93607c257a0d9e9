import { setTimeout as sleep } from 'node:timers/promises';
import type { MessagePort } from 'node:worker_threads';
import { createRecent } from '../../base/recent.js';
import type { Config } from '../../config/schema.js';
import type { Observation } from '../../model/observation.js';
import { profileKey } from '../../model/profile.js';
import type { ExchangeEvent } from '../exchange.js';
import { createOutbox } from './outbox.js';
import { spawnAnalysis } from './spawn.js';

export interface Analysis {
  /** Never blocks: past `maxQueuedBytes` an exchange is dropped and counted. */
  send(event: ExchangeEvent): void;
  /** For a source in another thread: gives it a port now, and a new one whenever the thread is replaced. */
  connect(onPort: (port: MessagePort) => void): () => void;
  /** Resolves when all that `send` was given has been analysed and emitted, or dropped. */
  idle(): Promise<void>;
  /** Whether the vocabulary has loaded. Until then, events wait. */
  isReady(): boolean;
  /** Emits all that is still pending, and ends the thread. */
  stop(): Promise<void>;
}

/** How long to wait before replacing a thread that never came up. */
const RETRY_MS = 2000;

/** How long a thread that may be stuck is given to report the boots that wait for a retry. */
const FLUSH_MS = 10_000;

const REMEMBERED_BOOTS = 2000;

/** A new thread gets the open exchanges again. A boot that the last one reported keeps its id, and counts once. */
function createReplayFilter() {
  const reported = createRecent<{ id: string; thread: number }>(REMEMBERED_BOOTS);
  const formerIds = createRecent<string>(REMEMBERED_BOOTS);
  return (observation: Observation, thread: number): Observation => {
    if (observation.type === 'request' && observation.bootId !== null)
      return { ...observation, bootId: formerIds.get(observation.bootId) ?? observation.bootId };
    if (observation.type !== 'boot') return observation;
    const { id, time, session_id, profile } = observation.boot;
    const key = [time, session_id, profileKey(profile)].join(' ');
    const earlier = reported.get(key);
    if (earlier && earlier.thread !== thread) formerIds.set(id, earlier.id);
    else reported.set(key, { id, thread });
    const formerId = formerIds.get(id);
    return formerId === undefined
      ? observation
      : { ...observation, retry: true, boot: { ...observation.boot, id: formerId } };
  };
}

/** Runs the analysis in a thread of its own, and replaces that thread if it crashes or sticks. */
export function startAnalysis(config: Config, emit: (observation: Observation) => void): Analysis {
  const outbox = createOutbox(config.maxQueuedBytes, emit);
  const sources = new Set([(port: MessagePort) => outbox.attach(port)]);
  let retry: NodeJS.Timeout | undefined;
  let isStopped = false;
  let threads = 0;
  const withoutReplay = createReplayFilter();
  let thread = spawn();

  function spawn() {
    const startMs = performance.now();
    const number = ++threads;
    const spawned = spawnAnalysis(config, (observation) => emit(withoutReplay(observation, number)));
    for (const onPort of sources) onPort(spawned.open());
    void spawned.ended.then((cause) => {
      if (isStopped) return;
      emit({ type: 'error', reason: 'worker', message: `the analysis thread ${cause}; starting another` });
      retry = setTimeout(() => (thread = spawn()), Math.max(startMs + RETRY_MS - performance.now(), 0));
    });
    return spawned;
  }

  return {
    send: outbox.send,
    connect(onPort) {
      sources.add(onPort);
      onPort(thread.open());
      return () => sources.delete(onPort);
    },
    async idle() {
      await outbox.idle();
      await thread.ask('sync');
    },
    isReady: () => thread.isReady(),
    async stop() {
      await outbox.close();
      isStopped = true;
      clearTimeout(retry);
      await Promise.race([thread.ask('flush'), sleep(FLUSH_MS, undefined, { ref: false })]);
      await thread.terminate();
    },
  };
}
