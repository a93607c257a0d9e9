import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { Agent } from 'node:http';
import { getPriority } from 'node:os';
import { fileURLToPath } from 'node:url';
import { delta, sse, SSE_HEADERS, start, stop, wholeStream } from '../support/events.js';
import { runProgram } from '../support/program.js';
import { ownBoot, useRelay } from '../support/relay.js';
import { until } from '../support/until.js';
import { exchange, open, rawConnection } from '../support/wire.js';

const preloading = (name) => ({
  nodeArgs: ['--require', fileURLToPath(new URL(`../support/${name}.cjs`, import.meta.url))],
});

async function openStream(relay, boot) {
  const next = relay.next();
  const opening = open(relay.messagesUrl, boot);
  const upstream = await next;
  upstream.writeHead(200, SSE_HEADERS).write(sse(start({ input_tokens: 5000 })));
  return { upstream, reply: await opening };
}

describe('a thread that fails', () => {
  const relay = useRelay(['--analysis-timeout-seconds', 4], preloading('sabotage'));
  const worker = { reason: 'worker' };

  async function send(boot) {
    relay.handle = (_, response) => response.writeHead(200, SSE_HEADERS).end(wholeStream(5000));
    assert.equal((await exchange(relay.messagesUrl, boot)).text, wholeStream(5000));
  }

  async function assertAnalyses() {
    const boot = ownBoot();
    await send(boot);
    await relay.reaches('claude_boot_captures_total', { project: boot.project }, 1);
  }

  it('need not have loaded the vocabulary for a boot to pass and be analysed later', assertAnalyses);

  it('goes on after an error in one analysis, and does not log its message', async () => {
    await send(ownBoot({ prompt: 'SABOTAGE-THROW' }));
    await relay.reaches('bootgauge_errors_total', { reason: 'analysis' }, 1);
    await assertAnalyses();
    assert.match(relay.service.stdout, /TypeError at sabotage.cjs:\d+/);
    assert.doesNotMatch(relay.service.stdout, /SABOTAGE/);
  });

  for (const [index, [does, how]] of [
    ['crashes', 'CRASH'],
    ['sticks', 'STICK'],
    ['fills the memory', 'FILL'],
  ].entries()) {
    it(`costs only the guilty exchange when analysis ${does}`, async () => {
      const [streaming, ...later] = Array.from({ length: 11 }, () => ownBoot());
      const { upstream, reply } = await openStream(relay, streaming);
      await relay.reaches('claude_boot_captures_total', { project: streaming.project }, 1);
      await send(ownBoot({ prompt: `SABOTAGE-${how}` }));
      for (const boot of later) await send(boot);
      await relay.reaches('bootgauge_errors_total', worker, index + 1);
      upstream.end(sse(delta({ output_tokens: 77 }), stop));
      assert.equal(await reply.ended, true);

      for (const { project } of [streaming, ...later]) {
        await relay.reaches('claude_api_requests_total', { project }, 1);
        assert.equal(await relay.sum('claude_boot_captures_total', { project }), 1);
      }
      assert.equal(await relay.sum('claude_api_tokens_total', { project: streaming.project }), 5077);
      assert.equal(await relay.sum('bootgauge_dropped_total', worker), index + 1);
    });
  }

  it('is replaced on the same port when it is the relay', async () => {
    await assert.rejects(exchange(`${relay.url}/SABOTAGE-CRASH`));
    await until(() => exchange(relay.url));
    await assertAnalyses();
    assert.equal((await relay.service.stop()).status, 0);
  });
});

describe('the threads of the service', () => {
  const relay = useRelay();

  it('all keep the priority of the process, so that a busy machine starves none of them', async function () {
    // Only Linux gives each thread a priority of its own.
    if (process.platform !== 'linux') this.skip();
    relay.handle = (_, response) => response.writeHead(200, SSE_HEADERS).end(wholeStream(5000));
    const boot = ownBoot();
    await exchange(relay.messagesUrl, boot);
    await relay.reaches('claude_api_requests_total', { project: boot.project }, 1);
    const threads = readdirSync(`/proc/${relay.service.child.pid}/task`).map(Number);
    assert.ok(threads.length >= 3);
    assert.deepEqual(new Set(threads.map((thread) => getPriority(thread))), new Set([getPriority()]));
  });
});

describe('an upstream that is silent', () => {
  const relay = useRelay([], preloading('hasten'));

  it('is given more than 600 s before its status, and again in its stream', async () => {
    relay.handle = (_, response) => {
      setTimeout(() => response.write('late, '), 700);
      setTimeout(() => response.end('and later'), 1400);
    };
    assert.equal((await exchange(relay.messagesUrl, ownBoot())).text, 'late, and later');
  });
});

describe('SIGTERM', () => {
  describe('with a stream open', () => {
    const relay = useRelay();

    it('stops listening, lets the stream end, stores it, and exits despite idle connections', async () => {
      const silent = rawConnection(relay.url, '');
      await exchange(relay.url, { agent: new Agent({ keepAlive: true }) });
      const { upstream, reply } = await openStream(relay, ownBoot());
      const exited = relay.service.stop();
      relay.handle = (_, response) => response.end();
      await until(async () => (await exchange(relay.url).catch(({ code }) => code)) === 'ECONNREFUSED');
      upstream.end(sse(delta({ output_tokens: 7777 }), stop));
      assert.equal(await reply.ended, true);
      assert.equal((await exited).status, 0);
      await silent.closed;
      const { stdout } = await runProgram(['stats', '--format', 'json'], { home: relay.service.home });
      assert.match(stdout, /\b7777\b/);
    });
  });

  describe('with a stream that never ends', () => {
    const relay = useRelay(['--drain-seconds', 1]);

    it('cuts both sides at --drain-seconds, and has reported the boot', async () => {
      const { upstream, reply } = await openStream(relay, ownBoot());
      const [{ status, stdout }] = await Promise.all([relay.service.stop(), once(upstream, 'close')]);
      assert.deepEqual([status, await reply.ended], [0, false]);
      assert.match(stdout, /"event":"boot"/);
    });
  });
});
