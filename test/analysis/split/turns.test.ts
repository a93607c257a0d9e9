import assert from 'node:assert/strict';
import { bootLength, splitRequest, splitTurn } from '../../../src/analysis/split/split.js';
import { namesIn } from '../../../src/model/names.js';
import { bootRequest, parts, reminder, textBlock, tool } from '../../support/requests.js';
import { namesOf, textOf } from '../../support/split.js';

const said = (role, ...content) => ({
  role,
  content: content.map((block) => (block.type ? block : textBlock(block))),
});
const result = (content) => ({ type: 'tool_result', content });
const connecting = (names) =>
  `The following MCP servers are still connecting — wait:\n${names}\n\nSearch first.`;

describe('servers that are still connecting', () => {
  const pendingIn = (...texts) =>
    splitRequest({ model: 'm', messages: [said('system', texts.join('\n\n'))] }).pendingServers;

  it('are named, whether the client gives each a line or has too many for that', () => {
    assert.deepEqual(pendingIn(connecting('acme.docs\nplugin:kit:tides')), ['acme.docs', 'plugin_kit_tides']);
    assert.deepEqual(pendingIn(connecting('a, b, …and 3 more')), ['a', 'b']);
  });

  it('are not those that failed, or that have connected since', () => {
    const failed = 'The following MCP servers are configured but failed to connect:\nradio';
    assert.deepEqual(pendingIn(parts.hook('Noon.'), failed, connecting('tides')), ['tides']);
    assert.deepEqual(pendingIn(connecting('a.b\ntides'), parts.deferred(['mcp__a_b__find'])), ['tides']);
  });
});

describe('a skill that the client injects', () => {
  const marker = (name) =>
    `<command-message>${name}</command-message>\n<command-name>${name}</command-name>\n<skill-format>true</skill-format>`;
  const splitWith = (...prompt) => splitRequest(bootRequest({ prompt: prompt.map(textBlock) }).request);

  it('is boot context, and counts as used', () => {
    const { rows, injectedSkills } = splitWith(
      'Write it.',
      marker('style'),
      '# Style\nShort.',
      marker('kit:moor'),
      'Moor.',
    );
    assert.equal(textOf(rows, 'conversation'), 'Write it.');
    assert.equal(textOf(rows, 'skill', 'style'), `${marker('style')}# Style\nShort.`);
    assert.deepEqual(
      injectedSkills.map(({ name, plugin }) => `${name} ${plugin}`),
      ['style core', 'kit:moor kit'],
    );
  });

  it('is not one that the user typed', () => {
    const { rows, injectedSkills } = splitWith(
      '<command-message>style</command-message>\n<command-name>/style</command-name>',
      'Short.',
    );
    assert.deepEqual([namesOf(rows, 'conversation'), injectedSkills], [['command', 'prompt'], []]);
  });

  it('is known by its folder when it runs as a fork', () => {
    const forked = (folder) =>
      splitWith(`Base directory for this skill: ${folder}\n\nSteps.`).injectedSkills[0].name;
    assert.equal(forked('/home/dev/.claude/skills/audit'), 'audit');
    assert.equal(forked('C:\\cache\\dock-kit\\1.0\\skills\\mooring'), 'dock-kit:mooring');
  });
});

describe('a later turn', () => {
  const deferred = ['one', 'two'].map((name) => ({
    ...tool(`mcp__acme_docs__${name}`),
    defer_loading: true,
  }));
  const { request } = bootRequest({ mcpTools: deferred, instructions: { 'acme.docs': 'Search.' } });
  const boot = splitRequest(request);

  /** The context that the last of these turns adds, each turn being a list of messages. */
  function added(...turns) {
    const messages = [...request.messages, ...turns.flatMap((turn) => [said('assistant', 'Wait.'), ...turn])];
    const from = messages.findLastIndex(({ role }) => role === 'assistant');
    const { rows } = splitTurn({ ...request, messages }, from, {
      location: boot.location,
      names: namesIn(boot.rows),
    });
    return rows
      .filter(({ category }) => category !== 'conversation' && category !== 'reminder')
      .map(({ category, name, group }) => `${category} ${name} ${group}`.trim());
  }

  it("adds a late server's tools and instructions", () => {
    const late = said(
      'system',
      `${parts.deferred(['mcp__a_b__high'])}\n\n${parts.instructions({ 'a.b': 'Ask.' })}`,
    );
    assert.deepEqual(added([said('user', 'Go on.'), late]), [
      'deferred_tool mcp__a_b__high a.b',
      'mcp_instructions a.b a.b',
    ]);
  });

  it('adds a deferred tool when it is first loaded', () => {
    const found = (...names) => [
      said(
        'user',
        result(names.map((name) => ({ type: 'tool_reference', tool_name: `mcp__acme_docs__${name}` }))),
      ),
    ];
    assert.deepEqual(added(found('one'), found('one', 'two')), ['mcp_tool mcp__acme_docs__two acme.docs']);
  });

  it('adds the text of skills that the model or the user called', () => {
    const called = said(
      'user',
      result('Launching skill: logbook'),
      result('Launching skill: kit:moor'),
      'Log.',
      'Moor.',
    );
    assert.deepEqual(added([called]), ['skill logbook', 'skill kit:moor']);
    const typed = (name) => [
      said('user', `<command-message>a</command-message>\n<command-name>/${name}</command-name>`, 'Do.'),
    ];
    assert.deepEqual([added(typed('logbook')), added(typed('mcp__tides__brief'))], [['skill logbook'], []]);
  });

  it('adds nested memory files, wherever a release puts them', () => {
    const files = ['api', 'api/v2'].map(
      (folder) => `Contents of /home/dev/harbour/${folder}/CLAUDE.md:\n\n# Routes\nFew.`,
    );
    for (const turn of [
      [said('user', result('Read.')), said('system', files.join('\n\n'))],
      [said('user', result('Read.'), ...files.map(reminder))],
      [said('user', result(['Read.', ...files.map(reminder)].join('\n\n')))],
    ]) {
      assert.deepEqual(added(turn), ['memory Routes api/CLAUDE.md', 'memory Routes api/v2/CLAUDE.md']);
    }
  });

  it('adds nothing for a tool result that only has such text in it', () => {
    const text = 'Contents of /p/CLAUDE.md:\n\n# Routes';
    assert.deepEqual(added([said('user', result(text), result(`${reminder(text)}\nMore.`))]), []);
  });
});

describe('the length of a boot', () => {
  const summary = said('user', 'This session is being continued from a previous conversation.');
  const context = said('system', `${parts.environment('/p')}\n\n${parts.skills({ logbook: 'Writes.' })}`);
  const [reply, prompt] = [said('assistant', 'Done.'), said('user', 'Go on.')];
  const lengthOf = (...messages) => bootLength({ model: 'm', messages });

  it('is up to the first reply', () => {
    assert.equal(lengthOf(prompt, context), 2);
    assert.equal(lengthOf(prompt, reply, prompt, context), 1);
    assert.equal(lengthOf(summary, context, reply, prompt, context), 2);
    assert.equal(lengthOf(summary, reply, prompt), 1);
  });

  it('takes in the replies that a compaction keeps before the context', () => {
    assert.equal(lengthOf(summary, reply, prompt, context), 4);
    assert.equal(lengthOf(summary, reply, prompt, reply, prompt, context, reply, prompt), 6);
  });
});
