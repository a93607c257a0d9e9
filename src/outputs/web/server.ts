import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { setTimeout } from 'node:timers/promises';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { Hono } from 'hono';
import { compress } from 'hono/compress';
import { HTTPException } from 'hono/http-exception';
import { InputError, messageOf } from '../../base/errors.js';
import { isLoopback, listen } from '../../base/listen.js';
import type { Log } from '../../base/log.js';
import { VERSION } from '../../base/version.js';
import type { Config } from '../../config/schema.js';
import { createPricing } from '../../history/cost/pricing.js';
import { openHistory } from '../../history/queries/history.js';
import { BRIEF_LOCK_WAIT_MS } from '../../history/store/store.js';
import type { Boot } from '../../model/boot.js';
import { readTls } from '../../sources/proxy/tls.js';
import { hasToken, isOurHost } from './access.js';
import { createApi, json } from './api.js';
import { createEvents } from './events.js';

export interface WebOptions {
  scrape: (scraper?: string) => Promise<string>;
  isReady: () => boolean;
  proxyUrl: string;
  log: Log;
  isDemo?: boolean;
  /** Reads what is new in the scanned transcripts. It never rejects. */
  catchUp?: () => Promise<void>;
}

export interface Web {
  url: string;
  /** Tells open pages of a boot. Call it once the boot is in the history. */
  announce(boot: Boot): void;
  stop(): Promise<void>;
}

/** A long catch-up goes on behind the answer, and the page hears of its boots as they come. */
const CATCH_UP_WAIT_MS = 3000;

const HEALTH_CHECKS = ['/healthz', '/readyz'];

/** The build puts the page there, whether this module runs from dist/ or from src/. */
const PAGE_FOLDER = new URL('../../../dist/outputs/web/page/', import.meta.url);
const PAGE_FILES = {
  'index.html': 'text/html',
  'page.js': 'text/javascript',
  'page.css': 'text/css',
  'icon.svg': 'image/svg+xml',
};

const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

const failure = (status: number, error: string, headers?: object) => json({ error }, status, headers);
const nothingHere = () => failure(404, 'there is nothing at this path');

/** The answer to a request with the wrong host, token or method. Undefined for one that may pass. */
function refusal({ headers, method, url = '' }: IncomingMessage, config: Config): Response | undefined {
  if (!isOurHost(headers.host, config)) {
    return failure(403, 'this port does not answer to that host name; see --metrics-allowed-hosts');
  }
  const token = HEALTH_CHECKS.includes(url.split('?', 1)[0] ?? '') ? null : config.metricsToken;
  if (token !== null && !hasToken(headers.authorization, token)) {
    return failure(401, 'send the access token as a bearer token, or as the password with any user name', {
      'www-authenticate': 'Basic realm="bootgauge", charset="UTF-8"',
    });
  }
  if (method === 'GET' || method === 'HEAD') return undefined;
  return failure(405, 'this port only takes GET and HEAD; the proxy is on another', { allow: 'GET, HEAD' });
}

/** The operations port: /metrics, the health checks, the API and the page. */
export async function startWeb(config: Config, options: WebOptions): Promise<Web> {
  const { scrape, isReady, proxyUrl, log, isDemo = false, catchUp = () => Promise.resolve() } = options;
  const events = createEvents(() => void catchUp());
  const history = openHistory(config.dataDir, { waitMs: BRIEF_LOCK_WAIT_MS });
  const status = { version: VERSION, proxy_url: proxyUrl, demo: isDemo };

  const app = new Hono<{ Bindings: HttpBindings }>()
    .use(async (c, next) => refusal(c.env.incoming, config) ?? next())
    .get('/healthz', (c) => c.text('ok\n'))
    .get('/readyz', (c) => (isReady() ? c.text('ready\n') : c.text('not ready\n', 503)))
    .get('/api/events', events.follow)
    .use(compress({ encoding: 'gzip' }))
    .get('/metrics', async (c) => {
      // Prometheus and its kin send this header. Anyone else gets the counters as they are.
      const isScraper = c.req.header('x-prometheus-scrape-timeout-seconds') !== undefined;
      const body = await scrape(isScraper ? String(c.env.incoming.socket.remoteAddress) : undefined);
      return c.body(body, 200, { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' });
    })
    .use('/api/*', async (_, next) => {
      await Promise.race([catchUp(), setTimeout(CATCH_UP_WAIT_MS, undefined, { ref: false })]);
      await next();
    })
    .route('/api', createApi({ history, pricing: createPricing(config), status }))
    .notFound(nothingHere)
    .onError((error) => {
      if (error instanceof HTTPException) return failure(error.status, error.message);
      log.error(`cannot answer on the operations port: ${messageOf(error)}`);
      // The cause can name a path on this machine, which is not for every reader of a shared port.
      const what = error instanceof InputError ? 'cannot read its history' : 'failed to answer';
      return failure(500, `bootgauge ${what}; its log has the cause`);
    });
  for (const [name, type] of Object.entries(PAGE_FILES)) {
    app.get(name === 'index.html' ? '/' : `/${name}`, async (c) =>
      c.body(await readFile(new URL(name, PAGE_FOLDER)), 200, { 'content-type': `${type}; charset=utf-8` }),
    );
  }

  const tls = readTls(config);
  const server = tls ? createTlsServer(tls) : createServer();
  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    response.setHeaders(new Map(Object.entries(HEADERS)));
    // A target or a Host that makes no URL never reaches the routes.
    const errorHandler = () => refusal(request, config) ?? nothingHere();
    void getRequestListener(app.fetch, { hostname: 'localhost', overrideGlobalObjects: false, errorHandler })(
      request,
      response,
    );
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
        history.close();
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
