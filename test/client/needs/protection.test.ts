import assert from 'node:assert/strict';
import { join } from 'node:path';
import { dependenciesOf, uncalledPartOf } from '../../../src/client/plugins.js';
import { scratch } from '../../support/scratch.js';
import { doubtful, placeIn, protectionsOf, staying } from './harbour.js';

const LOGBOOK = 'harbour/.claude/skills/logbook/SKILL.md';

describe('what a trim must leave', () => {
  it('follows a used skill to its agent, and that to its skills and tools', () => {
    const files = {
      [LOGBOOK]: '---\ncontext: fork\nagent: pilot\n---\nWrite.',
      '.claude/agents/any-name.md': '---\nname: pilot\ntools:\n  - Monitor\nskills: mooring\n---\nGuide.',
      'kit/skills/mooring/SKILL.md': 'See more.md.',
      'kit/skills/mooring/more.md': 'Call mcp__charts__plot first.',
    };
    assert.deepEqual(staying({ files, called: ['skill logbook'] }), [
      'Monitor',
      'charts',
      'kit',
      'kit:mooring',
      'logbook',
      'mcp__charts__plot',
      'pilot',
    ]);
    assert.deepEqual(staying({ files }), []);
  });

  it('tells a name from a word of prose', () => {
    const inSkill = (text) => staying({ files: { [LOGBOOK]: text }, called: ['skill logbook'] });
    assert.deepEqual(inSkill('## Workflow\nMonitor the radio, and run in a loop.'), ['logbook']);
    assert.deepEqual(inSkill('Use the Workflow tool, then /run. Ask the deck-hand and the `radio` server.'), [
      'Workflow',
      'deck-hand',
      'logbook',
      'mcp__radio__call',
      'radio',
      'run',
    ]);
  });

  it("knows what the client's own skills call", () => {
    assert.deepEqual(staying({ called: ['skill loop'] }), ['Monitor', 'ScheduleWakeup', 'loop']);
  });

  it('keeps the server that a hook calls', () => {
    const hooks = { Stop: [{ hooks: [{ type: 'mcp_tool', server: 'radio', tool: 'call' }] }] };
    assert.deepEqual(staying({ files: { '.claude/settings.json': { hooks } } }), [
      'mcp__radio__call',
      'radio',
    ]);
  });

  it('keeps what a command names that only the user can start, called or not', () => {
    const command = '---\r\ndisable-model-invocation: true\r\nagent: pilot\r\n---\r\nThen /logbook.';
    assert.deepEqual(staying({ files: { 'harbour/.claude/commands/sail.md': command } }), [
      'logbook',
      'pilot',
    ]);

    const files = { 'kit/commands/sail.md': command };
    assert.deepEqual([staying({ files }), doubtful({ files })], [[], ['kit', 'logbook', 'pilot']]);
    assert.deepEqual(staying({ files, called: ['skill kit:sail'] }), ['kit', 'logbook', 'pilot']);
  });

  it('doubts the agent of an uncalled skill, which can still be typed, but not the skills that it names', () => {
    const files = { [LOGBOOK]: 'This is /logbook. Ask the deck-hand, and see /run.' };
    assert.deepEqual([staying({ files }), doubtful({ files })], [[], ['deck-hand']]);
  });

  it("keeps what the client's own commands rely on, and the editor's server", () => {
    const more = [
      ['agent', 'statusline-setup'],
      ['tool', 'CronCreate'],
      ['tool', 'CronDelete'],
      ['mcp_tool', 'mcp__ide__executeCode'],
    ];
    assert.deepEqual(staying({ more }), ['CronCreate', 'CronDelete', 'ide', 'statusline-setup']);
  });

  it('says why, also for the server of a tool and the parts of a server', () => {
    const reasons = protectionsOf({
      files: { 'harbour/CLAUDE.md': 'Call mcp__charts__plot, or the radio server.' },
    });
    assert.deepEqual(Object.fromEntries([...reasons].map(([name, { why }]) => [name, why])), {
      charts: 'it has the MCP tool mcp__charts__plot (CLAUDE.md names it)',
      mcp__charts__plot: 'CLAUDE.md names it',
      radio: 'CLAUDE.md names it',
      mcp__radio__call: 'it is part of the MCP server radio (CLAUDE.md names it)',
    });
  });

  it("passes the history's doubt on as a doubt, and lets a need overrule it", () => {
    const files = { 'kit/agents/rigger.md': 'Call mcp__radio__call.' };
    const facts = { files, more: [['agent', 'kit:rigger']], doubts: new Map([['agent kit:rigger', 'why']]) };
    assert.deepEqual(doubtful(facts), ['kit', 'kit:rigger', 'mcp__radio__call', 'radio']);
    assert.deepEqual(doubtful({ ...facts, args: ['--agent', 'kit:rigger'] }), []);
  });

  it('keeps all parts of a --keep name, in any of its spellings', () => {
    assert.deepEqual(staying({ keep: ['kit@market', 'mcp__radio', 'Agent(pilot)', '/run'] }), [
      'kit',
      'kit:fenders',
      'kit:mooring',
      'mcp__radio__call',
      'pilot',
      'radio',
      'run',
    ]);
  });

  it('finds the plugins that a plugin depends on, in each spelling', () => {
    const dependencies = ['base', 'ropes@market', { name: 'charts', version: '1' }];
    const home = scratch({ 'kit/.claude-plugin/plugin.json': JSON.stringify({ dependencies }) });
    const plugin = { name: 'kit', id: 'kit@market', path: join(home, 'kit') };
    assert.deepEqual(dependenciesOf(plugin, placeIn(home)), ['base', 'ropes', 'charts']);
  });

  it("finds a plugin's hooks in its folder, its manifest or its marketplace", () => {
    const partIn = (files) => {
      const home = scratch(files);
      return uncalledPartOf({ name: 'kit', id: 'kit@market', path: join(home, 'kit') }, placeIn(home));
    };
    const market = scratch({ '.claude-plugin/marketplace.json': '{"plugins":[{"name":"kit","hooks":{}}]}' });
    assert.deepEqual(
      [
        { 'kit/hooks/hooks.json': '{}' },
        { 'kit/.claude-plugin/plugin.json': '{"hooks":"./h.json"}' },
        {
          '.claude/plugins/known_marketplaces.json': JSON.stringify({ market: { installLocation: market } }),
        },
        { 'kit/.claude-plugin/plugin.json': '{"name":"kit"}' },
      ].map(partIn),
      ['hooks', 'hooks', 'hooks', undefined],
    );
  });
});
