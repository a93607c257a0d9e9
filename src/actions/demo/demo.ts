import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadCounter } from '../../analysis/tokens/counter.js';
import { InputError, systemCause } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { Answer } from '../launch/stand-in-reply.js';
import { startStandIn } from '../launch/stand-in.js';
import { DEFAULTS, fieldOf, keysOf, type Config } from '../../config/schema.js';
import { METRIC_SETTINGS } from '../../config/settings/metrics.js';
import { WEB_SETTINGS } from '../../config/settings/web.js';
import { startService } from '../../service/service.js';
import { writePast } from './past.js';
import { playPresent, type Pace } from './present.js';

/** The demo takes these settings and a port, and no others, so it cannot touch the user's history, reports or upstream. */
export const DEMO_SETTINGS = [
  ...keysOf(WEB_SETTINGS),
  ...keysOf(METRIC_SETTINGS),
  'log-format',
  'log-level',
] as const;

const demoConfig = (given: Config, upstream: string): Config => ({
  ...DEFAULTS,
  ...Object.fromEntries(DEMO_SETTINGS.map(fieldOf).map((field) => [field, given[field]])),
  port: given.port,
  upstream,
  dataDir: scratchFolder(),
  csv: false,
});

function scratchFolder(): string {
  try {
    const folder = mkdtempSync(join(tmpdir(), 'bootgauge-demo-'));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
    return folder;
  } catch (error) {
    throw new InputError(`cannot make the demo's folder in ${tmpdir()}: ${systemCause(error)}; set TMPDIR`);
  }
}

/** The whole service on a history of its own, with a made-up client and upstream, until `stopAsked`. */
export async function runDemo(
  settings: Config,
  pace: Pace,
  log: Log,
  stopAsked: Promise<void>,
): Promise<void> {
  // A company's HTTP_PROXY cannot reach the stand-in.
  process.env.no_proxy = [process.env.no_proxy ?? process.env.NO_PROXY, '127.0.0.1'].filter(Boolean).join();
  let cued: Answer = {};
  const upstream = await startStandIn(() => cued);
  try {
    const config = demoConfig(settings, upstream.url);
    const counter = await loadCounter();
    writePast(config, counter);

    const service = await startService(config, { log, isDemo: true });
    const { proxyUrl, webUrl = '' } = service;
    log.info(
      `The demo is at ${webUrl}/ until Ctrl-C. Its data is synthetic, and nothing goes to the API.\n` +
        `After ${pace.growAfterSeconds} s, demo-storefront gains a large MCP server.`,
      { event: 'start', demo: true, proxy_url: proxyUrl, web_url: webUrl },
    );
    const end = new AbortController();
    void stopAsked.then(() => end.abort());
    const cue = (answer: Answer) => {
      cued = answer;
    };
    await playPresent(pace, { proxyUrl, counter, log, cue, signal: end.signal }).finally(() =>
      service.stop(),
    );
  } finally {
    await upstream.close();
  }
}
