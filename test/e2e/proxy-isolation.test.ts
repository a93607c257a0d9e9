import assert from 'node:assert/strict';
import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { SSE_HEADERS, wholeStream } from '../support/events.js';
import { runProgram, startProgram } from '../support/program.js';
import { ownBoot, useRelay } from '../support/relay.js';
import { until } from '../support/until.js';
import { startServer } from '../support/upstream.js';
import { exchange, head, rawConnection } from '../support/wire.js';

const answer = (_, response) => response.writeHead(200, SSE_HEADERS).end(wholeStream(5000));

describe('one user of a shared service', () => {
  const relay = useRelay(['--max-queued-bytes', 2_000_000]);
  beforeEach(() => (relay.handle = answer));

  it('may send a body in chunks of one byte, which the upstream gets in larger ones', async () => {
    const { body, project } = ownBoot({ prompt: 'tide '.repeat(60_000) });
    const bytes = Buffer.from(body);
    let chunks = 0;
    relay.upstream.server.prependOnceListener('request', (request) => {
      const { push } = request;
      request.push = (chunk) => (chunks++, push.call(request, chunk));
    });
    const framed = bytes.toString('latin1').replace(/[^]/g, '1\r\n$&\r\n');
    const top = head(
      'POST /v1/messages HTTP/1.1',
      'Host: x',
      'Transfer-Encoding: chunked',
      'Connection: close',
    );
    assert.match(await rawConnection(relay.url, `${top}${framed}0\r\n\r\n`).closed, /message_stop/);
    assert.ok(relay.received[0].body.equals(bytes));
    assert.ok(chunks < bytes.length / 20, `${chunks} chunks`);
    await relay.reaches('claude_boot_captures_total', { project }, 1);
  });

  it('cannot fill the queue with an upload that never ends', async () => {
    let socket;
    relay.upstream.server.prependOnceListener('request', (request) => ({ socket } = request));
    const top = head('POST /v1/messages HTTP/1.1', 'Host: x', 'Content-Length: 9999999');
    const before = await relay.sum('bootgauge_dropped_total');
    const stalled = rawConnection(relay.url, '');
    stalled.socket.write(top);
    stalled.socket.write(' '.repeat(1000));
    await until(() => socket);
    const { bytesRead } = socket;
    stalled.socket.write(' '.repeat(1_990_000));
    await until(() => socket.bytesRead >= bytesRead + 1_990_000);

    const boot = ownBoot();
    await exchange(relay.messagesUrl, boot);
    await relay.reaches('claude_boot_captures_total', { project: boot.project }, 1);
    assert.equal(await relay.sum('bootgauge_dropped_total'), before + 1);
    stalled.socket.destroy();
  });

  it("cannot take the upstream's connections with one pipeline", async () => {
    const requests =
      head('GET / HTTP/1.1', 'Host: x').repeat(299) + head('GET / HTTP/1.1', 'Host: x', 'Connection: close');
    const replies = await rawConnection(relay.url, requests).closed;
    assert.deepEqual([relay.received.length, replies.match(/HTTP\/1.1 400/g).length], [128, 172]);
  });

  it('cannot have the report written through a link', async () => {
    const [report, other] = ['claude_boot_stats.csv', 'other'].map((name) => join(relay.service.cwd, name));
    writeFileSync(other, 'not ours');
    rmSync(report, { force: true });
    symlinkSync(other, report);
    await exchange(relay.messagesUrl, ownBoot());
    await until(() =>
      relay.service.logs().some(({ msg }) => /claude_boot_stats.csv: it is a link/.test(msg)),
    );
    assert.equal(readFileSync(other, 'utf8'), 'not ours');
    rmSync(report);
  });
});

describe('a burst of boots', () => {
  const relay = useRelay();

  it('is counted whole, and ends with the report of the last', async () => {
    relay.handle = answer;
    const prompt = 'The tide is high. '.repeat(20_000);
    await Promise.all(Array.from({ length: 60 }, () => exchange(relay.messagesUrl, ownBoot({ prompt }))));
    await exchange(relay.messagesUrl, ownBoot({ agents: { last: 'Comes last.' } }));
    await relay.service.booted(61);
    assert.equal((await relay.service.stop()).status, 0);
    assert.match(readFileSync(join(relay.service.cwd, 'claude_boot_stats.csv'), 'utf8'), /\blast\b/);
  });
});

describe('a service that nobody watches', () => {
  const relay = useRelay(['--no-csv']);

  it('goes on after SIGHUP, as under nohup', async () => {
    relay.service.child.kill('SIGHUP');
    relay.handle = answer;
    await exchange(relay.messagesUrl, ownBoot());
    await relay.service.booted();
    assert.ok(!relay.service.logs().some(({ event }) => event === 'stop'));
  });

  it('stores its boots and stops, though its log is not read', async () => {
    const { child, home } = relay.service;
    child.stdout.pause();
    relay.handle = answer;
    // Enough to fill the pipe.
    const headers = { 'x-bootgauge-project': 'p'.repeat(200), 'x-bootgauge-user': 'u'.repeat(200) };
    for (let n = 0; n < 400; n++) await exchange(relay.messagesUrl, ownBoot({ headers }));
    child.kill('SIGTERM');
    await until(() => child.exitCode !== null);
    child.stdout.resume();
    assert.equal((await relay.service.exited).status, 0);
    assert.ok(relay.service.stdout.split('"event":"boot"').length < 400, 'the pipe was never full');
    const { stdout } = await runProgram(['list', '--format', 'json', '--limit', 1000], { home });
    assert.equal(stdout.trim().split('\n').length, 401);
  });
});

describe('a loop', () => {
  let services, other, target, laps;
  beforeEach(async () => {
    [services, laps] = [[], 0];
    other = await startServer(({ url, method, headers }, response, body) => {
      laps++;
      const onward = httpRequest(`${target}/again${url}`, { method, headers }, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
      );
      onward.on('error', () => response.destroy()).end(body);
    });
  });
  afterEach(() => Promise.all([other.close(), ...services.map((service) => service.stop('SIGKILL'))]));

  async function chain(upstream) {
    services.push(await startProgram(['--upstream', upstream]));
    return services.at(-1).proxyUrl;
  }

  it('through a second bootgauge and another proxy is refused after a few rounds', async () => {
    target = await chain(await chain(other.url));
    const { status, text } = await exchange(`${target}/v1/messages`, ownBoot());
    assert.deepEqual([status, laps], [508, 4]);
    assert.match(text, /came back in a loop/);
  });

  it('is not seen in a chain of two, however many requests wait there', async () => {
    const waiting = [];
    const upstream = await startServer((request, response) => {
      if (waiting.push({ request, response }) === 10) for (const { response } of waiting) response.end();
    });
    const url = await chain(await chain(upstream.url));
    const replies = await Promise.all(Array.from({ length: 10 }, () => exchange(url, { body: 'same' })));
    await upstream.close();
    assert.deepEqual(new Set(replies.map(({ status }) => status)), new Set([200]));
    assert.ok(waiting.filter(({ request }) => 'cdn-loop' in request.headers).length <= 4);
  });
});
