import assert from 'node:assert/strict';
import { until } from '../support/until.js';
import { PATIENCE_MS } from './support/story.js';
import { startTeam } from './support/team.js';
import { PROFILE, RADIO, USUAL, withMemory } from './support/timeline.js';
import { DASHBOARDS, viewer } from './support/viewer.js';

// Figures that can be worked out by hand. A boot is 1.5 tokens for each Qwen3 token, and USUAL is 20,000 of those.

const ADA = PROFILE;
const BO = { ...PROFILE, user: 'bo', project: 'marina' };
const CY = { ...PROFILE, user: 'cy', project: 'wharf', model: 'haiku' };
const CY_LATER = { ...CY, model: 'fable' };

const WITH_PLUGIN = { ...USUAL, 'skill/mooring//dock-kit': 30_000 };

const rounded = (rows) =>
  rows.map((row) => Object.values(row).map((cell) => (typeof cell === 'number' ? +cell.toFixed(3) : cell)));

describe('the dashboards of a small team', () => {
  let team;
  const read = (...panel) => viewer(team.prometheus).read(...panel);
  const rows = async (...panel) => rounded(await read(...panel));

  const COUNTERS = [
    ['claude_boot_spend_usd_total', { ...ADA, category: 'tool' }, 12],
    ['claude_boot_spend_usd_total', { ...BO, category: 'skill' }, 50],
    ['claude_api_cost_usd_total', ADA, 24],
    ['claude_api_cost_usd_total', BO, 100],
    ['claude_api_requests_total', { ...ADA, status: '200' }, 30],
    ['claude_api_requests_total', { ...ADA, status: '529' }, 10],
    [
      'claude_tool_calls_total',
      { project: 'harbour', user: 'ada', component: 'mcp__charts__plot', group: 'charts' },
      2,
    ],
    ['claude_cache_miss_usd_total', { ...ADA, cause: 'mcp_server', component: 'radio' }, 1.5],
    ['claude_cache_miss_tokens_total', { ...ADA, cause: 'mcp_server', component: 'radio' }, 90_000],
  ];
  const count = (share) => COUNTERS.forEach(([name, labels, value]) => team.set(name, labels, share * value));

  before(async () => {
    // The counters' group records while the test runs, so totals are part recorded and part not.
    team = await startTeam({ edit: (text) => text.replace('interval: 15m', 'interval: 10s') });
  });
  after(() => team.stop());

  it('say what to do before the first boot', async () => {
    await until(() => team.prometheus.value('bootgauge:budget_tokens:threshold'), PATIENCE_MS);
    const hint = { 'No calibrated boot yet: point Claude Code at the proxy and start it': 0 };
    assert.deepEqual(await read('fleet', 'What does this page cover?'), hint);
    assert.deepEqual(await read('overview', 'Whose boot is this?'), hint);
  });

  it('say so where the rules have not run', async () => {
    const earlier = viewer(team.prometheus, { endSeconds: Date.now() / 1000 - 3600 });
    assert.match(
      Object.keys(await earlier.read('fleet', 'What does this page cover?'))[0],
      /not running the bootgauge rules/,
    );
  });

  describe('once a small boot has grown, and a user has switched model', () => {
    before(async () => {
      count(0);
      team.boot({ profile: ADA });
      team.boot({ profile: BO, rows: WITH_PLUGIN });
      team.boot({ profile: CY, ago: 120 });
      // Long enough for a point of a chart.
      await until(
        () => team.prometheus.value('count_over_time(claude_boot_tokens{user="cy"}[1h]) > 8'),
        PATIENCE_MS,
      );
      count(0.5);
      await until(
        () => team.prometheus.value('count_over_time(replica:claude_api_cost_usd:increase15m[1h])'),
        PATIENCE_MS,
      );
      count(1);
      team.set('claude_quota_used_ratio', { user: 'bo', window: '5h' }, 0.8);
      team.boot({ profile: ADA, rows: withMemory(3000, { ...USUAL, ...RADIO }) });
      team.boot({ profile: CY_LATER, version: '2.1.360', rows: withMemory(1000) });
      await team.settle();
    });

    it('list what grew in it, and show it in place of the largest', async () => {
      assert.deepEqual(await rows('overview', 'What grew?'), [
        ['harbour', 'radio', 'mcp_tool', 3000],
        ['harbour', 'CLAUDE.md', 'memory', 1000],
      ]);
      assert.deepEqual(await read('overview', 'Whose boot is this?'), {
        'harbour · ada · main · cli · opus': 36_000,
      });
    });

    it('list each change, across the switch too', async () =>
      assert.deepEqual(await rows('fleet', 'What changed lately?'), [
        ['harbour', 'ada', 'main', 'cli', 'radio', 'mcp_tool', 3000, null],
        ['harbour', 'ada', 'main', 'cli', 'CLAUDE.md', 'memory', 1000, null],
        ['wharf', 'cy', 'main', 'cli', 'CLAUDE.md', 'memory', null, 1000],
      ]));

    it('chart a project across the switch, whichever of its models is selected', async () => {
      const chart = DASHBOARDS.overview.panels.find(({ title }) => title === 'How has it changed over time?');
      for (const model of [undefined, 'haiku', 'fable']) {
        const view = viewer(team.prometheus, { project: 'wharf', model, endSeconds: Date.now() / 1000 + 15 });
        const [{ series }] = await view.results(DASHBOARDS.overview, chart);
        const memory = series.filter(({ metric }) => metric.category === 'memory');
        assert.deepEqual(
          memory.map(({ values }) => [...new Set(values.map(([, value]) => value))]),
          [['3000', '1500']],
        );
      }
    });

    it('give the typical boot and who is over budget, without the model that was put aside', async () => {
      assert.deepEqual(Object.keys(await read('fleet', 'What does this page cover?')), [
        'Projects: 3 · People: 3',
      ]);
      assert.deepEqual(await read('fleet', 'How large is a typical boot?'), { Median: 36_000 });
      assert.deepEqual(await read('fleet', 'How large is a heavy one?'), { '90th percentile': 67_200 });
      assert.deepEqual(await read('fleet', 'How many are over budget?'), { Profiles: 1 });
      assert.deepEqual(await rows('fleet', 'Who is over budget?'), [
        ['marina', 'bo', 'main', 'cli', 'opus', 75_000, 0.075, null],
      ]);
      assert.deepEqual(await rows('fleet', 'How large is the boot, by client release and model?'), [
        ['opus', '2.1.353', 55_500, 71_100, 2],
        ['fable', '2.1.360', 28_500, 28_500, 1],
      ]);
    });

    it('share out the spend, with who carries each thing and who calls it', async () => {
      assert.deepEqual(await read('fleet', 'What did the boots cost?'), { Spend: 62 });
      assert.deepEqual(await read('fleet', 'How much of all spend was that?'), { Share: 0.5 });
      // charts is 3/24 of ada's $12, and 3/50 of bo's $50.
      assert.deepEqual(await rows('fleet', 'Which MCP servers cost most?'), [
        ['charts', 'marina', 'bo', 4.5, 4500, 3, 1],
        ['radio', 'harbour', 'ada', 1.5, 4500, 1, 0],
      ]);
      assert.deepEqual(await rows('fleet', 'Which plugins cost most?'), [
        ['dock-kit', 'marina', 'bo', 30, 45_000, 1, 0],
      ]);
      assert.deepEqual(await rows('fleet', 'Which built-in tools cost most?'), [
        ['Bash', 'marina', 'bo', 13.5, 13_500, 3, 0],
      ]);
      assert.deepEqual(await rows('fleet', 'What does each model cost?'), [['opus', 124, 62, 40]]);
    });

    it('show API errors, cache misses and quota', async () => {
      assert.deepEqual(await rows('fleet', 'Which requests does the API refuse?'), [
        [...Object.values(ADA), '529', 10, 0.25],
      ]);
      assert.deepEqual(await rows('fleet', 'Whose cache is breaking, and why?'), [
        ['harbour', 'ada', 'mcp_server', 'radio', 1.5, 90_000],
      ]);
      assert.deepEqual(await rows('cost', 'What broke the cache?'), [['mcp_server', 'radio', 1.5, 90_000]]);
      assert.deepEqual(await rows('fleet', 'How much of each subscription is used?'), [['bo', '5h', 0.8]]);
      const soon = viewer(team.prometheus, { endSeconds: Date.now() / 1000 + 15 });
      assert.deepEqual(await soon.read('cost', 'How fast is each subscription being used?'), {
        'bo · 5h': 0.8,
      });
      assert.ok((await soon.read('cost', 'What do cache misses cost an hour?')).mcp_server > 0);
    });

    it("chart a week's spend in steps that add up to the total", async () => {
      const spent = (counter) => `sum(sum_over_time(${counter}:increase15m[1h]))`;
      // Each has a rule of its own, and one is stored before the other.
      const recorded = `${spent('replica:claude_api_cost_usd')} == 124 and ${spent('replica_profile:claude_boot_spend_usd')} == 62`;
      await until(() => team.prometheus.value(recorded), PATIENCE_MS);
      const week = viewer(team.prometheus, {
        rangeSeconds: 7 * 86_400,
        endSeconds: Date.now() / 1000 + 86_400,
      });
      const chart = DASHBOARDS.cost.panels.find(
        ({ title }) => title === 'How does that compare with all spend?',
      );
      const dollars = ({ series: [{ values }] }) =>
        values.reduce((sum, [, perHour]) => sum + (perHour * (values[1][0] - values[0][0])) / 3600, 0);
      assert.deepEqual(rounded([(await week.results(DASHBOARDS.cost, chart)).map(dollars)]), [[62, 124]]);
    });
  });
});
