import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { SSE_HEADERS, wholeStream } from '../support/events.js';
import { startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { bootRequest } from '../support/requests.js';
import { until } from '../support/until.js';
import { startServer } from '../support/upstream.js';
import { exchange, head, rawConnection } from '../support/wire.js';
import { megabytes, ms } from './figures.js';
import { bodyOf, BOOT, passage } from './workload.js';

const LIMIT_BYTES = 512e6;

/** One character beyond Latin-1 makes V8 keep the whole body at two bytes a character. */
const bootWith = (text) => bodyOf(bootRequest({ memory: { 'CLAUDE.md': `⚓${text}` } }).request);
const promptOf = (text) => bodyOf(bootRequest({ prompt: `⚓${text}` }).request);
const prose = (bytes) => passage(0, 1e6).repeat(bytes / 1e6);
const post = (url, body, headers) => exchange(`${url}/v1/messages`, { body, headers });
const together = (count, send) => Promise.all(Array.from({ length: count }, (_, n) => send(n)));

function inSingleBytes(url, body) {
  const framed = Buffer.alloc(6 * body.length, '1\r\n.\r\n');
  for (const [at, byte] of body.entries()) framed[6 * at + 3] = byte;
  const top = head(
    'POST /v1/messages HTTP/1.1',
    'Host: x',
    'Transfer-Encoding: chunked',
    'Connection: close',
  );
  const { socket, closed } = rawConnection(url, top);
  socket.write(framed);
  socket.write('0\r\n\r\n');
  return closed;
}

/** Each sends its requests, and resolves with one entry for each. */
const INPUTS = {
  '6 MB in 1-byte chunks': (url) => together(1, () => inSingleBytes(url, bootWith(prose(6e6)))),
  '30 MB of list entries': (url) => together(1, () => post(url, bootWith('- a\n'.repeat(6e6)))),
  '32 MB of prose': (url) => together(1, () => post(url, promptOf(prose(30e6)))),
  'three of 38 MB, with a million JSON values each': (url) => {
    const { request } = bootRequest({ prompt: `⚓${prose(29e6)}` });
    const body = bodyOf({ extra: Array.from({ length: 490_000 }, (_, n) => ({ [`k${n}`]: n })), ...request });
    return together(3, () => post(url, body));
  },
  'six 38 MB bodies at once': (url) => {
    const body = promptOf(prose(36e6));
    return together(6, () => post(url, body));
  },
  'three of 38 MB in gzip': (url) => {
    const body = gzipSync(promptOf(prose(36e6)), { level: 1 });
    return together(3, () => post(url, body, { 'content-encoding': 'gzip' }));
  },
  '300 boots at once': (url) => {
    const body = bodyOf(BOOT.request);
    return together(300, (n) => post(url, body, { 'x-claude-code-session-id': `burst-${n}` }));
  },
};

/** Each input goes to a new service. The kernel keeps its peak, so this part needs Linux. */
export async function benchMemory(_, report) {
  const upstream = await startServer((_, response) =>
    response.writeHead(200, SSE_HEADERS).end(wholeStream(5000)),
  );
  for (const [what, send] of Object.entries(INPUTS)) {
    const service = await startProgram(['--upstream', upstream.url]);
    await until(async () => (await exchange(`${service.webUrl}/readyz`)).status === 200);
    const sum = async (name) => total(await service.samples(name));
    const { length: sent } = await send(service.proxyUrl);
    let slowestMs = 0;
    await until(async () => {
      const startMs = performance.now();
      await exchange(`${service.webUrl}/healthz`);
      slowestMs = Math.max(slowestMs, performance.now() - startMs);
      return (await sum('claude_api_requests_total')) + (await sum('bootgauge_dropped_total')) >= sent;
    }, 300_000);
    const peak = 1024 * /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${service.child.pid}/status`, 'utf8'))[1];
    const drops = (await service.samples('bootgauge_dropped_total')).filter(({ value }) => value > 0);
    const analysed = [
      `${await sum('claude_api_requests_total')} analysed`,
      ...drops.map(({ labels, value }) => `${value} \`${labels.reason}\``),
    ].join(', ');
    const result = `${megabytes(peak)}; ${analysed}; /healthz within ${ms(slowestMs)}`;
    report.target(`Peak memory: ${what}`, '≤ 512 MB', result, peak <= LIMIT_BYTES);
    await service.stop();
  }
  await upstream.close();
}
