import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { Analysis } from '../../analysis/thread/thread.js';
import { InputError, messageOf } from '../../base/errors.js';
import type { Trouble } from '../../base/trouble.js';
import { hostAndPortOf } from '../../base/url.js';
import type { Config } from '../../config/schema.js';
import { checkNoLoop } from './loop.js';
import { readTls } from './tls.js';
import type { FromRelay, RelayData, ToRelay } from './worker.js';

/** The proxy as the main thread sees it. Its traffic passes through another thread, the relay: see worker.ts. */
export interface Proxy {
  url: string;
  /** Lets open streams end, for up to `drainSeconds`, and waits until their copies have been analysed. */
  stop(): Promise<void>;
}

interface ProxyOptions {
  analysis: Pick<Analysis, 'connect'>;
  onTrouble: (trouble: Trouble) => void;
  /** The user of a request that names none. */
  user?: string;
}

/** The path holds from both src/ and dist/. */
const WORKER_FILE = new URL('../../../dist/sources/proxy/worker.js', import.meta.url);

/** With no limits, V8 would let garbage grow to several times what the relay holds. */
const HEAP = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };

const RETRY_MS = 1000;

async function startRelay(workerData: RelayData, { analysis, onTrouble }: ProxyOptions) {
  const worker = new Worker(WORKER_FILE, { workerData, resourceLimits: HEAP });
  const post = (message: ToRelay) => worker.postMessage(message, 'port' in message ? [message.port] : []);
  const disconnect = analysis.connect((port, culprit) => post({ type: 'analysis', port, culprit }));
  const exited = new Promise((resolve) => worker.once('exit', resolve)).then(disconnect);

  const url = await new Promise<string>((resolve, reject) => {
    worker.on('error', reject);
    worker.on('message', (message: FromRelay) => {
      if (message.type === 'listening') resolve(message.url);
      else if (message.type === 'drop' || message.type === 'error') onTrouble(message);
      else {
        if (message.type === 'refused') reject(new InputError(message.message));
        void worker.terminate();
      }
    });
    void exited.then(() => reject(new Error('the relay ended as it started')));
  });
  return { url, exited, drain: () => post({ type: 'stop' }) };
}

/** Starts the relay in a thread of its own, and starts another on the same port if that one dies. */
export async function startProxy(config: Config, options: ProxyOptions): Promise<Proxy> {
  const tls = readTls(config);
  await checkNoLoop(config);
  let relay = await startRelay({ config, tls, user: options.user }, options);
  const { url } = relay;
  const onSamePort = {
    config: { ...config, port: hostAndPortOf(new URL(url)).port },
    tls,
    user: options.user,
  };
  const report = (message: string) => options.onTrouble({ type: 'error', reason: 'worker', message });
  const stopping = new AbortController();
  const isStopping = () => stopping.signal.aborted;

  async function supervise(): Promise<void> {
    for (;;) {
      await relay.exited;
      if (isStopping()) return;
      report('the relay thread died; starting another');
      try {
        relay = await startRelay(onSamePort, options);
        if (isStopping()) relay.drain();
      } catch (error) {
        report(`cannot start the relay again: ${messageOf(error)}`);
        await setTimeout(RETRY_MS);
      }
    }
  }
  const ended = supervise();

  return {
    url,
    stop() {
      if (!isStopping()) relay.drain();
      stopping.abort();
      return ended;
    },
  };
}
