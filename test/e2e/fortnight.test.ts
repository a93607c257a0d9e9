import assert from 'node:assert/strict';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { analyse } from '../../src/analysis/analyse.js';
import { loadCounter } from '../../src/analysis/tokens/counter.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { runProgram, startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { bootRequest, nextTurn, prose, tool } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { startUpstream } from '../support/upstream.js';

const CLOCK = fileURLToPath(new URL('../history/clock.cjs', import.meta.url));
const { tools } = bootRequest({ mcpTools: [] }).request;

/** What changes on each day of December, for good. Day 13 alone has a long prompt. */
const SCRIPT = {
  1: { version: '2.1.340' },
  4: { version: '2.1.353', tools: [...tools, tool('Plan', prose(30))] },
  8: {
    mcpTools: ['charts__plot', 'charts__export', 'tides__table', 'tides__alert'].map((name) =>
      tool(`mcp__${name}`),
    ),
  },
  10: { memory: { 'CLAUDE.md': `# Harbour\nBooks berths.\n\n## Testing\n${prose(25)}` } },
  12: { model: 'claude-sonnet-4-6' },
};

/** Dollars a million tokens: written to the cache for 5 minutes, read from it, and output. */
const RATES = { 'claude-opus-4-8': [6.25, 0.5, 25], 'claude-sonnet-4-6': [3.75, 0.3, 15] };
const CALLS = [
  ['mcp__charts__plot', {}],
  ['Skill', { skill: 'logbook' }],
];

const sum = (values) => values.reduce((a, b) => a + b, 0);
const near = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) < 1e-9, `${actual} is not ${expected}`);

describe('a fortnight through the service', () => {
  const home = scratch();
  const clockFile = join(home, 'clock');
  const options = { home, nodeArgs: ['--require', CLOCK], env: { CLOCK_FILE: clockFile, TZ: 'UTC' } };
  /** Each day's boot, and the input tokens that the upstream reported for it. */
  const days = [];
  let logs, spendUsd;

  function setDay(day) {
    writeFileSync(`${clockFile}.new`, String(Date.UTC(2026, 11, day, 12) - Date.now()));
    renameSync(`${clockFile}.new`, clockFile);
  }

  async function run(...args) {
    const { status, stdout, stderr } = await runProgram(args, options);
    assert.deepEqual([status, stderr], [0, '']);
    return stdout;
  }
  const json = async (...args) => JSON.parse(await run(...args, '--format', 'json'));
  const idOf = (day) => logs[day - 1].id;

  // One session a day: a boot that writes the cache, and a turn that reads it and calls two things.
  before(async () => {
    setDay(1);
    const [counter, upstream] = await Promise.all([loadCounter(), startUpstream()]);
    const service = await startProgram(['--upstream', upstream.url], options);
    let setup = {};
    for (let day = 1; day <= 14; day++) {
      setDay(day);
      setup = { ...setup, ...SCRIPT[day] };
      const sent = bootRequest({
        ...setup,
        day: `2026-12-${day + 10}`,
        ...(day === 13 && { prompt: prose(900) }),
      });
      // The server's count wanders by a few tokens around the estimate, as a real one does.
      const input = analyse({ ...sent, usage: null }, counter, DEFAULTS).estimated_total + (day % 3) * 9;
      upstream.answer = () => ({ usage: { cache_creation_input_tokens: input, output_tokens: 100 } });
      await service.send(sent);
      upstream.answer = () => ({
        usage: { cache_read_input_tokens: input, cache_creation_input_tokens: 50, output_tokens: 100 },
        content: CALLS.map(([name, input]) => ({ type: 'tool_use', id: name, name, input })),
      });
      await service.send(nextTurn(sent));
      await until(async () => total(await service.samples('claude_api_requests_total')) === day * 2);
      days.push({ input, sent, rates: RATES[sent.request.model] });
    }
    logs = await service.booted(14);
    spendUsd = total(await service.samples('claude_boot_spend_usd_total'));
    await Promise.all([service.stop(), upstream.close()]);
  });

  it('says after each boot what changed, and on the other days that nothing did', () => {
    const news = {
      4: /^\+\d+ tokens since the last boot: client release 2\.1\.353 \(\+\d+\)\.$/,
      8: /: MCP server tides added \(\+[\d,]+\)\.$/,
      10: /: memory file CLAUDE\.md changed \(\+\d+\)\.$/,
      12: /: switch to model claude-sonnet-4-6 \(0\)\. Counted differently: -[\d,]+ tokens from the tokenizer/,
    };
    assert.equal(logs[0].change, undefined);
    for (let day = 2; day <= 14; day++)
      assert.match(logs[day - 1].change, news[day] ?? /^No change/, `day ${day}`);
  });

  it('lists the boots of a period with their sessions', async () => {
    const boots = (await run('list', '--since', '3d', '--format', 'json'))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const sessions = [14, 13, 12].map((day) => days[day - 1].sent.headers['x-claude-code-session-id']);
    assert.deepEqual(
      boots.map((boot) => boot.session_id),
      sessions,
    );
    assert.match(await run('list'), new RegExp(`^${idOf(14)} +2026-12-14 12:00 .* ${sessions[0]}$`, 'm'));
  });

  it('shows a boot as a tree', async () => {
    const tree = await run('show', idOf(10).slice(0, 8));
    assert.match(tree, /^MCP tools +[\d,]+ +[\d.]+% +█.*\n├ (tides|charts) .*\n│ ├ mcp__/m);
    assert.match(tree, /^└ CLAUDE\.md .*\n {2}├ Harbour > Testing /m);
  });

  it('by default compares across the switch of model, past the long prompt, and finds no growth', async () => {
    const diff = await json('diff');
    assert.deepEqual([diff.before.id, diff.after.id], [idOf(11), idOf(14)]);
    assert.deepEqual(
      diff.changes.filter(({ category }) => category !== 'environment'),
      [],
    );
    assert.equal(diff.recount_tokens + diff.delta_tokens, logs[13].boot_tokens - logs[10].boot_tokens);
    assert.ok(diff.recount_tokens < -500);
  });

  it('gives each change between two boots its cause, and the same for two files', async () => {
    const expected = [
      'added mcp__tides__alert: mcp_server tides',
      'added mcp__tides__table: mcp_server tides',
      'added Plan: client_release 2.1.353',
      'grown Harbour > Testing: memory_file CLAUDE.md',
    ];
    const files = scratch({ a: JSON.stringify(days[2].sent), b: JSON.stringify(days[10].sent) });
    for (const pair of [
      [idOf(3), idOf(11)],
      [join(files, 'a'), join(files, 'b')],
    ]) {
      const changes = (await json('diff', ...pair)).changes.filter(
        ({ category }) => category !== 'environment',
      );
      assert.deepEqual(
        changes.map(({ change, name, cause }) => `${change} ${name}: ${cause.kind} ${cause.name}`).sort(),
        expected.toSorted(),
      );
    }
  });

  it('sums up usage and cost as a calculation by hand does, and as the metrics do', async () => {
    const costs = days.map(
      ({ input, rates: [write, read, output] }) => ((input + 50) * write + input * read + 200 * output) / 1e6,
    );
    const bootCosts = days.map(
      ({ rates: [write, read] }, at) => (logs[at].boot_tokens * (write + read)) / 1e6,
    );
    const input = sum(days.map((day) => day.input));
    const { rows, total, tools } = await json('stats');
    assert.deepEqual(
      [rows.length, total.sessions, total.requests, total.cache_read_tokens],
      [14, 14, 28, input],
    );
    rows.forEach((row, at) => near(row.cost_usd, costs[at]));
    near(total.boot_cost_usd, sum(bootCosts));
    near(spendUsd, sum(bootCosts));
    near(total.boot_cost_share, sum(bootCosts) / sum(costs));
    near(total.cache_hit_share, input / (2 * input + 14 * 50));
    assert.deepEqual(
      tools.map(({ name, calls }) => `${name} ${calls}`),
      ['Skill 14', 'logbook 14', 'mcp__charts__plot 14'],
    );
    assert.match(
      await run('stats', '--by', 'model', '--since', '2026-12-10', '--format', 'csv'),
      /^claude-sonnet-4-6,3,3,6,0,/m,
    );
  });

  it('finds what was never called, with its cost and the sessions that loaded it', async () => {
    const { unused } = await json('unused');
    assert.deepEqual(
      unused.map(({ name, sessions }) => `${name} ${sessions}`),
      ['tides 7', 'dock-kit 14', 'pilot 14', 'radio 14'],
    );
    const tokensOn = async (day) =>
      sum(
        (await json('show', idOf(day))).components
          .filter(({ group }) => group === 'tides')
          .map((one) => one.claude_tokens),
      );
    const byHand = (4 * (await tokensOn(11)) * 6.75 + 3 * (await tokensOn(14)) * 4.05) / 1e6;
    assert.ok(Math.abs(unused[0].cost_usd / byHand - 1) < 0.01);
  });

  it('writes up the last week, or the fortnight', async () => {
    const figuresOut = (text) =>
      text.replace(/\$[\d.]+\d|[\d.]+%|[+-]?\d{1,3}(,\d{3})+|(?<=[ (])[+-]?\d{2,3}(?= tokens|\))/g, 'N');
    const golden = new URL('golden/recap.md', import.meta.url);
    assert.equal(figuresOut(await run('recap')), readFileSync(golden, 'utf8'));
    assert.match(
      await run('recap', '--since', '2w', '--format', 'slack'),
      /◦ 2026-12-04: client release `2\.1\.353` \(\+\d+\)/,
    );
    assert.match(
      await run('recap', '--format', 'line'),
      /^[^\n]*harbour went from [^\n]* though its text grew by [\d,]+ tokens \(largest change: MCP server tides added\)[^\n]*\n$/,
    );
  });
});
