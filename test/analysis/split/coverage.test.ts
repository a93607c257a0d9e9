import assert from 'node:assert/strict';
import fc from 'fast-check';
import { CATEGORIES } from '../../../src/model/category.js';
import { parts, textBlock } from '../../support/requests.js';
import { describeShared, sharedFiles, sharedRecords } from '../../support/shared-data.js';
import { rowsOf } from '../../support/split.js';

const sorted = (text) => text.split('').sort().join('');

/** Each text that the model reads, by its JSON Pointer. */
function textsOf({ system = [], tools = [], messages }) {
  const blocks = (content, origin) =>
    typeof content === 'string'
      ? [[origin, content]]
      : content.map((block, n) => [`${origin}/${n}`, block.text]);
  return [
    ...blocks(system, '/system').filter(([, text]) => !text.startsWith('x-anthropic-billing-header')),
    ...tools.map((tool, n) => [`/tools/${n}`, tool.defer_loading ? undefined : tool.description]),
    ...messages.flatMap(({ content }, n) => blocks(content, `/messages/${n}/content`)),
  ].filter(([, text]) => text !== undefined);
}

function assertCovered(request) {
  const rows = rowsOf({ request });
  for (const { category, name } of rows) assert.ok(category in CATEGORIES && name !== '');
  for (const [origin, text] of textsOf(request)) {
    const own = rows.filter((row) => row.origin === origin);
    const read = own.map((row) => (row.form.kind === 'tool' ? JSON.parse(row.text).description : row.text));
    assert.equal(sorted(read.join('')), sorted(text), origin);
  }
}

describe('the rows of a request', () => {
  const WHOLE_PARTS = [
    parts.hook('x'),
    parts.environment('/home/dev/p'),
    parts.deferred(['A', 'mcp__s__t']),
    parts.agents({ a: 'x', 'p:b': 'y' }),
    parts.instructions({ s: 'x' }),
    parts.skills({ a: 'x:', 'p:b': 'y', init: 'z' }),
    parts.memory({ '/home/dev/p/CLAUDE.md': '# A\nx\n## B' }),
    parts.date('2026-12-01'),
    "As you answer the user's questions, you can use the following context:\n# claudeMd",
    "# currentDate\nToday's date is 2026-12-01.",
    'Here is useful information about the environment\n<env>\nWorking directory: C:\\p\n</env>',
    'gitStatus: This is the git status\n\nRecent commits:',
    '<available_skills>\n<skill>\n<name>\na\n</name>\n</available_skills>',
    '<available-deferred-tools>\nA\n</available-deferred-tools>',
    'Available Commands:\n- /a: x\nNotes:',
    'Contents of /m.md (auto-memory):\n\nEach line\'s leading "> " x\n\n> # A\n>\n> B\n> ---',
  ];
  const MARKS = [
    '<system-reminder>',
    '</system-reminder>',
    '  IMPORTANT: this context may or may not be',
    '```',
    '---',
    '#',
  ];
  const fragment = fc.oneof(
    fc.constantFrom(...WHOLE_PARTS),
    fc.constantFrom(...WHOLE_PARTS.flatMap((part) => part.split('\n'))),
    fc.constantFrom(...MARKS),
    fc.string({ unit: 'binary', maxLength: 6 }),
  );
  const gap = fc.constantFrom('\n', '\n\n', '\n\n', '', ' ', '\r\n', '\r');
  const plain = fc.array(fc.tuple(fragment, gap), { maxLength: 12 }).map((pairs) => pairs.flat().join(''));
  const text = fc.oneof(
    plain,
    fc.tuple(plain, plain).map(([a, b]) => `<system-reminder>\n${a}</system-reminder>${b}`),
  );
  const content = fc.oneof(text, fc.array(text.map(textBlock), { maxLength: 3 }));

  it('cover its text exactly once, whatever it is', () => {
    const request = fc.record({
      model: fc.constant('m'),
      system: content,
      tools: fc.array(fc.record({ name: fc.constantFrom('Skill', 'mcp__s__t'), description: text }), {
        maxLength: 2,
      }),
      messages: fc.array(fc.record({ role: fc.constantFrom('user', 'system', 'assistant'), content }), {
        maxLength: 3,
      }),
    });
    fc.assert(fc.property(request, assertCovered), { seed: 2, numRuns: +process.env.RUNS || 1000 });
  });

  it('are made from blocks and tools with fields of any type', () => {
    const FIELDS = [
      'type',
      'text',
      'name',
      'description',
      'content',
      'source',
      'input',
      'thinking',
      'defer_loading',
    ];
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom('text', 'tool_result', 'tool_use', 'document', true),
    );
    const blocks = fc.array(fc.dictionary(fc.constantFrom(...FIELDS), value), { maxLength: 4 });
    const property = fc.property(blocks, (list) => {
      const rows = rowsOf({
        request: { model: 'm', system: list, tools: list, messages: [{ role: 'user', content: list }] },
      });
      assert.equal(rows.filter(({ origin }) => origin.startsWith('/tools/')).length, list.length);
      for (const row of rows) assert.deepEqual([typeof row.name, typeof row.text], ['string', 'string']);
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });
});

describeShared('the rows of recorded requests', () => {
  it('cover their text exactly once', () => {
    const files = [
      ...sharedFiles('captures'),
      'flows/2.1.353-interactive.jsonl',
      'flows/2.1.131-subagent.jsonl',
    ];
    for (const { request } of files.flatMap(sharedRecords)) assertCovered(request);
  });
});
