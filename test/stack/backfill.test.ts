import assert from 'node:assert/strict';
import { BASE_ROWS, bootOf, observedBoot, openStore, row, turnOf, usageOf } from '../history/observations.js';
import { runProgram, startProgram } from '../support/program.js';
import { bootRequest } from '../support/requests.js';
import { until } from '../support/until.js';
import { startUpstream } from '../support/upstream.js';
import { startStack } from './support/stack.js';
import { viewer } from './support/viewer.js';

const DAY_MS = 86_400_000;
const MONTH = { rangeSeconds: 31 * 86_400 };
const START_MS = Date.now();

const GROWN = [...BASE_ROWS, row('mcp_tool', 'mcp__tides__high_water', 8000)];

/** A scanned session: a boot, a turn that calls a tool, and one that misses the cache. */
function session(daysAgo, rows, project = 'harbour') {
  const time = (seconds) => new Date(START_MS - daysAgo * DAY_MS + seconds * 1000).toISOString();
  const boot = bootOf(rows, { time: time(0), profile: { project } });
  const miss = { cause: 'expired', name: '', missedTokens: 10_000 };
  return [
    observedBoot(boot, { isPast: true }),
    turnOf(boot, { isPast: true, calls: [row('tool', 'Bash', 0)] }),
    turnOf(boot, {
      isPast: true,
      time: time(600),
      usage: usageOf({ cache_write_5m: 20_000, output: 100 }),
      miss,
    }),
  ];
}

describe('bootgauge backfill, into the stack', () => {
  let stack, store, upstream, service;

  async function run(command, ...flags) {
    const env = { BOOTGAUGE_DATA_DIR: store.dataDir, BOOTGAUGE_PROMETHEUS_URL: stack.prometheus.url };
    const { status, stdout, stderr } = await runProgram([command, '--format', 'json', ...flags], { env });
    assert.deepEqual([status, stderr], [0, '']);
    return JSON.parse(stdout);
  }

  async function assertTotalsEqualStats() {
    const { total } = await run('stats', '--since', 'all');
    const read = async (title) => Object.values(await viewer(stack.prometheus, MONTH).read('cost', title))[0];
    const shown = [await read('What did the boot context cost?'), await read('What did everything cost?')];
    const dollars = (amounts) => amounts.map((usd) => usd.toFixed(6));
    assert.deepEqual(dollars(shown), dollars([total.boot_cost_usd, total.cost_usd]));
    return true;
  }

  before(async () => {
    [stack, upstream, store] = [await startStack(), await startUpstream(), openStore()];
    for (let daysAgo = 28; daysAgo > 0; daysAgo--) {
      store.record(
        ...session(daysAgo - 0.5, daysAgo > 1 ? BASE_ROWS : GROWN),
        ...session(daysAgo, BASE_ROWS, 'a "quoted" 港'),
      );
    }
  });
  after(() => Promise.all([service?.stop(), stack.stop(), upstream.close(), store.recorder.close()]));

  it("shows last month's cost at once, as stats has it", async () => {
    assert.ok((await run('backfill')).samples > 1000);
    await assertTotalsEqualStats();
    const past = (daysAgo) =>
      stack.prometheus.value(
        `last_over_time(claude_boot_tokens{project="harbour"}[1h] offset ${daysAgo * 24 + 1}h)`,
      );
    assert.deepEqual([await past(20), await past(0)], [10_000, 18_000]);
    assert.equal(
      await stack.prometheus.value('sum(sum_over_time(replica:claude_cache_miss_tokens:increase15m[31d]))'),
      560_000,
    );
  });

  it('doubles nothing when it is run again', async () => {
    await run('backfill');
    await assertTotalsEqualStats();
  });

  it('adds what a later scan has found, in the same minutes too', async () => {
    store.record(...session(29, BASE_ROWS), ...session(10.5, BASE_ROWS));
    await run('backfill');
    await assertTotalsEqualStats();
  });

  it('leaves out what the running service has counted', async () => {
    const env = { ...stack.environmentOf('bootgauge'), OTEL_METRIC_EXPORT_INTERVAL: '1000' };
    service = await startProgram(['--upstream', upstream.url, '--data-dir', store.dataDir], { env });
    await service.send(bootRequest());
    await service.booted();
    await until(assertTotalsEqualStats, 120_000);
    await run('backfill');
    await assertTotalsEqualStats();
  });

  it('raises no alert for old growth', async () => {
    const nowMs = Date.now();
    const isJudged = async () => {
      const { groups } = await stack.prometheus.api('rules', { type: 'alert' });
      const growth = groups
        .flatMap(({ rules }) => rules)
        .filter(({ name }) => /^BootContext(Grew|NewComponent)$/.test(name));
      return growth.length > 0 && growth.every(({ lastEvaluation }) => Date.parse(lastEvaluation) > nowMs);
    };
    await until(isJudged, 120_000);
    assert.deepEqual(await stack.prometheus.query('ALERTS{alertname=~"BootContext.*"}'), []);
  });
});
