import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { CATEGORIES } from '../../src/model/category.js';
import { startProgram } from '../support/program.js';
import { until } from '../support/until.js';
import { assertAccessible, assertFits, card, coloursOf, PHONE, shows, useBrowser } from './browser.js';

const number = (value) => value.toLocaleString('en-US');
const sum = (rows) => rows.reduce((total, row) => total + row.claude_tokens, 0);

describe('the page, on the demo', () => {
  const open = useBrowser();
  let demo, boot, points;
  const read = async (path) => (await fetch(`${demo.webUrl}/api/${path}`)).json();
  const headline = (page) => page.locator('.figure').first();
  const crumbs = (page) => page.locator('.trail li');

  async function openStorefront(options) {
    const page = await open(`${demo.webUrl}/?project=demo-storefront`, options);
    await Promise.all(['.cause', '.savings', '.trend canvas'].map((part) => page.waitForSelector(part)));
    return page;
  }

  before(async () => {
    demo = await startProgram(['--interval-seconds', 3600], { command: 'demo' });
    await demo.booted(3);
    points = await read('trend?project=demo-storefront');
    boot = await read(`boots/${points.at(-1).id}`);
  });
  after(() => demo.stop());

  it('says that the data is synthetic, and heads it with the latest boot', async () => {
    const page = await openStorefront();
    await shows(page.locator('.notice'), /^Demo data\..*synthetic/);
    await shows(headline(page), [`${number(boot.boot_tokens)} tokens`]);
  });

  it('changes profile, keeps it in the address, and goes back', async () => {
    const page = await openStorefront();
    const [billing] = await read('profiles?project=demo-billing-api');
    await page.getByLabel('Profile').selectOption({ index: 0 });
    await shows(headline(page), [`${number(billing.boot_tokens)} tokens`]);
    await shows(page.locator('.cause summary').first(), /^Tool search turned on -/);
    await page.reload();
    await shows(headline(page), [`${number(billing.boot_tokens)} tokens`]);
    await page.goBack();
    await shows(headline(page), [`${number(boot.boot_tokens)} tokens`]);
  });

  it('shows a session turn by turn, with its cache miss and the cause', async () => {
    const sessions = await read('sessions?project=demo-storefront');
    const { session_id } = sessions.find(({ misses }, at) => at > 0 && misses > 0);
    const turns = await read(`sessions/${session_id}`);
    const { miss } = turns.find((turn) => turn.miss);
    const page = await openStorefront();
    await shows(card(page, 'Turn by turn').locator('.summary'), /^In this period, \d+ cache misses cost \$/);
    await card(page, 'Turn by turn').getByRole('combobox').selectOption(session_id);
    await page.reload();
    await shows(
      page.locator('.turns td:nth-child(2)'),
      turns.map((turn) => number(turn.context_tokens)),
    );
    await shows(
      page.locator('.turns .miss'),
      new RegExp(`^Cache miss \\(.*${miss.name}\\): ${number(miss.missed_tokens)} tokens`),
    );
  });

  it('opens the treemap by pointer, down to a tool', async () => {
    const page = await openStorefront();
    const largest = { position: { x: 40, y: 60 } };
    const tools = boot.components.filter(
      (row) => row.category === 'mcp_tool' && row.group === 'design-files',
    );
    await page.locator('.treemap').hover(largest);
    await shows(page.locator('.treemap .tip'), new RegExp(`^design-files ${number(sum(tools))} tokens`));
    await page.locator('.treemap').click(largest);
    await shows(crumbs(page), ['Whole boot', 'MCP tools']);
    await until(async () => {
      await page.locator('.treemap').click(largest);
      return (await crumbs(page).count()) === 3;
    });
    const frame = tools.find(({ name }) => name.endsWith('get_frame'));
    await shows(page.locator('.part'), new RegExp(`^get_frame ${number(frame.claude_tokens)} `, 'm'));
  });

  it('opens it by keyboard alone, down to a section, and closes it with Escape', async () => {
    const page = await openStorefront();
    async function enter(title) {
      await until(async () => {
        await page.keyboard.press('Tab');
        return page.locator('button:focus', { hasText: title }).isVisible();
      });
      await page.keyboard.press('Enter');
      await page.waitForSelector('.parts:focus');
    }
    await enter('Memory files');
    await enter(/^CLAUDE\.md/);
    await shows(crumbs(page), ['Whole boot', 'Memory files', 'CLAUDE.md']);
    await shows(page.locator('.part').first(), /^Known pitfalls /);
    await page.keyboard.press('Escape');
    await shows(crumbs(page), ['Whole boot', 'Memory files']);
  });

  it('stacks the trend in the colours of the categories, and marks the upgrades', async () => {
    const page = await openStorefront();
    const area = (category) =>
      points
        .slice(1)
        .reduce(
          (total, { time }, at) =>
            total + points[at].categories[category] * (Date.parse(time) - Date.parse(points[at].time)),
          0,
        );
    const colours = await coloursOf(page.locator('.trend'));
    const drawn = colours[CATEGORIES.mcp_tool.colour] / colours[CATEGORIES.tool.colour];
    assert.ok(Math.abs(drawn / (area('mcp_tool') / area('tool')) - 1) < 0.1, String(drawn));
    const label = await page.locator('.trend').getAttribute('aria-label');
    assert.deepEqual(label.match(/2\.1\.\d+/g), ['2.1.338', '2.1.346', '2.1.353']);
  });

  it('narrows everything to a period', async () => {
    const page = await openStorefront();
    await shows(card(page, 'What changed'), /MCP server design-files added/);
    await page.getByRole('button', { name: '7 days' }).click();
    await until(async () => !(await card(page, 'What changed').innerText()).includes('design-files'));
    await shows(card(page, 'What changed'), /Memory file CLAUDE\.md changed/);
    await shows(page.locator('.savings tbody').first(), /design-files · 1[345] sessions/);
  });

  it('opens the boot under a click on the trend, then follows the latest again', async () => {
    const page = await openStorefront();
    const position = { x: 200, y: 200 };
    await page.locator('.trend').hover({ position });
    const tokens = await page.locator('.trend .tip strong.number').innerText();
    assert.notEqual(tokens, number(boot.boot_tokens));
    await page.locator('.trend').click({ position });
    await shows(headline(page), [`${tokens} tokens`]);
    await page.getByRole('button', { name: 'Follow the latest boot' }).click();
    await shows(headline(page), [`${number(boot.boot_tokens)} tokens`]);
  });

  it('shows what changed between any two boots, by cause and by component', async () => {
    const page = await openStorefront();
    const upgrade = points.findIndex(({ client_version }) => client_version === '2.1.338');
    const [before, after] = [points[upgrade - 1].id, points[upgrade].id];
    await page.getByRole('combobox', { name: 'From' }).selectOption(before);
    await page.getByRole('combobox', { name: /^To/ }).selectOption(after);
    const { delta_tokens } = await read(`diff?before=${before}&after=${after}`);
    await shows(page.locator('.cause summary'), [`Client release 2.1.338 +${number(delta_tokens)}`]);
    await page.locator('.cause summary').press('Enter');
    await shows(page.locator('.cause li'), /^Workflow added .*\nHarness grown [^\n]*$/);
  });

  it('lists what can be dropped, with its size and the way to do it', async () => {
    const page = await openStorefront();
    const rows = boot.components.filter(({ group }) => group === 'design-files');
    const tokens = number(rows.reduce((total, row) => total + row.estimated_tokens, 0));
    const expected = `^MCP server design-files .* ${tokens} \\$.*claude mcp remove design-files$`;
    await shows(page.locator('.savings tbody').first(), new RegExp(expected));
  });

  it('searches, sorts and downloads the table', async () => {
    const page = await openStorefront();
    const table = card(page, 'Every component');
    const names = table.locator('tbody td:first-child');
    const rows = boot.components.filter(({ category }) => category !== 'conversation');
    await table.getByRole('button', { name: `Show all ${rows.length}` }).click();
    await shows(
      names,
      rows.toSorted((a, b) => b.claude_tokens - a.claude_tokens).map(({ name }) => name),
    );

    await table.getByRole('searchbox').fill('PAYMENTS memory');
    await table.getByRole('button', { name: 'Component' }).press('Enter');
    await shows(names, ['Providers', 'Refunds', 'Test cards']);
    await table.getByRole('button', { name: 'Component' }).press('Enter');
    await shows(names, ['Test cards', 'Refunds', 'Providers']);
    await shows(table.locator('[aria-sort=descending]'), ['Component']);

    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByText('Download CSV').click(),
    ]);
    const lines = readFileSync(await download.path(), 'utf8')
      .trimEnd()
      .split('\n');
    assert.equal(download.suggestedFilename(), `boot-${boot.id}.csv`);
    assert.equal(lines.length, 1 + boot.components.length);
  });

  it('offers a way on from a link to a boot or a profile that is gone', async () => {
    const page = await open(`${demo.webUrl}/?project=demo-storefront&boot=0123456789ab`);
    await shows(page.getByRole('alert'), /has no boot "0123456789ab"/);
    await page.getByRole('button', { name: 'Follow the latest boot' }).click();
    await shows(headline(page), [`${number(boot.boot_tokens)} tokens`]);

    await page.goto(`${demo.webUrl}/?project=gone`);
    await shows(page.getByRole('main'), /no such profile/);
    await page.getByLabel('Profile').selectOption({ index: 2 });
    await shows(headline(page), [`${number(boot.boot_tokens)} tokens`]);
  });

  it('draws its charts again when the theme changes', async () => {
    const page = await openStorefront();
    const paper = async (colour) => (await coloursOf(page.locator('.treemap')))[colour] > 0;
    assert.deepEqual([await paper('#ffffff'), await paper('#181c24')], [true, false]);
    await page.emulateMedia({ colorScheme: 'dark' });
    await until(() => paper('#181c24'));
  });

  for (const [name, options] of Object.entries({
    'in light': {},
    'in dark': { colorScheme: 'dark' },
    'on a phone': { viewport: PHONE },
  })) {
    it(`fits its width and passes axe ${name}`, async () => {
      const page = await openStorefront(options);
      await page.locator('.cause summary').first().click();
      await assertFits(page);
      await assertAccessible(page);
    });
  }
});
