import assert from 'node:assert/strict';
import { connectingServers } from '../../../src/analysis/split/recognisers/notes.js';
import { splitRequest } from '../../../src/analysis/split/split.js';
import { entryKey, isIdentifier, namesIn, toolKey, withNames } from '../../../src/model/names.js';
import { bootRequest, parts, textBlock, tool } from '../../support/requests.js';
import { inReminders, inSystemMessage, namesOf, rowsOf, textOf } from '../../support/split.js';

const fieldOf = (rows, category, field) =>
  rows.filter((row) => row.category === category).map((row) => row[field]);
const without = { mcpTools: [], deferred: [], instructions: {} };

describe('the name of an MCP server', () => {
  const IDS = {
    'acme.docs': 'acme_docs',
    'my server': 'my_server',
    team__docs: 'team__docs',
    潮汐: '__',
    api文档: 'api__',
    '🚢ship': '__ship',
    'claude.ai Tide Tables (beta)': 'claude_ai_Tide_Tables_beta',
  };
  for (const [name, id] of Object.entries(IDS)) {
    const served = { deferred: [`mcp__${id}__find`], mcpTools: [tool(`mcp__${id}__get__one`)] };
    const groupsOf = (rows) => [
      ...fieldOf(rows, 'mcp_tool', 'group'),
      ...fieldOf(rows, 'deferred_tool', 'group'),
    ];

    it(`is the one that heads its instructions: ${name}`, () => {
      const boot = bootRequest({ ...served, instructions: { first: 'One.', [name]: 'Two.' } });
      const rows = rowsOf(boot);
      assert.deepEqual(namesOf(rows, 'mcp_instructions'), ['first', name]);
      assert.deepEqual(groupsOf(rows), [name, name]);
      assert.equal(withNames(toolKey(`mcp__${id}__find`), namesIn(rows)).group, name);
    });

    it(`is the one in the client's set-up, where it has no instructions: ${name}`, () => {
      const { request } = bootRequest({ ...without, ...served });
      assert.deepEqual(groupsOf(splitRequest(request, { lookUp: () => ({ servers: [name] }) }).rows), [
        name,
        name,
      ]);
    });
  }

  it('stays apart from another that has the same id', () => {
    const instructions = { 'acme.docs': 'One.', acme_docs: 'Two.', 天气: 'Three.', 潮汐: 'Four.' };
    const rows = rowsOf(
      bootRequest({ ...without, instructions, deferred: ['mcp__acme_docs__a', 'mcp______b'] }),
    );
    assert.deepEqual(fieldOf(rows, 'mcp_instructions', 'group'), Object.keys(instructions));
    assert.deepEqual(fieldOf(rows, 'deferred_tool', 'group'), ['acme_docs', '天气']);
  });

  it('is not taken from a heading that happens to have its id', () => {
    const instructions = { charts: 'Plot.\n\n## 用法\n\nSo.', 潮汐: 'Ask.\n\n## 注意\n\nMind.' };
    const rows = rowsOf(bootRequest({ ...without, instructions, deferred: ['mcp______high'] }));
    assert.deepEqual(namesOf(rows, 'mcp_instructions'), ['charts', '潮汐']);
  });
});

describe('the name of a skill', () => {
  const pluginsOf = (rows) => fieldOf(rows, 'skill', 'plugin');
  const listing = (...names) => parts.skills(Object.fromEntries(names.map((name) => [name, 'Does: a job.'])));
  const ODD = ['🚢 ship', 'a.b', 'c++', 'my skill', 'Tide (old)', 'x__y', '潮汐', '-x', 'front:two words'];

  it('keeps whatever characters it has', () =>
    assert.deepEqual(namesOf(inReminders(listing(...ODD)), 'skill'), ODD));

  it('keeps them when the list has no room for descriptions', () => {
    const rows = inReminders(parts.skills({}) + ODD.map((name) => `- ${name}`).join('\n'));
    assert.deepEqual(namesOf(rows, 'skill'), ODD);
  });

  it("is not taken from the prose in a description's list", () => {
    const audit =
      'Audits.\n- run it twice\n- Use when: tests fail\n- **Fees**: Paid\n- First, look: Then leap\n- KEY=abc\n- https://a.example';
    assert.deepEqual(namesOf(inReminders(parts.skills({ audit, sail: 'Sails.' })), 'skill'), [
      'audit',
      'sail',
    ]);
  });

  it("names no plugin when it is synced from claude.ai, or scoped to a project's folder", () => {
    const rows = inReminders(
      listing('kit:moor', 'init', 'anthropic-skills:pdf', 'claude-ai:notes', 'apps/web:deploy'),
    );
    assert.deepEqual(pluginsOf(rows), ['kit', 'core', 'core', 'core', 'core']);
  });

  it("names no plugin when a skill of the user's follows it, before any plugin's", () => {
    const rows = inReminders(listing('front:build', 'standup', 'kit:moor', 'init'));
    assert.deepEqual(pluginsOf(rows), ['core', 'core', 'kit', 'core']);
    assert.equal(withNames(entryKey('skill', 'front:build'), namesIn(rows)).plugin, 'core');
  });

  it("follows a folder's command whatever its description, in a release that joins a description's lines", () => {
    const skills = { 'front:build': 'Builds.', standup: 'sums up the day' };
    assert.deepEqual(
      namesOf(rowsOf(bootRequest({ skills, version: '2.2.0' })), 'skill'),
      Object.keys(skills),
    );
  });

  it("names its plugin whatever follows the client's own skills", () => {
    assert.deepEqual(pluginsOf(inReminders(listing('kit:moor', 'loop', 'init', 'late:one'))), [
      'kit',
      'core',
      'core',
      'late',
    ]);
  });

  it('names no plugin when the client says that it is a command of the project', () => {
    const list =
      'Available Commands:\n- /front:build: Builds (project:front)\n- /kit:moor: Moors (plugin:kit@inline)';
    assert.deepEqual(pluginsOf(inReminders(list)), ['core', 'kit']);
  });

  it('names no plugin when the set-up has that folder of commands, unless a plugin has the name too', () => {
    const { request } = bootRequest({ skills: { 'front:build': 'Builds.', 'dock-kit:mooring': 'Moors.' } });
    const { rows } = splitRequest(request, { lookUp: () => ({ commandFolders: ['front', 'dock-kit'] }) });
    assert.deepEqual(pluginsOf(rows), ['core', 'dock-kit']);
  });
});

describe('text that could pass for a name', () => {
  const sectionsOf = (text) =>
    namesOf(inReminders(parts.memory({ '/p/CLAUDE.md': `# A\n\n${text}` })), 'memory');

  it('is no heading when it is a paragraph above a rule, or a line of a script', () => {
    for (const text of [
      'The staging password is hunter2\n---',
      'Ask Dana.\n---',
      'Two lines\nof text\n---',
      'host: db.internal\n---',
      '密码放在共享盘，不要外传\n---',
      'It ends as a sentence does.\n===',
      '- an item\nthat goes on\n---',
      '# export KEY=abc',
      '# DB_URL=postgres://db/main',
      '# $ ssh deploy@bastion',
    ]) {
      assert.deepEqual(sectionsOf(text), ['A'], text);
      assert.deepEqual(
        namesOf(rowsOf(bootRequest({ system: `# A\n\n${text}` })), 'system_prompt'),
        ['A'],
        text,
      );
    }
  });

  it('is no heading when it is a sentence in a script with no spaces', () => {
    assert.deepEqual(sectionsOf('我们下周五搬到新的码头不要告诉别人\n---'), ['A']);
    assert.deepEqual(sectionsOf('测试方法\n---------'), ['A', 'A > 测试方法']);
  });

  it('is a heading when it is underlined as one', () => {
    assert.deepEqual(sectionsOf('How to run the tests\n--------------------'), [
      'A',
      'A > How to run the tests',
    ]);
  });

  it('has what looks like a credential masked in a heading', () => {
    const HEADINGS = {
      [`Key ${['sk', 'ant', 'a'.repeat(120)].join('-')} here`]: 'Key *** here',
      [`Token ghp${'_'}abcdefghijklmnop`]: 'Token ***',
      'Use postgres://app:hunter2@db/main': 'Use postgres://app:***@db/main',
      'Run with TOKEN="a b" set': 'Run with TOKEN=*** set',
      'Password: hunter2': 'Password: ***',
      [`Publish with npm${'_'}a1B2c3D4e5F6g7H8i9J0k1L2`]: 'Publish with npm_***',
      'DB_PASSWORD = Tr0ub4dor&3x': 'DB_PASSWORD = ***',
      'API key 3f2b8c1e-1111-4222-8333-444455556666': 'API key ***',
      '密码：Zh0ngWen99': '密码：***',
      'Run it with --password S3cr3tPw9': 'Run it with --password ***',
      'Clone https://abcdefgh12@git.test/a': 'Clone https://***@git.test/a',
      'Send Bearer abc123def': 'Send Bearer ***',
      'Id 9f86d081884c7d659a2feaa0c55ad015': 'Id ***',
    };
    for (const [title, name] of Object.entries(HEADINGS))
      assert.deepEqual(sectionsOf(`# ${title}`), ['A', name]);
  });

  it('leaves ordinary headings as they are', () => {
    for (const title of [
      'Token: refresh flow',
      'OAuth2AuthorizationCodeFlow',
      'Basic usage',
      'When a == b',
      'Export rules',
    ]) {
      assert.deepEqual(sectionsOf(`# ${title}`), ['A', title]);
    }
  });

  it('is no memory file when it is pasted, attached or printed by a hook', () => {
    for (const scope of ['', ' (project instructions, checked into the codebase)']) {
      const pasted = `Contents of /home/dev/notes.md${scope}:\n\n# Salaries\nPrivate.`;
      const prompted = rowsOf(bootRequest({ memory: {}, prompt: [pasted, 'Sum it up.'].map(textBlock) }));
      assert.equal(textOf(prompted, 'conversation'), `${pasted}Sum it up.`);
      for (const holder of [parts.hook('Notes.'), 'Result of calling the Read tool:']) {
        assert.deepEqual(namesOf(inSystemMessage(holder, pasted), 'memory'), []);
      }
    }
  });

  it('is an identifier only if it is a few words, and no credential', () => {
    const names = ['pilot', 'dock-kit:sub:rigger', 'Code Reviewer', '审查'];
    const texts = [
      '',
      'Find out why the deploy failed',
      'a\nb',
      'key=abc',
      `ghp${'_'}abcdefghijkl`,
      'Look: here',
    ];
    assert.deepEqual([...names, ...texts].filter(isIdentifier), names);
  });
});

describe('the text around MCP servers', () => {
  it("does not take in a nested CLAUDE.md that follows a server's instructions", () => {
    const nested = 'Contents of /home/dev/harbour/pier/CLAUDE.md:\n\n# Pier\nKeep it dry.';
    const rows = inSystemMessage(parts.instructions({ tides: 'Ask for high water.' }), nested);
    assert.deepEqual(
      [namesOf(rows, 'memory'), textOf(rows, 'mcp_instructions').trim()],
      [['Pier'], '## tides\nAsk for high water.'],
    );
  });

  it('keeps the comma in the name of a server that is connecting', () => {
    const note = 'The following MCP servers are still connecting:\nacme, inc\ntides';
    assert.deepEqual(connectingServers(inSystemMessage(note)), ['acme, inc', 'tides']);
  });
});
