import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runProgram, startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';

const DAY_MS = 86_400_000;

describe('bootgauge demo', () => {
  let demo, temporary;
  const read = async (path) => (await fetch(`${demo.webUrl}/api/${path}`)).json();

  before(async () => {
    temporary = scratch();
    const home = scratch();
    demo = await startProgram(['--interval-seconds', 1, '--grow-after-seconds', 0], {
      command: 'demo',
      home,
      env: {
        TMPDIR: temporary,
        HTTP_PROXY: 'http://127.0.0.1:1',
        BOOTGAUGE_DATA_DIR: join(home, 'history'),
        BOOTGAUGE_MD: join(home, 'report.md'),
        BOOTGAUGE_PROXY_TOKEN: 'for-the-real-service',
      },
    });
    await demo.booted(4);
  });
  after(() => demo.stop());

  it('opens on a month of history, marked as synthetic', async () => {
    assert.equal((await read('status')).demo, true);
    const boots = await read('boots?limit=1000');
    assert.equal(Math.ceil((Date.now() - Date.parse(boots.at(-1).time)) / DAY_MS), 30);
    for (const { profile } of boots) assert.match(`${profile.user} ${profile.project}`, /^demo demo-/);
    assert.equal((await read('profiles')).length, 3);
  });

  it('sends boots that are recognised whole, and near enough to the estimate to set off no other alert', async () => {
    for (const boot of await read('boots?limit=1000')) {
      assert.equal(boot.unrecognised_tokens, 0);
      assert.ok(Math.abs(boot.estimated_total / boot.claude_total - 1) < 0.02);
    }
  });

  it('grows one project by a large server, through the proxy', async () => {
    const live = (await demo.booted()).find(({ project }) => project === 'demo-storefront');
    const points = await read('trend?project=demo-storefront');
    const before = points[points.findIndex(({ id }) => id === live.id) - 1];
    const { causes, delta_tokens } = await read(`diff?before=${before.id}&after=${live.id}`);
    assert.deepEqual(causes, [{ kind: 'mcp_server', name: 'cloud-console', change: 'added', delta_tokens }]);
    assert.ok(delta_tokens > 10_000 && delta_tokens > 0.3 * before.tokens, String(delta_tokens));
  });

  it('fills the metrics of cost, cache and calls, and leaves something uncalled', async () => {
    for (const name of ['claude_boot_spend_usd_total', 'claude_tool_calls_total']) {
      await until(async () => total(await demo.samples(name, { user: 'demo' })) > 0);
    }
    assert.ok(total(await demo.samples('claude_api_tokens_total', { token_type: 'cache_read' })) > 0);
    const unused = (await read('unused?project=demo-storefront')).unused.map(({ name }) => name);
    assert.ok(unused.includes('design-files') && unused.includes('translate-strings'), String(unused));
    assert.ok(!unused.includes('tracker') && !unused.includes('preview-deploy'), String(unused));
  });

  it('has cache misses to look at, each with its cause and in its session', async () => {
    const { causes } = await read('cache?project=demo-storefront');
    assert.deepEqual(causes.map(({ cause, name }) => `${cause} ${name}`).sort(), [
      'expired ',
      'mcp_server tracker',
    ]);
    const session = (await read('sessions?project=demo-storefront')).findLast(({ misses }) => misses > 0);
    const turns = await read(`sessions/${session.session_id}`);
    assert.deepEqual(turns.map(({ miss }) => miss !== null).slice(-4), [false, true, false, false]);
    assert.equal((await fetch(`${demo.webUrl}/api/sessions/none`)).status, 404);
  });

  it("leaves no file behind, whatever the user's settings are", async () => {
    assert.equal(readdirSync(temporary).length, 1);
    const { status, stderr } = await demo.stop();
    assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
    assert.deepEqual([...readdirSync(temporary), ...readdirSync(demo.home)], []);
  });

  it('refuses a pace that is not a number of seconds', async () => {
    const { status, stderr } = await runProgram(['demo', '--interval-seconds', '0']);
    assert.equal(status, 2);
    assert.equal(stderr, 'bootgauge: --interval-seconds must be a whole number from 1 to 86400 (got "0")\n');
  });
});
