import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { digestOf } from '../../../src/model/digest.js';
import { findUnused } from '../../../src/history/queries/unused.js';
import { BASE_ROWS, bootOf, cents, openStore, row, turnOf } from '../observations.js';

const plot = row('mcp_tool', 'mcp__charts__plot', 1500);
const mooring = row('skill', 'kit:mooring', 200);
const pilot = row('agent', 'pilot', 100);
const ROWS = [
  ...BASE_ROWS,
  plot,
  row('mcp_tool', 'mcp__charts__export', 400),
  row('mcp_instructions', 'charts', 100, { group: 'charts' }),
  row('deferred_tool', 'WebFetch', 10),
  mooring,
  row('deferred_tool', 'mcp__plugin_kit_notes__add', 400, { plugin: 'kit' }),
  pilot,
];

function unusedAfter(events, filter = {}) {
  const { record, history } = openStore();
  record(...events);
  return findUnused(history, filter);
}

const session = (boot, calls = []) => [boot, turnOf(boot, { calls })];
const namesOf = (findings) => findings.map(({ kind, name }) => `${kind} ${name}`);

describe('unused', () => {
  it('ranks what was never called by what every turn paid for it', () => {
    const [first, second] = [bootOf(ROWS), bootOf(ROWS)];
    const findings = unusedAfter([...session(first), turnOf(first), ...session(second)]);
    // Three turns, read from the cache at $0.50 a million.
    assert.deepEqual(
      findings.map(({ name, tokens, cost_usd, sessions, turn_off }) => [
        name,
        tokens,
        cents(cost_usd),
        sessions,
        turn_off,
      ]),
      [
        ['charts', 2000, 0.3, 2, 'disable it in /mcp, or: claude mcp remove charts'],
        ['kit', 600, 0.09, 2, 'claude plugin disable kit'],
        ['pilot', 100, 0.015, 2, 'in .claude/settings.local.json, add "Agent(pilot)" to permissions.deny'],
      ],
    );
    assert.deepEqual(findings[1].members, ['kit:mooring', 'plugin_kit_notes']);
  });

  it('spares a server for one tool, and lists the rest of a plugin that is in use', () => {
    assert.deepEqual(namesOf(unusedAfter(session(bootOf(ROWS), [plot, mooring, pilot]))), [
      'mcp_server plugin_kit_notes',
    ]);
  });

  it("counts a subagent's boot as a call, its calls as its project's, and its session once", () => {
    const main = bootOf(ROWS);
    const same = { session_id: main.session_id };
    const findings = unusedAfter([
      main,
      bootOf(ROWS, same),
      ...session(bootOf(ROWS, { ...same, profile: { agent: 'pilot' } }), [plot]),
    ]);
    assert.deepEqual(
      findings.map(({ name, sessions }) => [name, sessions]),
      [['kit', 1]],
    );
  });

  it('judges a project by its own calls when it is asked for', () => {
    const events = [
      ...session(bootOf(ROWS), [plot]),
      ...session(bootOf(ROWS, { profile: { project: 'other' } })),
    ];
    assert.ok(!namesOf(unusedAfter(events)).includes('mcp_server charts'));
    assert.ok(namesOf(unusedAfter(events, { project: 'other' })).includes('mcp_server charts'));
  });

  it('books a turn to its own boot, whether that is stored before it, after it or by an earlier process', () => {
    const [plain, loaded, later] = [bootOf(), bootOf([...BASE_ROWS, plot]), bootOf([...BASE_ROWS, pilot])];
    const findings = unusedAfter([
      plain,
      turnOf(loaded),
      loaded,
      later,
      turnOf(loaded),
      turnOf(loaded, { bootId: null }),
    ]);
    assert.deepEqual(
      findings.map(({ name, cost_usd, still_loaded }) => [name, cents(cost_usd), still_loaded]),
      [
        ['charts', 0.225, false],
        ['pilot', 0, true],
      ],
    );
  });

  it("goes by the main agent's latest boot for what is still loaded", () => {
    const subagent = bootOf([...BASE_ROWS, plot], { profile: { agent: 'pilot' } });
    const [finding] = unusedAfter([bootOf([...BASE_ROWS, plot]), subagent, bootOf()]);
    assert.equal(finding.still_loaded, false);
  });

  it('ranks by size, and shows no cost, under an unpriced model', () => {
    const findings = unusedAfter(session(bootOf(ROWS, { profile: { model: 'claude-next' } })));
    assert.deepEqual(
      findings.map(({ name, cost_usd }) => [name, cost_usd]),
      [
        ['charts', null],
        ['kit', null],
        ['pilot', null],
      ],
    );
  });

  it('puts no odd name into a command that people will paste', () => {
    const [finding] = unusedAfter([bootOf([row('skill', 'my kit; echo:one', 10)])]);
    assert.equal(finding.turn_off, 'disable it in /plugin');
  });

  it('lists built-in tools at the price of any token of the boot, but no core tool or agent', () => {
    const rows = [
      ...ROWS,
      row('tool', 'ScheduleWakeup', 1700),
      row('tool', 'Skill', 600),
      row('agent', 'Plan', 90),
    ];
    const findings = unusedAfter(session(bootOf(rows), [plot, mooring, pilot]));
    assert.deepEqual(namesOf(findings), ['tool ScheduleWakeup', 'mcp_server plugin_kit_notes']);
    assert.deepEqual(
      [cents(findings[0].cost_usd), findings[0].turn_off],
      [0.085, 'in .claude/settings.local.json, add "ScheduleWakeup" to permissions.deny'],
    );
  });

  it('spares the tools that a used skill or tool of the client needs', () => {
    const [loop, enter] = [row('skill', 'loop', 90), row('tool', 'EnterWorktree', 400)];
    const rows = [loop, enter, row('tool', 'ScheduleWakeup', 1700), row('tool', 'ExitWorktree', 300)];
    assert.deepEqual(unusedAfter(session(bootOf(rows), [loop, enter])), []);
  });

  it('never advises hiding the skill whose text would move into the Workflow tool', () => {
    const workflow = row('tool', 'Workflow', 2000);
    const rows = [workflow, row('skill', 'workflow-authoring', 78)];
    assert.deepEqual(unusedAfter(session(bootOf(rows), [workflow])), []);
    assert.deepEqual(
      unusedAfter(session(bootOf(rows))).map(({ name, tokens, turn_off }) => [name, tokens, turn_off]),
      [['Workflow', 2078, 'in .claude/settings.local.json, set "disableWorkflows": true']],
    );
  });

  it('promises nothing for hiding a skill of a full listing', () => {
    const bare = ['a', 'b', 'c'].map((name) => row('skill', name, 3, { hash: digestOf(`- ${name}`) }));
    const [finding] = unusedAfter(session(bootOf([row('skill', 'logbook', 200), ...bare])));
    assert.deepEqual([finding.name, finding.saves], ['logbook', false]);
    assert.doesNotMatch(finding.turn_off, /skillOverrides/);
  });

  for (const name of ['acme.docs', 'my 潮汐', `it's "ours"`, '$(touch x) `y` \\ !', '--scope']) {
    it(`gives the shell the server name ${name} as it is`, () => {
      const [{ turn_off }] = unusedAfter([bootOf([row('mcp_instructions', name, 10, { group: name })])]);
      const command = turn_off.slice(turn_off.indexOf('claude mcp remove'));
      const words = execFileSync('sh', ['-c', `claude() { printf '%s\\n' "$@"; }; ${command}`], {
        encoding: 'utf8',
      });
      assert.deepEqual(words.trimEnd().split('\n'), [
        'mcp',
        'remove',
        ...(name[0] === '-' ? ['--'] : []),
        name,
      ]);
    });
  }

  it('gives a deny rule for a server whose configured name is not known', () => {
    const [{ turn_off }] = unusedAfter([bootOf([row('mcp_tool', 'mcp__acme_docs__find', 10)])]);
    assert.match(turn_off, /add "mcp__acme_docs" to permissions\.deny$/);
  });
});
