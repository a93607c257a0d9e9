import assert from 'node:assert/strict';
import { join } from 'node:path';
import { gatherFindings } from '../../../src/actions/trim/findings.js';
import { readSetup } from '../../../src/client/setup.js';
import { digestOf } from '../../../src/model/digest.js';
import { BASE_ROWS, bootOf, row } from '../../history/observations.js';
import { scratch } from '../../support/scratch.js';

const USER = " (user's private global instructions for all projects)";
const PROJECT = ' (project instructions, checked into the codebase)';

/**
 * The findings on one boot in `harbour`. `memory` gives each file's sections by heading, as a size or a text. A name
 * that begins with `~/` is the user's, and one in `../managed` is the organisation's.
 */
async function findingsOn({ memory = {}, files = {}, env = {}, rows = [], boot = {}, evidence = {} }) {
  const asText = (content) => (typeof content === 'string' ? content : JSON.stringify(content));
  const home = scratch(Object.fromEntries(Object.entries(files).map(([name, one]) => [name, asText(one)])));
  const cwd = join(home, 'harbour');
  const setup = readSetup([], { env: { HOME: home, ...env }, cwd, managedDir: join(home, 'managed') });
  const memoryFiles = Object.keys(memory).map((name) =>
    name.startsWith('~/')
      ? { name, path: join(home, name.slice(2)), scope: USER }
      : { name, path: join(cwd, name), scope: PROJECT },
  );
  const sections = Object.entries(memory).flatMap(([group, byHeading]) =>
    Object.entries(byHeading).map(([name, content]) => ({
      category: 'memory',
      name,
      group,
      tokens: typeof content === 'number' ? content : 50,
      text: typeof content === 'number' ? '' : content,
    })),
  );
  const base = {
    boot: { ...bootOf(), client_version: '2.1.353', ...boot },
    rows: new Map([...sections, ...rows].map((one, at) => [at, one])),
    inventory: { servers: [], plugins: [{ name: 'kit' }] },
    memoryFiles,
  };
  return gatherFindings({
    trials: { base },
    setup,
    evidence: { latestBoots: [], subagents: [], ...evidence },
    trims: [],
    hookPlugins: [],
    spareBoots: 0,
  });
}

const adviceOn = async (facts) => (await findingsOn(facts)).map(({ advice }) => advice).join('\n');
const sizesOf = (findings) => findings.map(({ heading, tokens }) => `${heading} ${tokens}`);

describe('the findings of a trim', () => {
  it('rank chapters with sections, and take no title for a chapter', async () => {
    const sections = {
      Harbour: 20,
      'Harbour > Tides': 250,
      'Harbour > Release': 10,
      'Harbour > Release > Build': 150,
      'Harbour > Release > Sign': 150,
      'Harbour > Release > Sign > Keys': 150,
      'Harbour > Style > Names': 100,
    };
    const findings = await findingsOn({ memory: { 'CLAUDE.md': sections } });
    assert.deepEqual(sizesOf(findings), ['Harbour > Release 460', 'Harbour > Tides 250']);
  });

  it('name a large file of small sections as a whole', async () => {
    const sections = Object.fromEntries([...'ABCDEFG'].map((name) => [`Harbour > ${name}`, 150]));
    assert.deepEqual(sizesOf(await findingsOn({ memory: { 'CLAUDE.md': sections } })), ['Harbour 1050']);
  });

  for (const [frontMatter, isFlagged] of [
    ['globs: *.ts', true],
    ['description: API\r\nglobs:\r\n  - "src/**"\r\nalwaysApply: false', true],
    ['globs:\nalwaysApply: false', false],
    ['globs: ["**/*"]', false],
    ['globs: *.ts\nalwaysApply: true', false],
    ['globs: *.ts\npaths: "**"', false],
  ]) {
    it(`${isFlagged ? 'flag' : 'pass'} a rule with ${JSON.stringify(frontMatter)}`, async () => {
      const findings = await findingsOn({
        memory: { '.claude/rules/api.md': { API: 30 } },
        files: { 'harbour/.claude/rules/api.md': `---\n${frontMatter}\n---\n# API` },
      });
      assert.deepEqual(
        findings.map(({ kind, tokens }) => [kind, tokens]),
        isFlagged ? [['globs', 30]] : [],
      );
    });
  }

  for (const [name, advice] of [
    ['CLAUDE.md', /move it to a skill, or to a file in \.claude\/rules/],
    ['CLAUDE.local.md', /have git ignore/],
    ['AGENTS.md', /Other agents read AGENTS\.md/],
    ['.claude/rules/api.md', /list them under `paths:`/],
    ['~/.claude/CLAUDE.md', /personal skill/],
    ['../CLAUDE.md', /^Other projects load this file too/],
    ['../managed/CLAUDE.md', /only an administrator/],
  ]) {
    it(`advise what can be done about ${name}`, async () =>
      assert.match(await adviceOn({ memory: { [name]: { Tides: 300 } } }), advice));
  }

  it('advise no rule for an import, or on a release that has no rules', async () => {
    const memory = { 'CLAUDE.md': { Harbour: 'See @docs/MEMORY.md' }, 'docs/MEMORY.md': { Tides: 300 } };
    assert.match(await adviceOn({ memory }), /^CLAUDE\.md imports this file/);
    const early = { memory: { 'CLAUDE.md': { Tides: 300 } }, boot: { client_version: '2.0.61' } };
    assert.match(await adviceOn(early), /^Move it to a file of its own/);
  });

  it('name the copy of a duplicate that can go, and none if neither can', async () => {
    const text = 'Always check the berth against the tide table.';
    const twice = (...names) => ({ memory: Object.fromEntries(names.map((one) => [one, { Tides: text }])) });
    assert.match(await adviceOn(twice('../managed/CLAUDE.md', 'CLAUDE.md')), /can remove is in CLAUDE\.md/);
    assert.match(await adviceOn(twice('~/.claude/CLAUDE.md', 'CLAUDE.md')), /from ~\S+, unless your other/);
    assert.match(await adviceOn(twice('CLAUDE.md', 'AGENTS.md')), /Keep the copy in AGENTS\.md/);
    const server = { category: 'mcp_instructions', name: 'tides', tokens: 50, text };
    assert.deepEqual(await findingsOn({ ...twice('../managed/CLAUDE.md'), rows: [server] }), []);
  });

  it('say whose hook it may be', async () => {
    const rows = [{ category: 'hook', name: 'SessionStart', tokens: 300, text: '' }];
    const settings = { hooks: { SessionStart: [{ hooks: [] }] } };
    const inFile = (path) => adviceOn({ rows, files: { [path]: settings } });
    assert.match(await inFile('.claude/settings.json'), /one in \S+settings\.json, have it print less/);
    assert.match(await inFile('managed/managed-settings.json'), /only an administrator/);
    assert.match(await adviceOn({ rows }), /look for its plugin/);
  });

  it("advise `tools:` only for an agent of the user's that lacks it", async () => {
    const files = {
      'harbour/.claude/agents/pilot.md': '---\nname: pilot\n---\ntools: are in the shed',
      'harbour/.claude/agents/diver.md': '---\nname: diver\ntools: Read\n---\n',
    };
    for (const name of ['pilot', 'diver', 'Explore', 'kit:pilot', 'subagent']) {
      const subagents = [{ name, boots: 1, boot: bootOf(), costUsd: 0 }];
      const advice = await adviceOn({ files, evidence: { subagents } });
      assert.equal(advice.includes('`tools:`'), name === 'pilot', advice);
    }
  });

  it("name what sets the skill listing's budget in this release", async () => {
    const components = [
      { ...bootOf([row('skill', 'logbook', 3)]).components[0], hash: digestOf('- logbook') },
    ];
    const managed = { 'managed/managed-settings.json': { skillListingBudgetFraction: 0.01 } };
    assert.match(await adviceOn({ boot: { components } }), /raise skillListingBudgetFraction/);
    assert.match(
      await adviceOn({ boot: { components, client_version: '2.1.90' } }),
      /raise the variable SLASH/,
    );
    assert.doesNotMatch(await adviceOn({ boot: { components }, files: managed }), /raise/);
  });

  it('say why tool search is off, and nothing once it has been turned on', async () => {
    const undeferred = bootOf([...BASE_ROWS, row('mcp_tool', 'mcp__charts__plot', 500)]);
    const boot = { components: undeferred.components };
    const managed = { 'managed/managed-settings.json': { env: { ENABLE_TOOL_SEARCH: 'false' } } };
    const denied = { '.claude/settings.json': { permissions: { deny: ['ToolSearch'] } } };
    assert.match(
      await adviceOn({ boot, env: { ANTHROPIC_BASE_URL: 'http://127.0.0.1:1' } }),
      /Set ENABLE_TOOL/,
    );
    assert.match(await adviceOn({ boot }), /does not change that on Claude Code 2\.1\.353/);
    assert.match(await adviceOn({ boot, files: managed }), /is false\. Only an administrator/);
    assert.match(await adviceOn({ boot, files: denied }), /ToolSearch is denied\. Remove that rule/);
    const evidence = { latestBoots: [undeferred] };
    assert.match(await adviceOn({ evidence }), /^Your last session sent 1 MCP tool schema in full\. Set/);
    assert.equal(await adviceOn({ evidence, env: { ENABLE_TOOL_SEARCH: 'true' } }), '');
  });
});
