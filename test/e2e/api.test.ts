import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runProgram, startProgram } from '../support/program.js';
import { bootRequest, prose, tool } from '../support/requests.js';
import { until } from '../support/until.js';
import { startUpstream } from '../support/upstream.js';

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

describe('the JSON API', () => {
  let upstream, service, logged, ids;
  const get = (path) => fetch(`${service.webUrl}/api/${path}`);
  const read = async (path) => (await get(path)).json();
  const printed = async (...args) => {
    const { stdout, stderr } = await runProgram([...args, '--format', 'json'], { home: service.home });
    assert.equal(stderr, '');
    return stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  };

  before(async () => {
    upstream = await startUpstream();
    service = await startProgram(['--upstream', upstream.url]);
    assert.deepEqual(await read('profiles'), []);
    const boots = [
      bootRequest({ version: '2.1.300' }),
      bootRequest({
        mcpTools: [
          tool('mcp__charts__plot'),
          tool('mcp__charts__export'),
          tool('mcp__sonar__ping', prose(60)),
        ],
      }),
      bootRequest({ cwd: '/home/dev/a&b', model: 'unlisted-model' }),
    ];
    for (const [index, boot] of boots.entries()) {
      await service.send(boot);
      await service.booted(index + 1);
    }
    logged = await service.booted(3);
    ids = logged.map(({ id }) => id);
  });
  after(() => Promise.all([service.stop(), upstream.close()]));

  it('says where the proxy is, and that the data is real', async () => {
    const { proxy_url, demo } = await read('status');
    assert.deepEqual({ proxy_url, demo }, { proxy_url: service.proxyUrl, demo: false });
  });

  it('lists boots and profiles, newest first, by any label', async () => {
    const idsOf = async (path) => (await read(path)).map(({ id }) => id);
    assert.deepEqual(await idsOf('boots'), ids.toReversed());
    assert.deepEqual(await idsOf('boots?project=harbour&limit=1'), [ids[1]]);
    assert.deepEqual(await idsOf('profiles'), [ids[2], ids[1]]);
    assert.deepEqual(await idsOf('profiles?project=a%26b&since=2d'), [ids[2]]);
    assert.deepEqual(await idsOf('boots?since=2999-01-01'), []);
  });

  it('gives a boot the size, share of the window and cost that its gauges have', async () => {
    const boot = await read(`boots/${ids[1]}`);
    const gauge = async (name, labels) =>
      (await service.samples(`claude_boot_${name}`, { project: 'harbour', ...labels }))[0].value;
    assert.equal(boot.boot_tokens, await gauge('tokens'));
    assert.equal(boot.boot_tokens / boot.context_window_tokens, await gauge('context_window_ratio'));
    for (const cache of ['cold', 'warm'])
      assert.equal(boot.cost_usd[cache], await gauge('cost_usd', { cache }));
  });

  it('makes up no price or window for a model that has none', async () => {
    const { cost_usd, context_window_tokens } = await read(`boots/${ids[2]}`);
    assert.deepEqual([cost_usd, context_window_tokens], [null, null]);
  });

  it('offers a boot as the CSV report', async () => {
    const response = await get(`boots/${ids[2]}.csv`);
    assert.equal(response.headers.get('content-disposition'), `attachment; filename="boot-${ids[2]}.csv"`);
    assert.equal(await response.text(), readFileSync(join(service.cwd, 'claude_boot_stats.csv'), 'utf8'));
  });

  it('gives a trend whose categories add up to each boot', async () => {
    const points = await read('trend?project=harbour');
    assert.deepEqual(
      points.map((point) => `${point.client} ${point.client_version}`),
      ['Claude Code 2.1.300', 'Claude Code 2.1.353'],
    );
    for (const [index, { tokens, categories }] of points.entries()) {
      assert.equal(tokens, logged[index].boot_tokens);
      assert.equal(sum(Object.values(categories)), tokens);
    }
  });

  it('gives the diff and the findings that the commands print', async () => {
    const diff = await read(`diff?before=${ids[0]}&after=${ids[1]}`);
    assert.deepEqual([diff.causes[0].name, diff.causes[0].change], ['sonar', 'added']);
    assert.deepEqual([diff], await printed('diff', ids[0], ids[1]));

    await until(async () =>
      (await read('unused?project=harbour')).unused.some(({ name }) => name === 'sonar'),
    );
    assert.deepEqual([await read('unused?project=harbour')], await printed('unused', '--project', 'harbour'));
  });

  const MISTAKES = [
    ['boots/0123456789ab', 404, /has no boot "0123456789ab"/],
    ['boots?projekt=harbour', 400, /no parameter "projekt"; this path takes project, user,/],
    ['boots?project=a&project=b', 400, /project is given more than once/],
    ['boots?limit=0', 400, /limit must be a whole number from 1 to 10000/],
    ['profiles?limit=10001', 400, /limit must be/],
    ['unused?since=lately', 400, /^since must be whole days/],
    ['trend', 400, /several profiles match/],
    ['diff?before=0123456789ab', 400, /as before and after/],
    ['diff?before=0123456789ab&after=0123456789ab', 404, /has no boot/],
  ];
  for (const [path, status, message] of MISTAKES) {
    it(`says what is wrong with ${path}`, async () => {
      const response = await get(path);
      assert.equal(response.status, status);
      assert.match((await response.json()).error, message);
    });
  }
});
