import assert from 'node:assert/strict';
import { join } from 'node:path';
import { readNeeds } from '../../../src/client/needs/needs.js';
import { row } from '../../history/observations.js';
import { scratch } from '../../support/scratch.js';
import { doubtful, placeIn, staying } from './harbour.js';

const ASK = 'Ask the deck-hand first.';
const SETTINGS = 'harbour/.claude/settings.json';
const RADIO = ['mcp__radio__call', 'radio'];
const CHARTS = ['charts', 'mcp__charts__export', 'mcp__charts__plot'];
const KIT = ['kit', 'kit:fenders', 'kit:mooring'];

const hookOn = (event, matcher, hook = { type: 'command', command: 'true' }) => ({
  hooks: { [event]: [{ matcher, hooks: [hook] }] },
});

/** One test for each key of a table, whose value is the names that must stay. */
function each(factsOf, table) {
  for (const [text, names] of Object.entries(table)) {
    it(text, () => assert.deepEqual(staying(factsOf(text)), names));
  }
}

describe('what the files of a project name', () => {
  describe('instructions in', () => {
    for (const path of [
      'harbour/CLAUDE.md',
      'harbour/CLAUDE.local.md',
      'harbour/AGENTS.md',
      'harbour/.claude/CLAUDE.md',
      'harbour/apps/web/CLAUDE.md',
      'harbour/apps/web/.claude/rules/style.md',
      'harbour/.claude/rules/api/routes.md',
      'CLAUDE.md',
      '.claude/CLAUDE.md',
      '.claude/rules/habits.md',
      '.claude/scheduled-tasks/nightly/SKILL.md',
      'managed/CLAUDE.md',
    ]) {
      it(path, () => assert.deepEqual(staying({ files: { [path]: ASK } }), ['deck-hand']));
    }

    it('files that import each other', () => {
      const files = {
        'harbour/CLAUDE.md': 'See @docs/the\\ piers.md.',
        'harbour/docs/the piers.md': '@../CLAUDE.md and @~/habits.txt',
        'habits.txt': ASK,
      };
      assert.deepEqual(staying({ files }), ['deck-hand']);
    });

    it("Claude's own notes", () => {
      const files = { [SETTINGS]: { autoMemoryDirectory: '~/notes' }, 'notes/crew.md': ASK };
      assert.deepEqual(staying({ files }), ['deck-hand']);
    });

    it('the output style that is chosen, and no other', () => {
      const files = {
        [SETTINGS]: { outputStyle: 'Salty' },
        '.claude/output-styles/one.md': `---\nname: Salty\n---\n${ASK}`,
        '.claude/output-styles/two.md': 'Use /logbook.',
      };
      assert.deepEqual(staying({ files }), ['deck-hand']);
    });

    it('scheduled prompts', () => {
      const tasks = [{ cron: '*/20 * * * *', prompt: '/logbook today' }];
      assert.deepEqual(staying({ files: { 'harbour/.claude/scheduled_tasks.json': { tasks } } }), [
        'logbook',
      ]);
      assert.deepEqual(staying({ files: { '.claude/loop.md': ASK } }), [
        'Monitor',
        'ScheduleWakeup',
        'deck-hand',
        'loop',
      ]);
    });

    it('no file that the client does not load', () => {
      const files = {
        'harbour/README.md': ASK,
        'harbour/node_modules/rope/CLAUDE.md': ASK,
        'other/CLAUDE.md': ASK,
      };
      assert.deepEqual(staying({ files }), []);
    });
  });

  describe('a sentence of instructions:', () => {
    const factsOf = (text) => ({ files: { 'harbour/CLAUDE.md': text } });
    each(factsOf, {
      'Use `logbook`, the Pilot agent, and the pilot agent.': ['logbook', 'pilot'],
      'Only mcp__charts__ex* may write.': ['charts', 'mcp__charts__export'],
      'Start /loop 20m /logbook.': ['Monitor', 'ScheduleWakeup', 'logbook', 'loop'],
      'Plan with /kit:mooring.': ['kit', 'kit:mooring'],
      'Use the kit plugin.': KIT,
      'The socket is in /run/harbour.': [],
    });

    for (const [text, names] of Object.entries({
      'Always update the Logbook, and have a deck hand look.': ['deck-hand', 'logbook'],
      'Use Workflow for a large change.': ['Workflow'],
      'Call plot before you answer.': ['charts', 'mcp__charts__plot'],
      '## Git Workflow\nMonitor the plot, run commands in a loop, and export it.': [],
    })) {
      it(`doubts ${names.length} things for: ${text}`, () => {
        assert.deepEqual([staying(factsOf(text)), doubtful(factsOf(text))], [[], names]);
      });
    }
  });

  it("does not take a word for the last part of a command's name", () => {
    const files = {
      'harbour/CLAUDE.md': 'Update the docs.',
      'harbour/.claude/commands/db/update.md': 'Use /logbook.',
    };
    assert.deepEqual(doubtful({ files }), []);
  });

  for (const list of ['allow', 'ask']) {
    describe(`the ${list} rule`, () => {
      each((rule) => ({ files: { [SETTINGS]: { permissions: { [list]: [rule] } } } }), {
        'Monitor(tail *)': ['Monitor'],
        mcp__charts: CHARTS,
        'mcp__charts__*': CHARTS,
        'mcp__charts__pl*': ['charts', 'mcp__charts__plot'],
        'Skill(logbook *)': ['logbook'],
        'Skill(logbook:*)': ['logbook'],
        'Skill(kit:*)': KIT,
        'Agent(pilot)': ['pilot'],
        Skill: [],
        'Agent(*)': [],
        'mcp__*': [],
        'Bash(npm run *)': [],
      });
    });
  }

  describe('the matcher', () => {
    each((matcher) => ({ files: { [SETTINGS]: hookOn('PreToolUse', matcher) } }), {
      'Edit|Monitor': ['Monitor'],
      'mcp__radio__.*': RADIO,
      '^mcp__(radio|sonar)__\\w+$': RADIO,
      'mcp__.*__exp': ['charts', 'mcp__charts__export'],
      '^Work': ['Workflow'],
      Work: [],
      '.*': [],
      '^(?!Read).*$': [],
      'mcp__.*__.*': [],
      '(.*)*(.*)*(.*)*(.*)*!': [],
    });

    it('is compared with what its event has', () => {
      const under = (event) => staying({ files: { [SETTINGS]: hookOn(event, 'pilot') } });
      assert.deepEqual([under('SubagentStop'), under('SessionStart')], [['pilot'], []]);
    });
  });

  describe('a hook', () => {
    it('by its prompt, in a plugin too', () => {
      const files = { 'kit/hooks/hooks.json': hookOn('Stop', '', { type: 'agent', prompt: ASK }) };
      assert.deepEqual(staying({ files }), ['deck-hand', 'kit']);
    });

    it('by the script that it runs', () => {
      const files = {
        [SETTINGS]: hookOn('Stop', '', { command: 'sh "$CLAUDE_PROJECT_DIR"/.claude/hooks/end.sh' }),
        'harbour/.claude/hooks/end.sh': 'echo "Now use /logbook" >&2; exit 2',
      };
      assert.deepEqual(staying({ files }), ['logbook']);
    });

    it('in the front matter of a used agent', () => {
      const hooks = 'hooks:\n  PreToolUse:\n    - matcher: Monitor\n      hooks:\n        - server: radio';
      const files = { '.claude/agents/pilot.md': `---\n${hooks}\n---\nGuide.` };
      assert.deepEqual(staying({ files, called: ['agent pilot'] }), [
        'Monitor',
        'mcp__radio__call',
        'pilot',
        'radio',
      ]);
    });
  });

  describe('the settings', () => {
    each((json) => ({ files: { 'managed/managed-settings.json': json } }), {
      '{"agent":"pilot"}': ['pilot'],
      '{"ultracode":true}': ['Workflow'],
      '{"ultracode":false,"effortLevel":"high"}': [],
      '{"claudeMd":"Use /logbook."}': ['logbook'],
      '{"skillOverrides":{"run":"on","logbook":"name-only"}}': ['run'],
      '{"statusLine":{"command":"node ~/.claude/plugins/cache/market/kit/1.0/line.js"}}': KIT,
      '{"enabledMcpjsonServers":["radio"],"enabledPlugins":{"kit@market":true}}': [],
      '{"permissions":{"allow":[7,null],"ask":{}},"hooks":{"Stop":[3,{"hooks":"x"}]},"agent":{}}': [],
    });

    it('and a saved workflow', () => {
      const files = { 'harbour/.claude/workflows/audit.js': "agent('Look.', { agentType: 'deck-hand' })" };
      assert.deepEqual(staying({ files }), ['Workflow', 'deck-hand']);
    });
  });

  describe('the option', () => {
    const options = {
      '--agent pilot': ['pilot'],
      '--permission-prompt-tool=mcp__radio__call': RADIO,
      '--allowedTools Monitor,Skill(logbook) Workflow --model run': ['Monitor', 'Workflow', 'logbook'],
      '--channels server:radio plugin:kit@market': [...KIT, ...RADIO],
      '--append-system-prompt-file prompt.txt': ['deck-hand'],
      '--effort ultracode': ['Workflow'],
      '--disallowedTools Monitor --plugin-dir kit': [],
    };
    const files = { 'harbour/prompt.txt': ASK };
    describe('as an argument', () => each((line) => ({ files, args: line.split(' ') }), options));
    describe('in a script', () =>
      each(
        (line) => ({ files: { ...files, 'harbour/scripts/night': `claude -p hi \\\n  ${line}\n` } }),
        options,
      ));

    it('in package.json, a CI file or a call of the SDK', () => {
      const files = {
        'harbour/package.json': { scripts: { night: 'claude --agent pilot -p "/logbook"' } },
        'harbour/.github/workflows/night.yml':
          'uses: anthropics/claude-code-action@v1\nclaude_args: --allowedTools Monitor',
        'harbour/tools/night.py': 'Options(permission_prompt_tool_name="mcp__radio__call")',
        'harbour/deploy.sh': 'other --agent deck-hand',
      };
      assert.deepEqual(staying({ files }), ['Monitor', 'logbook', 'mcp__radio__call', 'pilot', 'radio']);
    });
  });

  describe("the text of a trial's boot", () => {
    const withText = (category, group, text) => ({ ...row(category, group, 100, { group }), text });

    it("counts where it is memory or a hook's output, and not where it is the client's", () => {
      const under = (category) => staying({ trialRows: [withText(category, 'x', ASK)] });
      assert.deepEqual(['memory', 'hook', 'system_prompt', 'skill'].map(under), [
        ['deck-hand'],
        ['deck-hand'],
        [],
        [],
      ]);
      const heading = 'Contents of /radio/CLAUDE.md (project instructions):\n\nBe brief.';
      assert.deepEqual(doubtful({ trialRows: [withText('memory', 'CLAUDE.md', heading)] }), []);
    });

    it("counts a server's instructions only while the server stays", () => {
      const trialRows = [withText('mcp_instructions', 'charts', `## charts\nThe charts server. ${ASK}`)];
      assert.deepEqual(staying({ trialRows }), []);
      assert.deepEqual(staying({ trialRows, called: ['mcp_tool mcp__charts__plot'] }), [
        'charts',
        'deck-hand',
        'mcp__charts__plot',
      ]);
    });

    it('shows a channel, and a tool that takes permission prompts', () => {
      const trialRows = [
        withText('mcp_instructions', 'radio', 'Messages come as <channel source="radio">.'),
        { ...row('mcp_tool', 'mcp__charts__plot', 100), text: '{"tool_name": {}, "input": {}}' },
      ];
      assert.deepEqual(
        [staying({ trialRows }), doubtful({ trialRows })],
        [RADIO, ['charts', 'mcp__charts__plot']],
      );
    });
  });

  it('doubts a tool that is named as those for permission prompts are', () => {
    const names = [
      'gate__approval_prompt',
      'permissions__decide',
      'git__approve_pull_request',
      'drive__list_permissions',
    ];
    assert.deepEqual(doubtful({ more: names.map((name) => ['mcp_tool', `mcp__${name}`]) }), [
      'gate',
      'mcp__gate__approval_prompt',
      'mcp__permissions__decide',
      'permissions',
    ]);
  });

  it('finds the plugins that are on with no start of the client', () => {
    const plugins = scratch({ 'on/.lsp.json': '{}', 'off/.lsp.json': '{}' });
    const install = (name) => [{ installPath: join(plugins, name) }];
    const home = scratch({
      '.claude/settings.json': '{"enabledPlugins":{"on@market":true,"off@market":false}}',
      '.claude/plugins/installed_plugins.json': JSON.stringify({
        plugins: { 'on@market': install('on'), 'off@market': install('off') },
      }),
    });
    assert.deepEqual([...readNeeds(placeIn(home)).plugins.keys()], ['on']);
  });
});
