import assert from 'node:assert/strict';
import { join } from 'node:path';
import { findProtections } from '../../../src/client/needs/protection.js';
import { definitionReader } from '../../../src/client/definitions.js';
import { dependenciesOf, uncalledPartOf } from '../../../src/client/plugins.js';
import { extensionKey, extensionsOf } from '../../../src/model/extension.js';
import { row } from '../../history/observations.js';
import { scratch } from '../../support/scratch.js';

const COMPONENTS = [
  ...['Bash', 'Workflow', 'ScheduleWakeup', 'Monitor'].map((name) => row('tool', name, 100)),
  ...['charts__plot', 'charts__export', 'radio__call'].map((name) => row('mcp_tool', `mcp__${name}`, 100)),
  ...['logbook', 'loop', 'run', 'kit:mooring', 'kit:fenders'].map((name) => row('skill', name, 100)),
  ...['pilot', 'deck-hand'].map((name) => row('agent', name, 100)),
];

const placeIn = (home) => ({ env: { HOME: home }, cwd: join(home, 'harbour'), managedDir: home });

/** The names that must stay, less Bash. `files` are in a home with the project `harbour` and the plugin `kit`. */
function staying({ files = {}, called = [], keep = [], hookText = '' }) {
  const home = scratch(files);
  const inventory = { servers: [], plugins: [{ name: 'kit', path: join(home, 'kit') }] };
  const definitionsOf = definitionReader(placeIn(home), inventory);
  const whyProtected = findProtections({
    components: COMPONENTS,
    called: new Set(called),
    keep,
    needs: { hookText, definitionsOf, plugins: new Map() },
  });
  const all = new Map(COMPONENTS.flatMap(extensionsOf).map((one) => [extensionKey(one), one]));
  const [core, ...others] = [...all.values()].filter(whyProtected).map(({ name }) => name);
  assert.equal(core, 'Bash');
  return others.sort();
}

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
    const hookText = JSON.stringify({ type: 'mcp_tool', server: 'radio', tool: 'call' });
    assert.deepEqual(staying({ hookText }), ['mcp__radio__call', 'radio']);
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
