import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openHistory } from '../../src/history/queries/history.js';
import { BASE_ROWS, bootOf, openStore, turnOf } from '../history/observations.js';
import { runProgram, startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { bootRequest } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { startUpstream } from '../support/upstream.js';

const COMMANDS = ['list', 'show', 'diff', 'stats', 'unused', 'recap'];

describe('the history of a service', () => {
  let upstream;
  before(async () => (upstream = await startUpstream()));
  after(() => upstream.close());

  const serve = (dataDir) => startProgram(['--upstream', upstream.url, '--data-dir', dataDir]);
  const storeErrors = async (service) =>
    total(await service.samples('bootgauge_errors_total', { reason: 'store' }));

  it('brings every gauge back after SIGKILL', async () => {
    const gauges = async (service) =>
      (await service.scrape())
        .split('\n')
        .filter((line) => /^claude_boot_(?!\w+_total)/.test(line))
        .sort();
    const dataDir = scratch();
    const first = await serve(dataDir);
    await first.send(
      bootRequest({ model: 'claude-sonnet-4-5', headers: { 'anthropic-beta': 'context-1m-2025-08-07' } }),
    );
    await first.send(bootRequest({ cwd: '/home/dev/quay' }));
    await first.booted(2);
    const before = await gauges(first);
    await first.stop('SIGKILL');
    const second = await serve(dataDir);
    assert.ok(before.some((line) => line.startsWith('claude_boot_cost_usd')));
    assert.deepEqual(await gauges(second), before);
    await second.stop();
  });

  it('is shared by two services that start together, while a command reads it', async () => {
    const dataDir = join(scratch(), 'new');
    const services = await Promise.all([serve(dataDir), serve(dataDir)]);
    const sending = services.map(async (service) => {
      for (let sent = 0; sent < 15; sent++) await service.send(bootRequest());
      await service.booted(15);
    });
    const [stats] = await Promise.all([runProgram(['stats', '--data-dir', dataDir]), ...sending]);
    assert.equal(stats.status, 0);
    assert.deepEqual(await Promise.all(services.map(storeErrors)), [0, 0]);
    await Promise.all(services.map((service) => service.stop()));
    const { sessions, boots, requests } = openHistory(dataDir).usageTotal({});
    assert.deepEqual([sessions, boots, requests], [30, 30, 30]);
  });

  it('when damaged, is reported, counted and kept, and stops nothing', async () => {
    const dataDir = scratch({ 'history.db': 'my notes\n'.repeat(500) });
    const service = await serve(dataDir);
    assert.equal((await service.send(bootRequest())).status, 200);
    await service.booted();
    assert.equal((await service.samples('claude_boot_tokens')).length, 1);
    assert.ok((await storeErrors(service)) >= 2);
    assert.match((await service.stop()).stdout, /cannot write the history .*history\.db: it is damaged/);
    assert.equal(readFileSync(join(dataDir, 'history.db'), 'utf8'), 'my notes\n'.repeat(500));
    const { status, stderr } = await runProgram(['list', '--data-dir', dataDir]);
    assert.equal(status, 2);
    assert.match(stderr, /^bootgauge: cannot read the history .*: it is damaged[^\n]*\n$/);
  });

  it('when it cannot grow, stops nothing, and catches up once it can', async function () {
    if (spawnSync('prlimit', ['--version']).error) this.skip();
    const dataDir = scratch();
    const service = await serve(dataDir);
    const limitFiles = (bytes) =>
      execFileSync('prlimit', [`--pid=${service.child.pid}`, `--fsize=${bytes}:`]);
    limitFiles(40_000);
    assert.equal((await service.send(bootRequest())).status, 200);
    await service.booted();
    assert.ok((await storeErrors(service)) > 0);
    assert.match(service.stdout, /the disk is full/);
    limitFiles('unlimited');
    await until(() => openHistory(dataDir).usageTotal({}).requests === 1 && openHistory(dataDir).last({}));
    await service.stop();
  });
});

describe('the commands of the history', () => {
  const { dataDir, record } = openStore();
  const boot = bootOf(undefined, { profile: { model: 'claude-next' } });
  before(() => record(boot, turnOf(boot)));
  const run = (...args) => runProgram([...args, '--data-dir', dataDir]);

  it('say how to get a first boot', async () => {
    for (const { status, stdout } of await Promise.all(COMMANDS.map((command) => runProgram([command])))) {
      assert.equal(status, 0);
      assert.match(stdout, /^No boots yet .*"bootgauge run claude"/);
    }
  });

  it('say that a filter matched nothing, away from output that a program reads', async () => {
    const { status, stdout, stderr } = await run('stats', '--project', 'harbor', '--format', 'json');
    assert.deepEqual([status, stdout], [0, '']);
    assert.match(stderr, /Nothing matches --project harbor .* projects are harbour\./);
  });

  it('show an unknown model as unpriced', async () => {
    assert.match(
      (await run('stats')).stdout,
      /^Total .* unpriced +–\n[^]*1 unpriced request to claude-next/m,
    );
    assert.match((await run('show')).stdout, /claude-next is unpriced/);
  });

  it('say that a diff needs two boots', async () => {
    assert.match((await run('diff')).stdout, /only one boot of harbour/);
  });

  it('compare the latest boot with the very first under --since all', async () => {
    const store = openStore();
    const boots = [1, 2, 1].map((rows) => bootOf(BASE_ROWS.slice(0, rows)));
    store.record(...boots);
    const args = ['diff', '--since', 'all', '--data-dir', store.dataDir];
    assert.match((await runProgram(args)).stdout, new RegExp(`Before: .*${boots[0].id}`));
  });

  it('say how to look further back when a period is empty', async () => {
    assert.match((await run('stats', '--since', '2999-01-01')).stdout, /--since all looks at the whole/);
  });

  for (const [args, message] of [
    [['show', 'nope'], /there is no boot or session "nope"/],
    [['diff', 'gone.json', boot.id], /there is no file, boot or session "gone\.json"/],
    [['unused', '--since', 'lately'], /--since must be whole days/],
    [['list', '--limit', '0'], /whole number, 1 or more/],
  ]) {
    it(`refuse ${args.slice(0, 2).join(' ')} in one line`, async () => {
      const { status, stdout, stderr } = await run(...args);
      assert.deepEqual([status, stdout, stderr.split('\n').length], [2, '', 2]);
      assert.match(stderr, message);
    });
  }
});
