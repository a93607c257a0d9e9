import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { createOutbox } from '../../analysis/thread/outbox.js';
import { messageOf } from '../../base/errors.js';
import { listen } from '../../base/listen.js';
import { placeOf, type Trouble } from '../../base/trouble.js';
import type { Config } from '../../config/schema.js';
import { createForward } from './forward.js';
import { createRelayServer } from './server.js';
import { tapExchange } from './tap.js';
import type { Tls } from './tls.js';

// The relay's thread. It does nothing but move bytes, so nothing else can make them wait.

export interface RelayData {
  config: Config;
  tls: Tls | undefined;
  user: string | undefined;
}

export type ToRelay = { type: 'analysis'; port: MessagePort; culprit?: string } | { type: 'stop' };

export type FromRelay =
  { type: 'listening'; url: string } | { type: 'refused'; message: string } | { type: 'stopped' } | Trouble;

const { config, tls, user } = workerData as RelayData;
const post = (message: FromRelay) => parentPort?.postMessage(message);

// agent.ts has read this variable by now. If it stayed set, Node's warning about it would land on the client's screen.
delete process.env.NODE_TLS_REJECT_UNAUTHORIZED;

const outbox = createOutbox(config.maxQueuedBytes, post);
const tapOptions = { outbox, maxBodyBytes: config.maxBodyBytes, user, onTrouble: post };

async function start(): Promise<string> {
  const forward = createForward(config, {
    startTap: (response, upstreamHost) => tapExchange(response, upstreamHost, tapOptions),
    onFault: (message) => post({ type: 'error', reason: 'upstream', message }),
  });
  const { server, drain } = createRelayServer(forward, { token: config.proxyToken, tls });

  async function stop(): Promise<void> {
    await drain(config.drainSeconds * 1000);
    await outbox.close();
    post({ type: 'stopped' });
  }

  parentPort?.on('message', (message: ToRelay) => {
    if (message.type === 'analysis') outbox.attach(message.port, message.culprit);
    else void stop();
  });
  return listen(server, { host: config.host, port: config.port, flag: '--port' });
}

// A fault in one exchange is no reason to end everyone else's streams.
process.on('uncaughtException', (error) => {
  post({ type: 'error', reason: 'worker', message: `the relay failed and went on: ${placeOf(error)}` });
});

try {
  post({ type: 'listening', url: await start() });
} catch (error) {
  post({ type: 'refused', message: messageOf(error) });
}
