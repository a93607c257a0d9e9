import assert from 'node:assert/strict';
import { splitRequest } from '../../../src/analysis/split/split.js';
import { loadCounter } from '../../../src/analysis/tokens/counter.js';
import { toolForm } from '../../../src/analysis/tokens/tool-form.js';
import { isListedByNameOnly } from '../../../src/model/digest.js';
import { bootRequest, parts, tool } from '../../support/requests.js';

describe('the counter', () => {
  let counter;
  before(async () => (counter = await loadCounter()));

  const count = ({ request }, by = counter) => by.count(splitRequest(request).rows, request);
  const countRow = (text, form, category = 'tool') =>
    counter.count([{ category, origin: '/0', text, form }], { model: '', messages: [] }).rows[0];

  it('counts a tool as compact JSON for Qwen3, and estimates the form that the model reads', () => {
    const plot = tool('plot');
    const row = countRow(JSON.stringify(plot), { kind: 'tool', tool: plot });
    assert.equal(row.qwen_tokens, countRow(JSON.stringify(plot), { kind: 'text' }).qwen_tokens);
    assert.deepEqual(row.estimate, countRow(toolForm(plot), { kind: 'text' }).estimate);
  });

  it("estimates a tool's non-ASCII characters as escapes, on the models that read them so", () => {
    const sizeOn = (model, dash) =>
      count(bootRequest({ model, tools: [tool('Check', `Look ${dash} then leap. `.repeat(100))] })).rows.find(
        ({ name }) => name === 'Check',
      );
    const dashTokens = (model) =>
      Math.round(
        (sizeOn(model, '—').estimate['claude-4.6'] - sizeOn(model, '-').estimate['claude-4.6']) / 100,
      );
    assert.deepEqual(
      ['claude-haiku-4-5', 'us.anthropic.claude-sonnet-4-5-20250929-v1:0', 'claude-sonnet-4-6'].map(
        dashTokens,
      ),
      [4, 4, 0],
    );
    assert.equal(sizeOn('claude-haiku-4-5', '—').qwen_tokens, sizeOn('claude-sonnet-4-6', '—').qwen_tokens);
  });

  it('knows a renamed tool by its definition', () => {
    const tools = [tool('Task'), tool('Agent'), tool('Helper', 'Does another job.')];
    const [task, agent, helper] = count(bootRequest({ tools })).rows.filter(
      ({ category }) => category === 'tool',
    );
    assert.notEqual(task.hash, agent.hash);
    assert.equal(task.definition_hash, agent.definition_hash);
    assert.notEqual(task.definition_hash, helper.definition_hash);
  });

  it('tells a skill that is listed by name only', () => {
    const list = `${parts.skills({ logbook: 'Writes.' })}\n- muster\n- dock-kit:mooring`;
    const { rows } = count({ request: { model: '', messages: [{ role: 'system', content: list }] } });
    assert.deepEqual(
      rows.filter(isListedByNameOnly).map(({ name }) => name),
      ['muster', 'dock-kit:mooring'],
    );
  });

  it('estimates a catalogue entry in a description with its escapes', () => {
    assert.deepEqual(
      countRow('- pilot: says "go"\n', { kind: 'description' }).estimate,
      countRow(String.raw`- pilot: says \"go\"\n`, { kind: 'text' }).estimate,
    );
  });

  it('gives the billing block and a deferred schema no tokens', () => {
    const { rows } = count(bootRequest({ tools: [{ ...tool('Later'), defer_loading: true }] }));
    for (const origin of ['/system/0', '/tools/0']) {
      const { qwen_tokens, estimate } = rows.find((row) => row.origin === origin);
      assert.deepEqual([qwen_tokens, estimate], [0, { 'claude-4.6': 0, 'claude-4.7': 0 }]);
    }
  });

  it('counts a changed boot as a counter that remembers nothing does', async () => {
    count(bootRequest());
    const changed = bootRequest({ hook: 'Low water is at six.', layout: 'reminders' });
    assert.deepEqual(count(changed), count(changed, await loadCounter()));
  });

  it("digests a text without the space around it, and never the user's words", () => {
    const hashOf = (text, category?) => countRow(text, { kind: 'text' }, category).hash;
    assert.equal(hashOf('\nslack tide\n\n'), hashOf('slack tide'));
    assert.notEqual(hashOf('slack tide'), hashOf('spring tide'));
    assert.equal(hashOf('slack tide', 'conversation'), '');
  });
});

describe('toolForm', () => {
  it('spaces the JSON around its strings and not inside them', () => {
    const input_schema = { required: ['a', 'b'], properties: {}, default: null };
    assert.equal(
      toolForm({ name: 'plot', description: 'x,y:"é"', input_schema, cache_control: { type: 'ephemeral' } }),
      String.raw`<function>{"description": "x,y:\"é\"", "name": "plot", "parameters": {"required": ["a", "b"], "properties": {}, "default": null}}</function>`,
    );
  });
});
