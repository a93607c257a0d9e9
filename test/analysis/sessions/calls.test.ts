import assert from 'node:assert/strict';
import { startObserver } from '../../support/observer.js';
import { bootRequest, nextTurn, prose, textBlock } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';

const usesIn = ({ calls }) =>
  calls.map(({ category, name, group }) => (group ? `server ${group}` : `${category} ${name}`));
const typed = (name) => `<command-message>${name}</command-message>\n<command-name>/${name}</command-name>`;

describe('what counts as use', () => {
  let observer;
  beforeEach(async () => (observer = await startObserver()));
  const uses = (record, ...calls) => usesIn(observer.exchange(record, { calls }));

  it("includes a server's prompt", () => {
    const record = bootRequest({
      prompt: typed('mcp__tides_eu__brief'),
      instructions: { 'tides.eu': 'In metres.' },
      deferred: ['mcp__tides_eu__high'],
    });
    assert.deepEqual(uses(record), ['server tides.eu']);
  });

  it("includes a server's resource, once the client has attached it", () => {
    const ask = (...texts) => uses(bootRequest({ prompt: texts.map(textBlock) }));
    assert.deepEqual(ask('See @charts:map://dover', 'Full contents of resource:\nShoals.'), [
      'server charts',
    ]);
    assert.deepEqual(ask('<mcp-resource server="radio" uri="log://1">Calm.</mcp-resource>'), [
      'server radio',
    ]);
    assert.deepEqual(ask('Mail @charts:team about it.'), []);
  });

  it('is read from the first hundred commands of a turn', () => {
    const after = (others) => [...Array(others).fill(typed('logbook')), typed('mcp__charts__brief')];
    const hasServer = (others) =>
      uses(bootRequest({ prompt: after(others).map(textBlock) })).includes('server charts');
    assert.deepEqual([hasServer(99), hasServer(100)], [true, false]);
  });

  it('includes a forked skill, once even if the model called it', () => {
    const prompt = 'Base directory for this skill: /home/dev/.claude/skills/logbook\n\nWrite it up.';
    const fork = (id) => bootRequest({ session: 's', prompt, headers: { 'x-claude-code-agent-id': id } });
    assert.deepEqual(uses(fork('typed')), ['skill logbook']);
    uses(bootRequest({ session: 's' }), ['Skill', { skill: 'logbook' }]);
    assert.deepEqual(uses(fork('called')), []);
  });

  it('includes the agent of --agent, by its file on this machine or by a transcript', () => {
    const cwd = scratch({ '.claude/agents/pilot.md': `---\nname: pilot\n---\n${prose(30)}\n` });
    const record = bootRequest({ cwd, system: prose(30) });
    assert.deepEqual(uses({ ...record, isLocal: true }), ['agent pilot']);
    assert.deepEqual(uses({ ...bootRequest(), mainAgent: 'pilot' }), ['agent pilot']);
    assert.deepEqual([uses(record), uses({ ...bootRequest({ cwd }), isLocal: true })], [[], []]);
  });

  it("includes a plugin's agent under --agent, also where the boot lists no agents", () => {
    const installPath = scratch({ 'agents/any-name.md': `---\nname: rigger\n---\n${prose(30)}\n` });
    const installed = JSON.stringify({ plugins: { 'dock-kit@market': [{ installPath }] } });
    const home = scratch({ '.claude/plugins/installed_plugins.json': installed });
    const record = bootRequest({
      cwd: home,
      system: prose(30),
      agents: {},
      memory: { '.claude/CLAUDE.md': 'Be brief.' },
    });
    record.request = JSON.parse(
      JSON.stringify(record.request).replace(/project instructions[^)]*/, 'global instructions'),
    );
    assert.deepEqual(uses({ ...record, isLocal: true }), ['agent dock-kit:rigger']);
  });

  it("takes a listed name in the boot's spelling, spaces included", () => {
    const record = bootRequest({ agents: { 'Code Reviewer': 'Reads.' }, skills: { 航海日志: 'Writes.' } });
    const calls = [
      ['Agent', { subagent_type: 'code-reviewer' }],
      ['Skill', { skill: '航海日志' }],
    ];
    assert.deepEqual(uses(record, ...calls), [
      'tool Agent',
      'agent Code Reviewer',
      'tool Skill',
      'skill 航海日志',
    ]);
  });

  for (const text of [
    'Review the payroll of Dover',
    'payroll review',
    '请检查工资单',
    `sk-ant-api03-${'aB3'.repeat(20)}`,
  ]) {
    it(`never keeps "${text.slice(0, 20)}" as a name`, () => {
      const first = bootRequest({ session: 's' });
      const calls = [
        ['Agent', { subagent_type: text, prompt: 'Go.' }],
        ['Skill', { skill: text }],
        ['ReadMcpResourceTool', { server: text }],
        [text, {}],
      ];
      assert.deepEqual(uses(first, ...calls), ['tool Agent', 'tool Skill', 'tool ReadMcpResourceTool']);
      assert.deepEqual(uses(nextTurn(first, typed(text))), []);
      const child = bootRequest({ session: 's', prompt: 'Go.', headers: { 'x-claude-code-agent-id': 'a' } });
      assert.equal(observer.exchange(child).profile.agent, 'subagent');
    });
  }

  it("includes other clients' ways to load a skill or start an agent", () => {
    const calls = [
      ['skill', { name: 'logbook' }],
      ['task', { subagent_type: 'pilot' }],
      ['read', { path: '/home/dev/.pi/skills/logbook/SKILL.md' }],
      ['read', { path: '/home/dev/payroll/SKILL.md' }],
    ];
    const named = uses(bootRequest(), ...calls).filter((use) => !use.startsWith('tool '));
    assert.deepEqual(named, ['skill logbook', 'agent pilot', 'skill logbook']);
  });

  it('does not include an agent that the boot does not list', () => {
    assert.deepEqual(uses(bootRequest(), ['Agent', { subagent_type: 'check-the-payroll' }]), ['tool Agent']);
  });
});
