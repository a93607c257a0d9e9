import assert from 'node:assert/strict';
import { bundledIn } from '../../src/model/diff/bundled.js';
import { diffBoots } from '../../src/model/diff/diff.js';
import { digestOf } from '../../src/model/digest.js';
import { diffSummary, renderDiff } from '../../src/outputs/report/diff.js';
import { BASE_ROWS, bootOf, row } from '../history/observations.js';

const withRows = (rows, more) => bootOf([...BASE_ROWS, ...rows], more);
const diffOf = (before, after, more) => diffBoots(withRows(before), withRows(after, more));
const changesOf = ({ changes }) => changes.map((one) => `${one.change} ${one.name} ${one.delta_tokens}`);
const causesOf = ({ causes }) => causes.map((one) => `${one.kind} ${one.name} ${one.delta_tokens}`);
const skills = (names) => names.split(' ').map((name) => row('skill', name, 100));
const unattributed = (name, tokens) =>
  row('unattributed', name, tokens, { origin: '', hash: '', qwen_tokens: 0, estimated_tokens: 0 });

const UPGRADE = { client_version: '2.1.400' };

describe('a new name', () => {
  it('is one change for a tool with the same definition, or one that a release renamed', () => {
    const tool = (name, tokens, definition_hash) => row('tool', name, tokens, { definition_hash });
    const diff = diffOf(
      [tool('Sound', 90, 'd1'), tool('Task', 500, 'd2')],
      [tool('Plumb', 92, 'd1'), tool('Agent', 700, 'd3')],
      UPGRADE,
    );
    assert.deepEqual(changesOf(diff), ['renamed Agent 200', 'renamed Plumb 2']);
    assert.deepEqual(
      diff.changes.map(({ former_name }) => former_name),
      ['Task', 'Sound'],
    );
    assert.match(renderDiff(diff, 'table'), /renamed +tool +Task → Agent +500 +700/);
  });

  it("is not guessed among tools that are alike, or from another server's tool", () => {
    const tools = (...names) =>
      names.map((name) => row('mcp_tool', `mcp__${name}`, 50, { definition_hash: 'd' }));
    for (const diff of [diffOf(tools('a__x'), tools('a__y', 'a__z')), diffOf(tools('a__x'), tools('b__x'))]) {
      assert.deepEqual(new Set(diff.changes.map(({ change }) => change)), new Set(['added', 'removed']));
    }
  });

  it('is no change where only our own naming has moved on', () => {
    const pairs = [
      [row('mcp_tool', 'mcp__acme_docs__find', 200), { group: 'acme.docs' }],
      [
        row('mcp_instructions', 'acme_docs', 80, { group: 'acme_docs' }),
        { name: 'acme.docs', group: 'acme.docs' },
      ],
      [row('skill', 'front:build', 40), { plugin: 'core' }],
      [row('memory', 'Piers', 300, { group: '~/code/harbour/CLAUDE.md' }), { group: 'CLAUDE.md' }],
      [row('reminder', 'unrecognised text', 20), { category: 'environment', name: 'date' }],
      [row('memory', 'today', 25, { group: 'AGENTS.md' }), { category: 'environment', group: '' }],
      [row('reminder', 'unrecognised text', 60), { name: 'team' }],
    ];
    const diff = diffOf(
      pairs.map(([old]) => old),
      pairs.map(([old, key]) => ({ ...old, ...key })),
    );
    assert.deepEqual([diff.changes, diff.causes, diff.recount_tokens], [[], [], 0]);
  });

  it('does not hide a change that came with it', () => {
    const memory = (group, tokens) => [
      row('memory', 'Piers', 300, { group }),
      row('memory', 'Tests', tokens, { group }),
    ];
    const diff = diffOf(
      [...memory('~/code/harbour/CLAUDE.md', 100), row('mcp_tool', 'mcp__acme_docs__find', 200)],
      [...memory('CLAUDE.md', 400), row('mcp_tool', 'mcp__acme_docs__find', 260, { group: 'acme.docs' })],
    );
    assert.deepEqual(changesOf(diff), ['grown Tests 300', 'grown mcp__acme_docs__find 60']);
  });

  it('is a change to both files for a section that moved', () => {
    const section = (group) => [row('memory', 'Piers', 300, { group })];
    assert.deepEqual(causesOf(diffOf(section('CLAUDE.md'), section('.claude/rules/piers.md'))), [
      'memory_file CLAUDE.md -300',
      'memory_file .claude/rules/piers.md 300',
    ]);
  });
});

describe("the client's own", () => {
  const bundled = (names, release) =>
    bundledIn(skills(names), release)
      .map(({ name }) => name)
      .join(' ');

  it("skills are told from the user's in each order that releases have", () => {
    assert.equal(
      bundled('review mine kit:moor dataviz novel loop init', '2.1.353'),
      'dataviz novel loop init',
    );
    assert.equal(
      bundled('update-config loop schedule mine init review', '2.1.110'),
      'update-config loop schedule init review',
    );
    assert.equal(bundled('debug verify mine kit:moor simplify loop', '2.1.353').includes('mine'), false);
  });

  it("skill that a release puts first is the release's, and one that a flag adds is no user's", () => {
    const before = skills('mine kit:moor simplify loop');
    assert.deepEqual(causesOf(diffOf(before, skills('mine kit:moor novel simplify loop'), UPGRADE)), [
      'client_release 2.1.400 100',
    ]);
    assert.deepEqual(causesOf(diffOf(before, skills('mine kit:moor simplify loop schedule'))), [
      'settings  100',
    ]);
  });

  it("skill is not blamed for a second one of its name, which is the user's", () => {
    const before = skills('mine update-config simplify loop');
    const after = [row('skill', 'simplify', 60), ...before];
    assert.deepEqual(causesOf(diffOf(before, after)), ['skill simplify 60']);
    assert.deepEqual(causesOf(diffOf(after, before)), ['skill simplify -60']);
    assert.deepEqual(causesOf(diffOf(before, after, UPGRADE))[0], 'skill simplify 60');
  });

  it('tools and headings for MCP servers go with the servers, and not with settings or a release', () => {
    const server = (name) => row('deferred_tool', `mcp__${name}__find`, 100);
    const tools = [row('deferred_tool', 'ListMcpResourcesTool', 12), row('tool', 'ReadMcpResourceTool', 10)];
    const headings = [row('reminder', 'MCP instructions preamble', 20), row('reminder', 'reminder tags', 8)];
    const two = diffOf([], [server('tides'), server('buoys'), ...tools, ...headings]);
    assert.deepEqual(causesOf(two), ['mcp_server tides 100', 'mcp_server buoys 100', 'mcp_server  50']);
    assert.match(diffSummary(two), /the client's tools and headings for MCP servers \(\+50\)/);
    assert.deepEqual(causesOf(diffOf([], [server('tides'), ...tools, ...skills('a')])), [
      'mcp_server tides 122',
      'skill a 100',
    ]);
    assert.deepEqual(causesOf(diffOf([], [server('tides'), ...tools], UPGRADE))[0], 'mcp_server tides 122');
    assert.deepEqual(causesOf(diffOf([], headings)), ['mcp_server  28']);
    assert.deepEqual(causesOf(diffOf([], tools, UPGRADE)), ['client_release 2.1.400 22']);
  });

  it('heading of a list goes with what is in the list', () => {
    const added = [row('agent', 'pilot', 70), ...skills('a'), row('reminder', 'skill list preamble', 20)];
    assert.deepEqual(causesOf(diffOf([], added)), ['skill a 120', 'agent pilot 70']);
  });

  it('text has both the release and the model for its cause, when both changed', () => {
    const diff = diffOf([], [row('tool', 'Plan', 500)], { ...UPGRADE, profile: { model: 'claude-opus-5' } });
    assert.deepEqual(causesOf(diff), ['client_release 2.1.400 500', 'model claude-opus-5 0']);
    assert.match(diffSummary(diff), /: client release 2\.1\.400 with model claude-opus-5 \(\+500\)\.$/);
  });
});

describe("a skill's description", () => {
  const bare = (name) => row('skill', name, 4, { hash: digestOf(`- ${name}`) });

  it('that took the room of a removed skill is no change of its own skill', () => {
    const diff = diffOf([row('skill', 'berths', 100), bare('draught')], skills('draught'));
    assert.deepEqual(causesOf(diff), ['skill berths -4']);
    assert.ok(diff.changes.every(({ name }) => name !== 'draught'));
    assert.equal(diff.recount_tokens, 0);
  });

  it('that several new skills displaced is shared among them', () => {
    const diff = diffOf(skills('a b'), [bare('a'), bare('b'), ...skills('c d')]);
    assert.deepEqual(causesOf(diff), ['skill c 4', 'skill d 4']);
  });

  it('that changed places with another is no change at all', () => {
    assert.deepEqual(diffOf([...skills('a'), bare('b')], [bare('a'), ...skills('b')]).changes, []);
  });

  it("that a release stopped or began cutting is the release's", () => {
    const at = (client_version, long, short) =>
      withRows([row('skill', 'long', long), row('skill', 'short', short), ...skills('same')], {
        client_version,
      });
    const cut = at('2.1.101', 120, 30);
    assert.deepEqual(causesOf(diffBoots(cut, at('2.1.112', 300, 50))), [
      'client_release 2.1.112 180',
      'skill short 20',
    ]);
    assert.deepEqual(causesOf(diffBoots(at('2.1.80', 300, 30), cut)), ['client_release 2.1.101 -180']);
    assert.equal(causesOf(diffBoots(cut, at('2.1.104', 140, 30)))[0], 'skill long 20');
    assert.equal(causesOf(diffBoots(cut, at('2.1.112', 60, 30)))[0], 'skill long -60');
  });

  it('that the user hid is a cut', () => {
    assert.deepEqual(causesOf(diffOf(skills('a b'), [bare('a'), ...skills('b')])), ['skill a -96']);
  });
});

describe('a total that moves with no change in the text', () => {
  it("is on the server's side when the same model bills far more, or far less", () => {
    const [usual, high] = [withRows([]), withRows([unattributed('remainder', 1500)])];
    const diff = diffBoots(usual, high);
    assert.deepEqual([causesOf(diff), diff.recount_tokens], [['server_side  1500'], 0]);
    assert.match(diffSummary(diff), /growth on the server's side \(\+1,500\)/);
    assert.equal(diffBoots(high, usual).delta_tokens, -1500);
    assert.equal(diffOf([], [], { scale: 1.9 }).delta_tokens, 9000);
  });

  it('is a recount under another model or source, or beside an estimate', () => {
    const high = [unattributed('remainder', 9000)];
    assert.equal(diffOf([], high, { profile: { model: 'claude-opus-5' } }).delta_tokens, 0);
    assert.equal(diffOf([], high, { source: 'transcript' }).delta_tokens, 0);
    assert.equal(diffBoots(withRows([], { scale: null }), withRows(high)).delta_tokens, 0);
  });

  it("is no growth when a long prompt's estimate may account for it", () => {
    const long = [row('conversation', 'prompt', 12_000), unattributed('remainder', 1500)];
    assert.deepEqual(diffOf([], long).changes, []);
  });

  it('is growth in what was not recorded, between two partial boots', () => {
    const partial = (tokens) =>
      bootOf([...skills('a'), unattributed('not recorded', tokens)], { fidelity: 'partial' });
    assert.deepEqual(causesOf(diffBoots(partial(10_000), partial(13_000))), ['not_recorded  3000']);
    assert.deepEqual(diffBoots(partial(10_000), partial(10_040)).changes, []);
  });

  it('is always "cannot tell what" with a partial boot, under a headline that agrees with the sizes', () => {
    const partial = (names, tokens, more) =>
      bootOf([...skills(names), unattributed('not recorded', tokens)], { fidelity: 'partial', ...more });
    const screenOf = (after) => renderDiff(diffBoots(partial('a', 10_000), after), 'table');
    const small = diffBoots(partial('a', 10_000), partial('a b', 9850));
    assert.deepEqual([causesOf(small), small.recount_tokens], [['not_recorded  -150', 'skill b 100'], 0]);
    assert.match(
      screenOf(partial('a b', 9850)),
      /shrank by 50 tokens[^]*cannot tell what, maybe an error of counting +-150/,
    );
    assert.match(
      screenOf(partial('a', 10_040)),
      /No change shows[^]*Cannot tell what: \+40 tokens from an error of counting or/,
    );
    assert.match(
      screenOf(partial('a b', 7000, { tokenizer: 'claude-4.6' })),
      /went from 10,100 to 7,200 tokens[^]*Cannot tell what: -3,000 tokens from the tokenizer of \S+ or/,
    );
  });
});

describe('a server whose name is spelt in two ways', () => {
  it('has changed, and was not added, when its instructions come', () => {
    const named = { group: 'acme.io Docs' };
    const diff = diffOf(
      [row('deferred_tool', 'mcp__acme_io_Docs__authenticate', 20)],
      [
        row('deferred_tool', 'mcp__acme_io_Docs__find', 30, named),
        row('mcp_instructions', 'acme.io Docs', 200, named),
      ],
    );
    assert.deepEqual(diff.causes, [
      { kind: 'mcp_server', name: 'acme.io Docs', change: 'changed', delta_tokens: 210 },
    ]);
  });

  it('is shown in one way, if it is a connector of claude.ai', () => {
    const tools = ['high', 'low'].map((name) =>
      row('deferred_tool', `mcp__claude_ai_Tide_Tables__${name}`, 20),
    );
    assert.match(
      renderDiff(diffOf([], tools), 'table'),
      /mcp_server +claude\.ai Tide Tables .* MCP server claude\.ai Tide Tables$/m,
    );
  });
});

describe('what one boot could not show', () => {
  it("includes the skills, where a partial boot lacks even the client's own", () => {
    const partial = (rows) =>
      bootOf([...rows, unattributed('not recorded', 20_000)], { fidelity: 'partial' });
    assert.deepEqual(diffBoots(partial([]), partial(skills('a update-config'))).changes, []);
    assert.deepEqual(changesOf(diffBoots(partial([]), partial(skills('a')))), ['added a 100']);
  });

  it('does not include a hook that its release would have recorded, nor the agents of a new plugin', () => {
    const partial = (client_version, rows) =>
      bootOf([...skills('a'), ...rows, unattributed('not recorded', 20_000)], {
        fidelity: 'partial',
        client_version,
      });
    const hooked = partial('2.1.138', [row('hook', 'SessionStart', 2000)]);
    assert.deepEqual(causesOf(diffBoots(hooked, partial('2.1.140', []))), ['hook SessionStart -2000']);
    assert.deepEqual(causesOf(diffBoots(partial('2.1.95', []), hooked)), ['not_recorded  2000']);
    const plugin = [...skills('kit:moor'), row('agent', 'kit:pilot', 5000), row('agent', 'mate', 3000)];
    assert.deepEqual(causesOf(diffBoots(partial('2.1.140', []), partial('2.1.178', plugin))), [
      'plugin kit 5100',
      'not_recorded  3000',
    ]);
  });

  it('includes a server that a boot waits for without naming it', () => {
    const [whole, waiting] = [
      [row('mcp_tool', 'mcp__tides__high', 300)],
      [row('tool', 'WaitForMcpServers', 240)],
    ];
    assert.deepEqual([diffOf(whole, waiting).changes, diffOf(waiting, whole).changes], [[], []]);
  });

  it('is never growth, while what both show still is', () => {
    const partial = bootOf([...skills('a'), unattributed('not recorded', 9000)], { fidelity: 'partial' });
    const rest = [row('agent', 'pilot', 70), row('reminder', 'skill list preamble', 20)];
    assert.deepEqual(changesOf(diffBoots(partial, withRows([...skills('a b'), ...rest]))), ['added b 100']);
    assert.deepEqual(changesOf(diffBoots(withRows([...skills('a'), ...rest]), partial)), []);
    assert.deepEqual(changesOf(diffBoots(withRows([], { fidelity: 'rebuilt' }), withRows(rest))), [
      'added pilot 70',
    ]);
  });

  it("includes the client's words about a server that joined the boot late", () => {
    const tool = row('deferred_tool', 'mcp__tides__high', 15);
    const late = [{ ...tool, origin: '' }, row('reminder', 'MCP server status', 115)];
    assert.deepEqual(diffOf([tool, row('reminder', 'MCP instructions preamble', 28)], late).changes, []);
  });

  it('includes a server that is still connecting', () => {
    const server = [row('mcp_tool', 'mcp__acme_docs__find', 900), row('tool', 'ListMcpResourcesTool', 70)];
    const [whole, early] = [
      withRows(server),
      withRows([row('reminder', 'connecting', 30)], { pending_servers: ['acme.docs'] }),
    ];
    assert.deepEqual([diffBoots(whole, early).changes, diffBoots(early, whole).changes], [[], []]);
    assert.match(renderDiff(diffBoots(whole, early), 'table'), /not compared: acme\.docs/);
  });
});

describe('the report of a diff', () => {
  it('does not call a server removed that lost only some tools', () => {
    const tools = ['high', 'low', 'slack'].map((name) => row('mcp_tool', `mcp__tides__${name}`, 100));
    assert.match(
      renderDiff(diffOf(tools, tools.slice(2)), 'table'),
      /^changed +mcp_server +tides +– +– +-200/m,
    );
  });

  it('takes plan mode for the environment, whatever else changed', () => {
    const diff = diffOf([], [row('reminder', 'plan mode', 1300)], { profile: { model: 'claude-opus-5' } });
    assert.deepEqual(causesOf(diff), ['environment  1300', 'model claude-opus-5 0']);
  });

  it("has a server's tools under it", () => {
    const added = [
      row('mcp_tool', 'mcp__tides__high', 300),
      ...skills('a'),
      row('skill', 'b', 350),
      row('mcp_tool', 'mcp__tides__low', 80),
    ];
    const table = renderDiff(diffOf([], added), 'table').trim().split('\n').slice(-5);
    assert.deepEqual(
      table.map((line) => line.replace(/ +/g, ' ')),
      [
        'added mcp_server tides 0 380 +380 MCP server tides',
        'added mcp_tool ↳ mcp__tides__high 0 300 +300',
        'added mcp_tool ↳ mcp__tides__low 0 80 +80',
        'added skill b 0 350 +350 skill b',
        'added skill a 0 100 +100 skill a',
      ],
    );
  });
});
