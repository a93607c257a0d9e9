import assert from 'node:assert/strict';
import { splitRequest } from '../../../src/analysis/split/split.js';
import { loadCounter } from '../../../src/analysis/tokens/counter.js';
import { toolForm } from '../../../src/analysis/tokens/tool-form.js';
import { bootRequest, tool } from '../../support/requests.js';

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
