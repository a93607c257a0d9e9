import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cents } from '../history/observations.js';
import { runProgram, spawnProgram, startProgram } from '../support/program.js';
import { bootRequest, nextTurn, prose, tool } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { plausibleTokens, startUpstream } from '../support/upstream.js';

const withServer = (name) => [tool('mcp__charts__plot'), tool(`mcp__${name}__table`, prose(100))];

describe('cache, session and statusline', () => {
  const home = scratch();
  const run = (args, options) => runProgram(args, { home, ...options });
  const lines = (text) => text.split('\n').slice(0, -1);
  const json = async (...args) =>
    lines((await run([...args, '--format', 'json'])).stdout).map((line) => JSON.parse(line));
  const statusOf = (session_id, args = [], options = {}) =>
    run(['statusline', ...args], { input: JSON.stringify({ session_id }), ...options });
  let service, upstream, boots, missedTokens, lastTurn;

  /** Sends a request, and waits until it is in the history. By default the cache has none of it. */
  async function send(
    sent,
    usage = { cache_creation_input_tokens: plausibleTokens(sent.request) },
    content = undefined,
  ) {
    const counted = async () =>
      (await service.samples('claude_api_requests_total')).reduce((sum, { value }) => sum + value, 0);
    const before = await counted();
    upstream.answer = () => ({ usage, content });
    await service.send(sent);
    await until(async () => (await counted()) > before);
  }

  before(async () => {
    upstream = await startUpstream();
    service = await startProgram(['--upstream', upstream.url, '--min-body-bytes', 1], { home });
    // The client draws its status line before the first prompt too.
    assert.equal((await statusOf('second')).stdout, '');
    await send(bootRequest({ session: 'first', mcpTools: [tool('mcp__charts__plot')] }));
    const boot = bootRequest({ session: 'second', mcpTools: withServer('tides') });
    missedTokens = plausibleTokens(boot.request);
    await send(boot, undefined, [{ type: 'tool_use', id: 'toolu_1', name: 'Bash', input: {} }]);
    const warm = nextTurn(boot);
    await send(warm, { cache_read_input_tokens: missedTokens, input_tokens: 30 });
    lastTurn = nextTurn(warm);
    lastTurn.request.tools = lastTurn.request.tools.with(-1, tool('mcp__tides__table', prose(101)));
    await send(lastTurn);
    boots = await service.booted(2);
  });
  after(() => Promise.all([service.stop(), upstream.close()]));

  it('names the server that broke the cache, with its price and what to do', async () => {
    const [{ causes, lifetimes }] = await json('cache');
    const [{ advice, cost_usd, ...cause }, ...others] = causes;
    assert.deepEqual(
      [cause, others],
      [{ cause: 'mcp_server', name: 'tides', misses: 1, missed_tokens: missedTokens }, []],
    );
    assert.equal(cents(cost_usd), cents((missedTokens * (6.25 - 0.5)) / 1e6));
    assert.ok(lifetimes[0].other_cost_usd > lifetimes[0].cost_usd);
    const { stdout } = await run(['cache']);
    assert.match(stdout, /^MCP server tides +1 +[\d,]+ +\$0\.0\d+$/m);
    assert.ok(stdout.includes(`MCP server tides: ${advice}`));
    assert.match(
      (await run(['cache', '--format', 'csv'])).stdout,
      /^cause,name,misses,missed_tokens,cost_usd\r?\nmcp_server,tides,1,/,
    );
  });

  it('shows the latest session turn by turn, and any other by the start of its id', async () => {
    const turns = await json('session');
    assert.deepEqual(
      turns.map(({ turn, session_id, cache_read_tokens, calls, miss }) => [
        turn,
        session_id,
        cache_read_tokens,
        calls[0]?.name,
        miss?.name,
      ]),
      [
        [1, 'second', 0, 'Bash', undefined],
        [2, 'second', missedTokens, undefined, undefined],
        [3, 'second', 0, undefined, 'tides'],
      ],
    );
    const [{ rows }] = await json('stats', '--by', 'session');
    assert.equal(cents(turns.reduce((sum, turn) => sum + turn.cost_usd, 0)), cents(rows[0].cost_usd));
    assert.match((await run(['session'])).stdout, /^ +3 .*\n +cache miss: MCP server tides \(/m);
    assert.equal(lines((await run(['session', 'fir', '--format', 'csv'])).stdout).length, 2);
    const { status, stderr } = await run(['session', 'third']);
    assert.deepEqual([status, /there is no session "third"/.test(stderr)], [2, true]);
  });

  it('says so when a session has no transcript to take its text from', async () => {
    const { status, stdout, stderr } = await run(['session', '--text']);
    assert.deepEqual([status, stdout], [0, (await run(['session'])).stdout]);
    assert.match(stderr, /session second has no transcript in /);
  });

  it("gives a session's boot, what it grew by and its last miss in one line", async () => {
    const [{ delta_tokens }] = await json('diff', 'first', 'second');
    const [first, second] = boots.map(({ boot_tokens }) => boot_tokens.toLocaleString('en-US'));
    const grown = `boot ${second} · +${delta_tokens.toLocaleString('en-US')}: MCP server tides added`;
    assert.equal((await statusOf('second')).stdout, `${grown} · cache miss: MCP server tides ($0.03)\n`);
    const config = join(home, 'config.yaml');
    writeFileSync(config, `data-dir: ${JSON.stringify(join(home, '.local/state/bootgauge'))}`);
    for (const [args, options] of [[[]], [['--config', config], { home: scratch() }]]) {
      assert.equal((await statusOf('first', args, options)).stdout, `boot ${first}\n`);
    }
  });

  it('looks for the status where the other commands keep the history, on each system', () => {
    const [line, settings] = ['cli/statusline/line.js', 'config/settings/history.js'].map(
      (file) => new URL(`../../dist/${file}`, import.meta.url),
    );
    for (const platform of ['linux', 'darwin', 'win32']) {
      for (const env of [{}, { XDG_STATE_HOME: '/state', LOCALAPPDATA: '/local' }]) {
        const script = `Object.defineProperty(process, 'platform', { value: '${platform}' });
          console.log((await import('${line}')).defaultDataDir());
          console.log((await import('${settings}')).HISTORY_SETTINGS['data-dir'].default);`;
        const [ours, theirs] = lines(
          String(
            execFileSync(process.execPath, ['--input-type=module', '-e', script], {
              env: { HOME: home, ...env },
            }),
          ),
        );
        assert.deepEqual([ours, /bootgauge/.test(ours)], [theirs, true]);
      }
    }
  });

  it('prints no status line rather than an error', async () => {
    const damaged = scratch({ 'history.db': 'notes\n'.repeat(500) });
    const dataDir = join(scratch(), 'data');
    const results = await Promise.all([
      ...['', '{"session', 'null', '{"session_id":7}'].map((input) => run(['statusline'], { input })),
      statusOf('second', ['--data-dir', damaged]),
      statusOf('second', ['--config', 'missing.yaml']),
      statusOf('../../escape', [`--data-dir=${dataDir}`]),
    ]);
    for (const result of results)
      assert.deepEqual(result, { status: 0, signal: null, stdout: '', stderr: '' });
    assert.deepEqual([readdirSync(join(dataDir, '..')), readdirSync(dataDir)], [['data'], ['status']]);
  });

  it('follows a session, and prints each turn once', async () => {
    const following = spawnProgram(['session', '--follow', '--format', 'csv'], { home });
    await until(() => lines(following.stdout).length === 4);
    await send(nextTurn(lastTurn), { cache_read_input_tokens: plausibleTokens(lastTurn.request) });
    await until(() => lines(following.stdout).length > 4);
    following.child.kill('SIGINT');
    assert.equal((await following.exited).stdout, (await run(['session', '--format', 'csv'])).stdout);
  });
});
