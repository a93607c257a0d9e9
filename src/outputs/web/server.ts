import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { InputError, messageOf } from '../../base/errors.js';
import { isLoopback, listen } from '../../base/listen.js';
import type { Log } from '../../base/log.js';
import { VERSION } from '../../base/version.js';
import type { Config } from '../../config/schema.js';
import { createPricing } from '../../history/cost/pricing.js';
import { openHistory } from '../../history/queries/history.js';
import type { Boot } from '../../model/boot.js';
import { readTls } from '../../sources/proxy/tls.js';
import { hasToken, isOurHost } from './access.js';
import { answerApi } from './api.js';
import { createEvents } from './events.js';
import { answerFile } from './files.js';
import { Rejection } from './query.js';
import { failure, plain, send, type Reply } from './reply.js';

export interface WebParts {
  scrape: () => Promise<string>;
  isReady: () => boolean;
  proxyUrl: string;
  log: Log;
  isDemo?: boolean;
}

export interface Web {
  url: string;
  /** Tells open pages of a boot. Call it once the boot is in the history. */
  announce(boot: Boot): void;
  stop(): Promise<void>;
}

const HEALTH_CHECKS = ['/healthz', '/readyz'];
const EVENTS_PATH = '/api/events';

function refusal({ headers, method }: IncomingMessage, path: string, config: Config): Reply | undefined {
  if (!isOurHost(headers.host, config)) {
    return failure(403, 'this port does not answer to that host name; see --metrics-allowed-hosts');
  }
  const token = HEALTH_CHECKS.includes(path) ? null : config.metricsToken;
  if (token !== null && !hasToken(headers.authorization, token)) {
    return {
      ...failure(401, 'send the access token as a bearer token, or as the password with any user name'),
      headers: { 'www-authenticate': 'Basic realm="bootgauge", charset="UTF-8"' },
    };
  }
  if (method === 'GET' || method === 'HEAD') return undefined;
  return {
    ...failure(405, 'this port only takes GET and HEAD; the proxy is on another'),
    headers: { allow: 'GET, HEAD' },
  };
}

/** The operations port: /metrics, the health checks, the API and the page. */
export async function startWeb(config: Config, parts: WebParts): Promise<Web> {
  const { scrape, isReady, proxyUrl, log, isDemo = false } = parts;
  const events = createEvents();
  const sources = {
    history: openHistory(config.dataDir),
    pricing: createPricing(config),
    status: { version: VERSION, proxy_url: proxyUrl, demo: isDemo },
  };

  async function answer(path: string, query: URLSearchParams): Promise<Reply> {
    if (path === '/healthz') return plain(200, 'ok');
    if (path === '/readyz') return isReady() ? plain(200, 'ready') : plain(503, 'not ready');
    if (path === '/metrics') {
      return { status: 200, type: 'text/plain; version=0.0.4; charset=utf-8', body: await scrape() };
    }
    if (path === EVENTS_PATH) return { status: 200, type: 'text/event-stream', body: '' };
    const reply = answerApi(path, query, sources) ?? (await answerFile(path));
    return reply ?? failure(404, 'there is nothing at this path');
  }

  function faultReply(error: unknown): Reply {
    if (error instanceof Rejection) return failure(error.status, error.message);
    log.error(`cannot answer on the operations port: ${messageOf(error)}`);
    // The cause can name a path on this machine, which is not for every reader of a shared port.
    const what = error instanceof InputError ? 'cannot read its history' : 'failed to answer';
    return failure(500, `bootgauge ${what}; its log has the cause`);
  }

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { url = '' } = request;
    const [path = ''] = url.split('?', 1);
    const query = new URLSearchParams(url.slice(path.length));
    const refused = refusal(request, path, config);
    if (!refused && path === EVENTS_PATH && request.method === 'GET') events.follow(response);
    else await send(request, response, refused ?? (await answer(path, query).catch(faultReply)));
  }

  const tls = readTls(config);
  const server = tls ? createTlsServer(tls) : createServer();
  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    handle(request, response).catch(() => response.destroy());
  });
  const url = await listen(server, {
    host: config.metricsHost,
    port: config.metricsPort,
    flag: '--metrics-port',
  });
  if (!isLoopback(config.metricsHost) && config.metricsToken === null) {
    log.warn(
      `the operations port listens beyond loopback, on ${config.metricsHost}, with no token: ` +
        'whoever reaches it can read the metrics and the history; set BOOTGAUGE_METRICS_TOKEN',
    );
  }

  return {
    url,
    announce: (boot) => events.announce(boot),
    stop: () =>
      new Promise((resolve) => {
        events.close();
        sources.history.close();
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
