import assert from 'node:assert/strict';
import { splitRequest } from '../../../src/analysis/split/split.js';
import { bootRequest, parts, textBlock, tool } from '../../support/requests.js';
import { inSystemMessage, namesOf, PLACES, rowsOf, textOf } from '../../support/split.js';

const keysOf = (rows, category) =>
  rows.filter((row) => row.category === category).map(({ name, plugin, group }) => [name, plugin, group]);

describe('splitting a request', () => {
  const ALL_PARTS = [
    parts.hook('High water is at noon.'),
    parts.environment('/home/dev/harbour'),
    '# Output Style: Terse\nUse few words.',
    parts.deferred(['WebFetch', 'mcp__radio__call', 'mcp__plugin_dock-kit_tides__next: Gives the next tide']),
    parts.agents({ pilot: 'Guides.', 'dock-kit:rigger': 'Rigs.' }),
    parts.instructions({ radio: 'Use channel 16.', 'plugin:dock-kit:tides': 'Times are local.' }),
    parts.skills({ logbook: 'Writes the log.', 'dock-kit:mooring': 'Plans a berth.' }),
    parts.memory({ '/home/dev/harbour/CLAUDE.md': '# Harbour\nBooks berths.' }),
    parts.date('2026-12-01'),
  ];

  for (const [place, rowsWith] of Object.entries(PLACES)) {
    for (const [order, texts] of [
      ['usual', ALL_PARTS],
      ['reverse', ALL_PARTS.toReversed()],
    ]) {
      it(`finds each part in ${place}, in the ${order} order`, () => {
        const rows = rowsWith(...texts);
        assert.deepEqual(namesOf(rows, 'hook'), ['SessionStart']);
        assert.deepEqual(namesOf(rows, 'environment').sort(), ['date', 'working directory']);
        assert.deepEqual(keysOf(rows, 'deferred_tool'), [
          ['WebFetch', 'core', ''],
          ['mcp__radio__call', 'core', 'radio'],
          ['mcp__plugin_dock-kit_tides__next', 'dock-kit', 'plugin_dock-kit_tides'],
        ]);
        assert.deepEqual(keysOf(rows, 'agent'), [
          ['pilot', 'core', ''],
          ['dock-kit:rigger', 'dock-kit', ''],
        ]);
        assert.deepEqual(keysOf(rows, 'mcp_instructions'), [
          ['radio', 'core', 'radio'],
          ['plugin_dock-kit_tides', 'dock-kit', 'plugin_dock-kit_tides'],
        ]);
        assert.deepEqual(namesOf(rows, 'skill'), ['logbook', 'dock-kit:mooring']);
        assert.match(textOf(rows, 'system_prompt', 'Output Style: Terse'), /few words/);
        assert.deepEqual(keysOf(rows, 'memory'), [['Harbour', 'core', 'CLAUDE.md']]);
        assert.equal(textOf(rows, 'conversation'), 'Hello');
        assert.deepEqual(
          rows.filter((row) => row.unrecognised),
          [],
        );
      });
    }
  }

  it('takes catalogues out of the descriptions of built-in tools', () => {
    const skill = (name) =>
      `<skill>\n<name>\n${name}\n</name>\n<description>\nHelps.\n</description>\n</skill>\n`;
    const tools = [
      tool(
        'Task',
        `Starts one.\n\nAvailable agent types and the tools they have access to:\n- pilot: Guides. (Tools: *)\n\nRules:\n- never: twice`,
      ),
      tool(
        'Skill',
        `See <available_skills> below.\n\n<available_skills>\n${skill('logbook')}${skill('kit:moor')}</available_skills>\n`,
      ),
      tool(
        'SlashCommand',
        'Runs one.\n\nAvailable Commands:\n- /sail [port]: Leaves (user)\n- /dock\nNotes:\n- once: only',
      ),
    ];
    const rows = rowsOf(bootRequest({ tools, agents: {}, skills: {} }));
    assert.deepEqual(namesOf(rows, 'agent'), ['pilot']);
    assert.deepEqual(namesOf(rows, 'skill'), ['logbook', 'kit:moor', 'sail', 'dock']);
    assert.equal(
      JSON.parse(textOf(rows, 'tool', 'Task')).description,
      'Starts one.\n\nRules:\n- never: twice',
    );
    const pilot = rows.find((row) => row.name === 'pilot');
    assert.deepEqual([pilot.origin, pilot.form.kind], ['/tools/0', 'description']);
  });

  it('cuts a system block at its top-level headings', () => {
    const system =
      'Intro.\n\n# One\n```sh\n# comment\n```\n## Below one\n<example>\nx\n</example>\n# Two\nText.';
    assert.deepEqual(namesOf(rowsOf(bootRequest({ system })), 'system_prompt'), [
      'introduction',
      'One',
      'Two',
    ]);
  });

  it('reads the environment from <env> tags, and the git status after it', () => {
    const system = [
      'Here is useful information about the environment you are running in:',
      "<env>\nWorking directory: C:\\Users\\Dev\\harbour\nToday's date: 2026-12-01\n</env>",
      'You are powered by the model named Sonnet.\n\nBe kind.\n',
      'gitStatus: This is the git status now.\n\nStatus:\nM a.ts\n\nRecent commits:\n1a2b Begin\n\nAppended.',
    ].join('\n');
    const { rows, workingDirectory } = splitRequest({ model: 'm', system, messages: [] });
    assert.equal(workingDirectory, 'C:\\Users\\Dev\\harbour');
    assert.deepEqual(namesOf(rows, 'environment'), ['working directory', 'date', 'model', 'git status']);
    assert.equal(textOf(rows, 'system_prompt'), 'Be kind.\n\nAppended.');
  });

  it('gives each hook a row, named after its event', () => {
    const rows = inSystemMessage(
      parts.hook('First.\n\nStill the first.'),
      'SessionStart hook additional context: Second.',
      parts.skills({ logbook: 'Writes.' }),
      'UserPromptSubmit hook success: Third.',
    );
    assert.deepEqual(namesOf(rows, 'hook'), ['SessionStart', 'SessionStart', 'UserPromptSubmit']);
    const tagged = bootRequest({
      hook: '',
      prompt: ['<session-start-hook>Hi</session-start-hook>', 'Go'].map(textBlock),
    });
    assert.deepEqual(namesOf(rowsOf(tagged), 'hook'), ['SessionStart']);
  });

  it('reads deferred tools from a message of their own', () => {
    const list = '<available-deferred-tools>\nBash\nmcp__radio__call\n</available-deferred-tools>';
    const messages = [list, 'Hello'].map((content) => ({ role: 'user', content }));
    assert.deepEqual(namesOf(rowsOf({ request: { model: 'm', messages } }), 'deferred_tool'), [
      'Bash',
      'mcp__radio__call',
    ]);
  });

  it('marks text that it does not know, and lets it spoil no neighbour', () => {
    const news = 'Some new feature is on:\n- alpha: One\n- beta: Two';
    const rows = inSystemMessage(
      parts.skills({ logbook: 'Writes.', 'security-review': 'Reviews.' }),
      news,
      parts.date('2026-12-01'),
    );
    assert.deepEqual(namesOf(rows, 'skill'), ['logbook', 'security-review']);
    assert.deepEqual(
      rows.filter((row) => row.unrecognised).map((row) => row.text.trim()),
      [news],
    );
  });

  for (const [place, rowsWith] of Object.entries(PLACES)) {
    it(`counts what a prompt brings with it as conversation, in ${place}`, () => {
      const called = 'Called the Read tool with the following input: {}';
      const rows = rowsWith(called, parts.hook('Noon.'), 'Result of calling the Read tool: 1\tfile');
      assert.deepEqual(namesOf(rows, 'conversation').sort(), ['attachment', 'attachment', 'prompt']);
      assert.equal(textOf(rows, 'hook').trim(), parts.hook('Noon.'));
    });
  }

  it('gives the billing block and a deferred schema no text, until a search loads the tool', () => {
    const { request } = bootRequest({
      deferred: [],
      mcpTools: [{ ...tool('mcp__radio__call'), defer_loading: true }],
    });
    const free = rowsOf({ request }).filter((row) => row.form.kind === 'free');
    assert.deepEqual(
      free.map((row) => [row.name, row.text]),
      [
        ['billing header', ''],
        ['mcp__radio__call', ''],
      ],
    );

    const found = {
      type: 'tool_result',
      content: [{ type: 'tool_reference', tool_name: 'mcp__radio__call' }],
    };
    request.messages.push({ role: 'assistant', content: 'Searching.' }, { role: 'user', content: [found] });
    assert.deepEqual(namesOf(rowsOf({ request }), 'mcp_tool'), ['mcp__radio__call']);
  });

  it("gives rows to another client's blocks and tools", () => {
    const request = {
      model: 'm',
      system: 'Answer in French.',
      tools: [
        { ...tool('weather'), cache_control: { type: 'ephemeral' } },
        { type: 'web_search_20250305', name: 'web_search' },
      ],
      messages: [
        { role: 'user', content: [{ type: 'image', source: {} }, textBlock('Where?')] },
        { role: 'assistant', content: [{ type: 'tool_use', name: 'weather', input: {} }] },
        { role: 'user', content: [{ type: 'tool_result', content: 'Rain' }] },
      ],
    };
    const rows = rowsOf({ request });
    assert.deepEqual(
      rows.map((row) => `${row.origin} ${row.category} ${row.name}`),
      [
        '/system system_prompt introduction',
        '/tools/0 tool weather',
        '/tools/1 api_overhead web_search',
        '/messages/0/content/0 conversation image',
        '/messages/0/content/1 conversation prompt',
        '/messages/1/content/0 conversation tool call',
        '/messages/2/content/0 conversation tool result',
      ],
    );
    assert.equal(rows[1].text, JSON.stringify(tool('weather')));
  });

  it('gives a tool its own text, whatever tool of that name came before', () => {
    const schemas = [
      { a: [1], b: {} },
      { a: [1], b: {} },
      { b: {}, a: [1] },
      { b: [], a: [1] },
      { b: [], a: [1, 2] },
      { b: [] },
    ];
    for (const input_schema of schemas) {
      const tools = [{ name: 'Plot', input_schema }];
      assert.equal(textOf(rowsOf(bootRequest({ tools })), 'tool'), JSON.stringify(tools[0]));
    }
  });

  it('cuts a text that it has seen before by what the rest of this request tells', () => {
    const instructions = { charts: 'Plot.', radio: 'Call.' };
    const serversWith = (deferred) =>
      namesOf(rowsOf(bootRequest({ layout: 'reminders', instructions, deferred })), 'mcp_instructions');
    assert.deepEqual(serversWith(['mcp__radio__call']), ['charts', 'radio']);
    assert.deepEqual(serversWith(['mcp__other__call']), ['charts']);
    for (const hook of ['Noon.', 'Noon.', 'Dusk.']) {
      const rows = rowsOf(bootRequest({ hook }));
      assert.equal(textOf(rows, 'hook').trim(), parts.hook(hook));
      assert.equal(rows.find(({ category }) => category === 'memory').group, 'CLAUDE.md');
    }
  });

  it('refuses a request with more rows than the limit', () => {
    const { request } = bootRequest({ memory: { 'CLAUDE.md': '# A\n'.repeat(500) } });
    assert.throws(() => splitRequest(request, { maxRows: 400 }), {
      reason: 'rows',
      message: /more than 400 rows/,
    });
  });
});
