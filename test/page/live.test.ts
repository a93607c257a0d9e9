import assert from 'node:assert/strict';
import { startProgram } from '../support/program.js';
import { bootRequest, nextTurn, prose, tool } from '../support/requests.js';
import { until } from '../support/until.js';
import { startUpstream } from '../support/upstream.js';
import { assertAccessible, assertFits, card, PHONE, shows, useBrowser } from './browser.js';

const MARKUP = '<img src=x onerror=alert(1)>{b|c}';

describe('the page, as boots arrive', () => {
  const open = useBrowser();
  let upstream, service;
  const start = (args = [], options) => startProgram(['--upstream', upstream.url, ...args], options);
  const headline = (page) => page.locator('.figure').first();

  /** Sends a boot, and gives the headline that it should get. */
  async function boot(options) {
    const count = service.logs().filter(({ event }) => event === 'boot').length + 1;
    await service.send(bootRequest(options));
    const { boot_tokens, estimated_boot_tokens } = (await service.booted(count)).at(-1);
    return [`${(boot_tokens ?? estimated_boot_tokens).toLocaleString('en-US')} tokens`];
  }

  beforeEach(async () => {
    upstream = await startUpstream();
    service = await start();
  });
  afterEach(() => Promise.all([service.stop(), upstream.close()]));

  it('tells a new user what to run, and fills in at the first boot', async () => {
    const page = await open(service.webUrl, { viewport: PHONE });
    await shows(page.locator('pre').first(), ['bootgauge scan']);
    await shows(page.locator('pre').nth(1), [
      `ANTHROPIC_BASE_URL=${service.proxyUrl} ENABLE_TOOL_SEARCH=true claude`,
    ]);
    await assertFits(page);
    await assertAccessible(page);
    await shows(headline(page), await boot());
    await shows(card(page, 'How it has grown'), /A trend needs two boots/);
    await shows(page.locator('.notice'), []);
    await assertAccessible(page);
  });

  it('follows its own profile, and keeps what the reader has open and typed', async () => {
    await boot();
    const page = await open(service.webUrl);
    await page.getByRole('button', { name: /^MCP tools/ }).click();
    await page.getByRole('searchbox').fill('sonar');

    await boot({ cwd: '/home/dev/lighthouse' });
    await shows(page.getByLabel('Profile').locator('option'), /^harbour .*\nlighthouse /);
    assert.equal(await page.title(), 'harbour · bootgauge');

    await shows(headline(page), await boot({ mcpTools: [tool('mcp__sonar__ping')] }));
    await shows(page.locator('.part'), /^sonar [^\n]*$/);
    await shows(page.locator('.components tbody td:first-child'), ['mcp__sonar__ping']);
    await shows(card(page, 'What changed'), /MCP server sonar added/);
    assert.equal(await page.locator('input:focus').inputValue(), 'sonar');

    const unseen = await boot({ cwd: '/home/dev/lighthouse', hook: prose(30) });
    await page.getByLabel('Profile').selectOption({ index: 1 });
    await shows(headline(page), unseen);
  });

  it('stops offering to drop a server within a minute of a call to it', async () => {
    const first = bootRequest();
    await service.send(first);
    for (let session = 1; session < 10; session++) await service.send(bootRequest());
    await service.booted(10);
    const page = await open(service.webUrl);
    await page.clock.install();
    await page.reload();
    await shows(page.locator('.live'), ['Live']);
    await shows(page.locator('.savings'), /MCP server charts/);

    upstream.answer = () => ({
      content: [{ type: 'tool_use', id: 'a', name: 'mcp__charts__plot', input: {} }],
    });
    await service.send(nextTurn(first));
    await until(async () =>
      (await service.samples('claude_tool_calls_total')).some(({ value }) => value > 0),
    );
    await page.clock.fastForward(60_000);
    await until(async () => !(await card(page, 'What you can drop').innerText()).includes('charts'));
  });

  it('keeps its figures while the service is away, and catches up when it is back', async () => {
    const first = await boot();
    const page = await open(service.webUrl);
    await shows(headline(page), first);
    await service.stop();
    await shows(page.locator('.live'), ['Offline, retrying']);
    await shows(headline(page), first);

    service = await start(['--metrics-port', new URL(service.webUrl).port], { home: service.home });
    await shows(headline(page), await boot({ hook: prose(30) }));
    await shows(page.locator('.live'), ['Live']);
  });

  it('shows names as text, however long they are', async () => {
    const headers = { 'x-bootgauge-project': MARKUP };
    await boot({ headers });
    const memory = { 'CLAUDE.md': `# ${MARKUP}\n${prose(900)}`, [`${'long'.repeat(40)}.md`]: prose(5) };
    await boot({ headers, memory, skills: { ['wide'.repeat(30)]: prose(5) } });
    const page = await open(service.webUrl, { viewport: PHONE });
    await shows(page.locator('.components tbody td').first(), [`${MARKUP} Memory files · CLAUDE.md`]);
    await page.getByRole('button', { name: /^Memory files/ }).click();
    await until(async () => {
      for (const x of [40, 50]) await page.locator('.treemap').hover({ position: { x, y: 80 } });
      return (await page.locator('.treemap .tip strong').allInnerTexts()).includes(MARKUP);
    });
    for (const summary of await page.locator('.cause summary').all()) await summary.click();
    assert.equal(await page.title(), `${MARKUP} · bootgauge`);
    assert.equal(await page.locator('img').count(), 1);
    await assertFits(page);
  });

  it('says what is estimated, and what is not known', async () => {
    upstream.answer = () => ({});
    const page = await open(service.webUrl);
    await shows(headline(page), await boot({ model: 'unlisted-model' }));
    await shows(
      page.locator('.figures'),
      /Boot context, estimated .* not known for this model .* has no price/,
    );
  });

  it('works behind the access token', async () => {
    await service.stop();
    service = await start([], { env: { BOOTGAUGE_METRICS_TOKEN: 'sesame' } });
    const page = await open(service.webUrl.replace('//', '//anyone:sesame@'));
    await shows(page.locator('.live'), ['Live']);
    await shows(headline(page), await boot());
  });
});
