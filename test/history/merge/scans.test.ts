import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openHistory } from '../../../src/history/queries/history.js';
import { forkedSubagent, sdkFork } from '../../sources/transcripts/forks.js';
import { call, createSession, save } from '../../sources/transcripts/session.js';
import { runProgram, startProgram } from '../../support/program.js';
import { textBlock } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';
import { cents, openStore } from '../observations.js';

const DAY_MS = 86_400_000;

function createHome(...sessions) {
  const home = scratch();
  const dataDir = join(home, 'data');
  const options = { home, env: { BOOTGAUGE_DATA_DIR: dataDir } };
  for (const session of sessions) save(home, session);
  const run = async (...args) => (await runProgram(args, options)).stdout;
  const json = async (...args) => JSON.parse(await run(...args, '--format', 'json'));
  return { home, dataDir, options, run, json, history: openHistory(dataDir) };
}

describe('a scan', () => {
  it("bills a reply once, though a forked subagent and the SDK's fork repeat it", async () => {
    const session = createSession()
      .ask()
      .reply([textBlock('Sending.'), call('Agent')]);
    const subagent = forkedSubagent(session);
    session.result().reply();
    const { json, history } = createHome(session, subagent, sdkFork(session, { laterMs: 5000 }));
    const { boots, requests, known_requests } = await json('scan');
    assert.deepEqual([boots, requests, known_requests], [1, 3, 3]);
    assert.deepEqual(
      history
        .turns(session.id)
        .map(({ agent_id }) => agent_id)
        .sort(),
      ['a0f0rk', null, null],
    );
  });

  it("takes a reply's final usage from a fork, and leaves it in its original's session", async () => {
    const session = createSession({ keeps: 'listings', id: 'a-session' })
      .ask()
      .reply([textBlock('One.'), textBlock('Two.')]);
    const fork = session.forked('the-fork');
    session.lines.pop();
    const { run, history } = createHome(session, fork);
    await run('scan');
    assert.deepEqual(
      history
        .usageBy({}, 'session')
        .map(({ key, requests, output_tokens }) => [key, requests, output_tokens]),
      [['a-session', 1, 50]],
    );
  });

  for (const id of ['a-fork', 'z-fork'])
    it(`knows ${id} for a copy by nothing but the snapshot of its own prompt`, async () => {
      const session = createSession({ keeps: 'listings', id: 'original' }).ask().reply();
      const timestamp = new Date(session.timeMs + 60_000).toISOString();
      const snapshot = JSON.stringify({ type: 'file-history-snapshot', snapshot: { timestamp } });
      const copies = session.lines.map((line) => JSON.stringify({ ...JSON.parse(line), sessionId: id }));
      const { run, history } = createHome(session, { id, cwd: session.cwd, lines: [snapshot, ...copies] });
      await run('scan');
      assert.deepEqual(
        history.usageBy({}, 'session').map(({ key }) => key),
        ['original'],
      );
    });

  it('does not call the last request of the scan before it "counted already"', async () => {
    const session = createSession().ask().reply();
    const { home, run } = createHome(session);
    await run('scan');
    save(home, session.ask().reply());
    assert.match(await run('scan'), /^Read 1 transcript: 0 new boots, 1 new request\.\n/);
  });

  it('says that it left out requests from the days that retention has removed', async () => {
    const old = () =>
      createSession({ startMs: Date.now() - 40 * DAY_MS })
        .ask()
        .reply();
    const { home, dataDir, run, json } = createHome(old());
    await run('scan');
    openStore({ dataDir, retentionDays: 30 }).recorder.close();
    save(home, old());
    assert.match(
      await run('scan'),
      /0 new requests\. Left out: 1 request from days that --retention-days has removed/,
    );
    save(home, old());
    const { known_requests, expired_requests } = await json('scan');
    assert.deepEqual([known_requests, expired_requests], [0, 1]);
  });
});

describe('a price that is given later', () => {
  const session = (model, usage) =>
    createSession({ model })
      .ask()
      .reply(undefined, { usage })
      .ask()
      .reply(undefined, { usage: { cache_read_input_tokens: 0, cache_creation_input_tokens: 4200 } });

  function pricesIn(home, model) {
    const path = join(home, 'prices.yaml');
    writeFileSync(path, `prices:\n  ${model}:\n    input: 2\n    output: 8\n    web_search: 10\n`);
    return ['--config', path];
  }

  function costsIn(history) {
    const { cost_usd, boot_cost_usd, unpriced_requests } = history.usageTotal({});
    const [{ costUsd }] = history.extensionSets({});
    return [
      unpriced_requests,
      ...[cost_usd, boot_cost_usd, history.misses({})[0].cost_usd, costUsd].map(cents),
    ];
  }

  const TAKERS = {
    scan: ({ run }, flags) => run('scan', ...flags),
    command: ({ run }, flags) => run('stats', ...flags),
    service: async ({ options }, flags) => (await startProgram(flags, options)).stop(),
  };

  for (const [taker, start] of Object.entries(TAKERS)) {
    it(`prices the stored use at the next ${taker}, as if it had always been known`, async () => {
      const one = session('tide-7', { speed: 'fast' });
      one.ask().reply(undefined, { usage: { server_tool_use: { web_search_requests: 2 } } });
      const [early, late] = [createHome(one), createHome(one)];
      await Promise.all([early.run('scan', ...pricesIn(early.home, 'tide-7')), late.run('scan')]);
      assert.equal(late.history.usageTotal({}).unpriced_requests, 3);
      rmSync(join(late.home, '.claude'), { recursive: true });
      await start(late, pricesIn(late.home, 'tide-7'));
      assert.deepEqual(costsIn(late.history), costsIn(early.history));
      assert.ok(
        costsIn(late.history)
          .slice(1)
          .every((cost) => cost > 0),
      );
    });
  }

  for (const model of ['tide-7', 'claude-opus-4-8']) {
    it(`stays when ${model}'s transcript is read again without the config`, async () => {
      const one = session(model);
      const { home, run, history } = createHome(one);
      await run('scan', ...pricesIn(home, model));
      const costs = costsIn(history);
      save(home, { ...one, cwd: '/home/dev/moved', lines: ['{"type":"summary"}', ...one.lines] });
      assert.match(await run('scan'), /2 counted already/);
      assert.deepEqual(costsIn(history), costs);
    });
  }
});
