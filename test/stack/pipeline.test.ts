import assert from 'node:assert/strict';
import { total } from '../support/prometheus.js';
import { plausibleTokens } from '../support/upstream.js';
import { until } from '../support/until.js';
import { tableRows } from './support/grafana-data.js';
import { PATIENCE_MS, playStory } from './support/story.js';
import { DASHBOARDS, viewer } from './support/viewer.js';

const HARBOUR = { project: 'harbour', model: 'claude-opus-4-8' };
/** This story has no miss, quota, API error or boot over budget. fleet.test.ts has. */
const NOT_IN_STORY = /cache (misses|is breaking)|broke the cache|subscription|API refuse|Who is over budget/;
const panelsOf = (dashboard) => dashboard.panels.filter(({ title }) => !NOT_IN_STORY.test(title));

const names = (rows, column = 'Name') => rows.map((row) => row[column]);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const near = (actual, expected) =>
  assert.ok(Math.abs(actual / expected - 1) < 1e-9, `${actual} is not ${expected}`);

describe('boots through two replicas', () => {
  const stops = [];
  let story;
  before(async () => (story = await playStory(stops)));
  after(async () => {
    for (const stop of stops.reverse()) await stop();
  });

  const sent = async (replica, metric, labels) =>
    total(await story[replica].samples(metric, { ...HARBOUR, ...labels }));

  it('raise no alert for a second replica, a long prompt or another model', () =>
    assert.deepEqual(story.firedEarly, []));

  it('send one growth alert to a webhook, with the component and its server', async () => {
    await until(() => story.stack.alerts('BootContextGrew').length > 0, PATIENCE_MS);
    const [alert, ...others] = story.stack.alerts('BootContextGrew');
    const [from, to] = [
      await sent('a', 'claude_boot_qwen_tokens'),
      await sent('b', 'claude_boot_qwen_tokens'),
    ];
    const grown = (labels) => sent('b', 'claude_boot_component_qwen_tokens', labels);
    assert.deepEqual(others, []);
    assert.equal(
      alert.annotations.summary.replace(/grew [\d.]+%/, 'grew N%'),
      `The boot of harbour (ada, main, cli, claude-opus-4-8) grew N%, from ${from} to ${to} Qwen3 tokens.` +
        ` Grew most: mcp__sonar__sweep (mcp_tool), +${await grown({ component: 'mcp__sonar__sweep' })}.` +
        ` By server or file: sonar, +${await grown({ group: 'sonar' })}.`,
    );
  });

  it('send it to Slack, with its links', async () => {
    const { text } = await until(
      () =>
        story.stack.received.slack
          .map(({ attachments }) => attachments[0])
          .find(({ title }) => title === 'BootContextGrew'),
      PATIENCE_MS,
    );
    assert.match(
      text,
      /mcp__sonar__sweep.*\n<http:\/\/localhost:3000\/d\/bootgauge-overview\?\S+\|Dashboard> <\S+\|Runbook>/,
    );
  });

  it('give the same series by OTLP as by a scrape', async () => {
    const seriesOf = async (route) =>
      (await route.query('{__name__=~"(claude|bootgauge)_.+"}'))
        .map(({ metric: { instance, le, ...labels } }) =>
          JSON.stringify({ ...labels, le: le && parseFloat(le) }),
        )
        .sort();
    assert.deepEqual(await seriesOf(story.routes.collector), await seriesOf(story.routes.scrape));
  });

  for (const route of ['collector', 'scrape'])
    describe(`by the ${route} route`, () => {
      const view = (options) => viewer(story.routes[route], options);
      const read = (dashboard, title, options) => view(options).read(dashboard, title);

      it("keep a profile's first request in its spend", async () => {
        const spent = sum(
          await Promise.all(
            [story.a, story.b].map(async (replica) =>
              total(await replica.samples('claude_api_cost_usd_total')),
            ),
          ),
        );
        near((await read('cost', 'What did everything cost?')).Spend, spent);
      });

      it('evaluate every rule without an error', async () => {
        const rules = (await story.routes[route].api('rules')).groups.flatMap((group) => group.rules);
        assert.ok(rules.length > 30);
        assert.deepEqual(
          rules.filter((rule) => rule.lastError),
          [],
        );
      });

      for (const [name, dashboard] of Object.entries(DASHBOARDS)) {
        it(`fill every query of ${name}`, async () => {
          const empty = [];
          const isNumber = ({ value, values = [value] }) =>
            values.some(([, text]) => Number.isFinite(Number(text)));
          for (const panel of panelsOf(dashboard))
            for (const { refId, series } of await view().results(dashboard, panel))
              if (!series.some(isNumber)) empty.push(`${panel.title} ${refId}`);
          for (const variable of dashboard.templating.list.filter(({ type }) => type === 'query'))
            if ((await view().variable(dashboard, variable)).length === 0) empty.push(variable.name);
          for (const annotation of dashboard.annotations.list)
            if ((await view().annotation(dashboard, annotation)).length === 0) empty.push(annotation.name);
          assert.deepEqual(empty, []);
        });

        it(`give each table of ${name} the columns that its settings name`, async () => {
          for (const panel of panelsOf(dashboard).filter(({ type }) => type === 'table')) {
            const [row] = await tableRows(panel, await view().results(dashboard, panel));
            const { renameByName } = panel.transformations.at(-1).options;
            assert.deepEqual(Object.keys(row), [...new Set(Object.values(renameByName))], panel.title);
            for (const { matcher } of panel.fieldConfig.overrides.filter(
              ({ matcher }) => matcher.id === 'byName',
            ))
              assert.ok(matcher.options in row, `${panel.title}: ${matcher.options}`);
          }
        });

        it(`answer ${name} over 90 days`, async () => {
          for (const panel of dashboard.panels)
            await view({ rangeSeconds: 90 * 86400 }).results(dashboard, panel);
        });
      }

      it('show the newest boot once, and last week beside it', async () => {
        const [now, then] = [
          await sent('b', 'claude_boot_tokens'),
          await sent('retired', 'claude_boot_tokens'),
        ];
        const conversation = plausibleTokens(story.grown.request) - now;
        assert.ok(conversation > 0 && conversation < 30, `${conversation} tokens are not in the boot`);
        assert.deepEqual(await read('overview', 'Whose boot is this?'), {
          'harbour · ada · main · cli · claude-opus-4-8': now,
        });
        assert.deepEqual(await read('overview', 'How many tokens is the boot?'), { Tokens: now });
        assert.deepEqual(await read('overview', 'What was it a week ago?'), { Tokens: then });
        near((await read('overview', 'How much has it changed?')).Change, now / then - 1);
        near(
          (await read('overview', 'How much of the window is it?')).Share,
          await sent('b', 'claude_boot_context_window_ratio'),
        );
        near(
          (await read('overview', 'What does it cost a request?')).warm,
          await sent('b', 'claude_boot_cost_usd', { cache: 'warm' }),
        );
      });

      it('break that one boot down, in parts that add up to it', async () => {
        const now = await sent('b', 'claude_boot_tokens');
        assert.equal(sum(Object.values(await read('overview', 'What is it made of?'))), now);
        assert.equal(sum(Object.values(await read('overview', 'How has it changed over time?'))), now);
        assert.equal(sum(names(await read('components', 'What is in the boot, row by row?'), 'Tokens')), now);
        const sonar = await sent('b', 'claude_boot_component_tokens', { group: 'sonar' });
        assert.deepEqual((await read('overview', 'What is largest?'))[0], {
          Name: 'sonar',
          Category: 'mcp_tool',
          Tokens: sonar,
        });
        const servers = await read('components', 'How large is each MCP server?');
        assert.deepEqual(names(servers, 'Server'), ['sonar', 'charts', 'plugin_dock-kit_radio']);
        assert.deepEqual(servers[0], {
          Server: 'sonar',
          Tokens: sonar,
          Tools: sonar,
          Instructions: null,
          Deferred: null,
        });
      });

      it('show another profile when it is selected', async () => {
        const marina = total(await story.a.samples('claude_boot_tokens', { project: 'marina' }));
        assert.deepEqual(await read('overview', 'How many tokens is the boot?', { project: 'marina' }), {
          Tokens: marina,
        });
        assert.deepEqual(names(await read('overview', 'How do the profiles compare?'), 'Project').sort(), [
          'harbour',
          'harbour',
          'marina',
        ]);
      });

      it('keep a table whole when one of its queries finds nothing', async () => {
        const rows = await read('overview', 'How do the profiles compare?', { user: 'bo' });
        assert.deepEqual(
          rows.map((row) => [row.Project, row.Tokens > 0, row['In a week'], row['Of window'] > 0]),
          [['marina', true, null, true]],
        );
      });

      it('still chart the past while nothing reports', async () => {
        const later = view({ endSeconds: Date.now() / 1000 + 900 });
        const chart = DASHBOARDS.overview.panels.find(
          ({ title }) => title === 'How has it changed over time?',
        );
        const [{ series }] = await later.results(DASHBOARDS.overview, chart);
        const { values } = series.find(({ metric }) => metric.category === 'mcp_tool');
        assert.deepEqual(await later.read('overview', 'How many tokens is the boot?'), {});
        assert.equal(
          Math.max(...values.map(([, value]) => value)),
          await sent('b', 'claude_boot_category_tokens', { category: 'mcp_tool' }),
        );
      });

      it('list what grew and what shrank, and nothing else', async () => {
        const rows = (replica, labels) => sent(replica, 'claude_boot_component_qwen_tokens', labels);
        assert.deepEqual(await read('overview', 'What grew?'), [
          {
            Project: 'harbour',
            Name: 'sonar',
            Category: 'mcp_tool',
            Added: await rows('b', { group: 'sonar' }),
          },
        ]);
        assert.deepEqual(await read('overview', 'What shrank?'), [
          {
            Project: 'harbour',
            Name: 'logbook',
            Category: 'skill',
            Removed: await rows('a', { component: 'logbook' }),
          },
        ]);
      });

      it('list what was loaded and never called', async () =>
        assert.deepEqual(
          names(await read('cost', 'What is loaded but never called?', { project: 'harbour' })).sort(),
          ['dock-kit:mooring', 'dock-kit:rigger', 'plugin_dock-kit_radio', 'sonar'],
        ));

      it('mark the upgrade once', async () => {
        const marks = await view().annotation(DASHBOARDS.overview, DASHBOARDS.overview.annotations.list[0]);
        assert.deepEqual(
          marks.map(({ metric, values }) => [metric, values.length]),
          [[{ project: 'harbour', client_version: '2.1.353' }, 1]],
        );
      });
    });
});
