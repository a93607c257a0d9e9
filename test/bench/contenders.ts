import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { delta, sse, start, stop, textDelta, textStart } from '../support/events.js';
import { startProgram } from '../support/program.js';
import { parseSamples, total } from '../support/prometheus.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { exchange } from '../support/wire.js';
import { median, ms } from './figures.js';
import { installNginx, installRustPeer } from './install.js';

// A contender is one way for a request to reach the bench's upstream: directly, through bootgauge, or through a peer.

const DIRECT = 'direct';
const NGINX = 'nginx';
export const BARE = 'bare http-proxy';
export const RUST = 'Rust peer';
export const OURS = 'bootgauge';

/** Takes each contender's times by name, and gives how much each proxy's median exceeds the direct connection's. */
export function addedTimes({ [DIRECT]: direct, ...proxies }) {
  return Object.fromEntries(
    Object.entries(proxies).map(([name, all]) => [name, median(all) - median(direct)]),
  );
}

/** `0.53 ms (nginx 0.09 ms, ...)` */
export function besidePeers({ [OURS]: ours, ...peers }) {
  const others = Object.entries(peers).map(([name, added]) => `${name} ${ms(added)}`);
  return `${ms(ours)} (${others.join(', ')})`;
}

const OPENING = sse(start({ input_tokens: 40_000, output_tokens: 1 }), textStart);
const CLOSING = sse(
  textDelta('OK'),
  { type: 'content_block_stop', index: 0 },
  delta({ output_tokens: 2 }),
  stop,
);

const script = (name) => fileURLToPath(new URL(`servers/${name}.js`, import.meta.url));

/** Starts a process on a free port, with nothing of our environment. `command(port)` gives its arguments. */
async function launch(name, command) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const [program, ...args] = command(port).map(String);
  const child = spawn(program, args, { env: { HOME: scratch() }, stdio: 'ignore' });
  process.once('exit', () => child.kill('SIGKILL'));
  const url = `http://127.0.0.1:${port}`;
  await until(() => exchange(url), 15_000);
  return { name, url, sent: 0, settle: async () => {} };
}

const nginxConfig = (port, upstream) => `
daemon off; master_process off; pid nginx.pid; error_log stderr;
events { worker_connections 4096; }
http {
  access_log off; client_max_body_size 0; keepalive_requests 1000000; keepalive_timeout 600s;
  ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
  upstream api { server ${new URL(upstream).host}; keepalive 256; keepalive_timeout 600s; }
  server {
    listen 127.0.0.1:${port};
    location / {
      proxy_pass http://api; proxy_http_version 1.1; proxy_set_header Connection "";
      proxy_buffering off; proxy_request_buffering off; client_body_buffer_size 256k;
    }
  }
}`;

/** The service with analysis, history, reports and an OTLP export every five seconds. */
async function startOurs(upstream) {
  const env = { OTEL_EXPORTER_OTLP_ENDPOINT: upstream, OTEL_METRIC_EXPORT_INTERVAL: '5000' };
  const service = await startProgram(['--upstream', upstream], { env });
  await until(async () => (await exchange(`${service.webUrl}/readyz`)).status === 200);
  const sum = async (name) => total(await service.samples(name));
  let settledBoots = 0;
  const ours = {
    name: OURS,
    url: service.proxyUrl,
    sum,
    /** Counted by `post`. */
    sent: 0,
    /** Waits until all that was sent is stored, so that no other contender pays for it. `open` is how many streams are still open. */
    settle: ({ open = 0 } = {}) =>
      until(async () => {
        const samples = parseSamples(await service.scrape());
        const count = (metric) => total(samples.filter(({ name }) => name === metric));
        const boots = count('claude_boot_captures_total');
        const dropped = count('bootgauge_dropped_total');
        if (open > 0) return boots + dropped >= settledBoots + open;
        settledBoots = boots;
        return count('claude_api_requests_total') + dropped >= ours.sent;
      }),
  };
  return ours;
}

/** Every contender before one upstream. A peer that cannot be had here is left out, and named in `missing`. */
export async function startContenders() {
  const { execPath: node } = process;
  const direct = await launch(DIRECT, (port) => [node, script('upstream'), port, OPENING, CLOSING]);
  const contenders = [direct];
  const missing = [];
  const peers = {
    [NGINX](port) {
      const folder = scratch({ conf: nginxConfig(port, direct.url) });
      return [installNginx(), '-e', 'stderr', '-c', 'conf', '-p', folder];
    },
    [RUST]: (port) => [node, script('rust'), port, direct.url, installRustPeer()],
  };
  for (const [name, command] of Object.entries(peers)) {
    await launch(name, command).then(
      (peer) => contenders.push(peer),
      (error) => missing.push(`${name}: ${error.message.split('\n')[0]}`),
    );
  }
  contenders.push(await launch(BARE, (port) => [node, script('bare'), port, direct.url]));
  const ours = await startOurs(direct.url);
  return { contenders: [...contenders, ours], ours, missing };
}
