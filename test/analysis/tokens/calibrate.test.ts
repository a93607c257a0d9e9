import assert from 'node:assert/strict';
import fc from 'fast-check';
import { splitRequest } from '../../../src/analysis/split/split.js';
import { calibrate } from '../../../src/analysis/tokens/calibrate.js';
import { loadCounter } from '../../../src/analysis/tokens/counter.js';
import { sum } from '../../../src/base/sums.js';
import { bootRequest, prose, textBlock, tool } from '../../support/requests.js';
import { attachment, png } from './attachments.js';

const TOOLS = Array.from({ length: 30 }, (_, n) => tool(`Tool${n}`));
const SERVER_TOOL = { type: 'advisor_20260301', name: 'advisor' };
const WORDS = textBlock('What does this project do?');

const rowsOf = (tally, category) => tally.components.filter((row) => row.category === category);
const rowOf = (tally, name) => tally.components.find((row) => row.name === name);
const assertNear = (actual, expected, ratio) =>
  assert.ok(Math.abs(actual / expected - 1) <= ratio, `${actual} is not within ${ratio} of ${expected}`);

describe('calibrate', () => {
  let counter;
  before(async () => (counter = await loadCounter()));

  function count(options = {}, fields = {}) {
    const request = { ...bootRequest({ tools: TOOLS, ...options }).request, ...fields };
    return counter.count(splitRequest(request).rows, request);
  }
  const estimate = (counted) => calibrate(counted, null, 'weighted').estimated_total;
  /** As if the server counted so many tokens more than the estimator. */
  const withGap = (counted, gap) => calibrate(counted, estimate(counted) + gap, 'weighted');

  it('gives whole tokens that add up to the total, whatever the rows and the total', () => {
    const tokens = fc.oneof(fc.constant(0), fc.nat(300), fc.nat(2_000_000));
    const row = fc.record({
      category: fc.constantFrom('tool', 'conversation', 'api_overhead'),
      basis: fc.constantFrom('text', 'text', 'image', 'guess'),
      qwen_tokens: tokens,
      estimate: fc.record({ 'claude-4.6': tokens, 'claude-4.7': tokens.map((value) => value / 3) }),
    });
    const counted = fc.record({
      model: fc.constantFrom('claude-opus-4-8', 'claude-haiku-4-5', 'other'),
      framing: fc.record({
        tools: fc.constantFrom('none', 'offered'),
        defersTools: fc.boolean(),
        messages: fc.nat(3),
      }),
      rows: fc.array(row),
    });
    const totalOf = fc.oneof(
      fc.oneof(tokens, fc.nat()).map((total) => () => total),
      fc
        .integer({ min: 90, max: 110 })
        .map((percent) => (each) => Math.round((estimate(each) * percent) / 100)),
    );
    const addsUp = (each, makeTotal, method) => {
      const tally = calibrate(each, makeTotal(each), method);
      const shares = tally.components.map((component) => component.claude_tokens);
      assert.ok(shares.every((share) => Number.isInteger(share) && share >= 0));
      assert.equal(sum(shares), makeTotal(each));
      assert.equal(
        tally.boot_tokens,
        sum(shares) - sum(rowsOf(tally, 'conversation').map((own) => own.claude_tokens)),
      );
    };
    fc.assert(fc.property(counted, totalOf, fc.constantFrom('weighted', 'proportional'), addsUp), {
      seed: 5,
      numRuns: 3000,
    });
  });

  it('makes up no Claude count without usage, and still estimates', () => {
    const tally = calibrate(count(), null, 'weighted');
    assert.deepEqual(
      [tally.cal_source, tally.claude_total, tally.boot_tokens, tally.calibration_ratio],
      ['none', null, null, null],
    );
    assert.ok(tally.components.every((row) => row.claude_tokens === null));
    assert.equal(
      tally.estimated_boot_tokens,
      tally.estimated_total - rowOf(tally, 'prompt').estimated_tokens,
    );
  });

  describe('proportional', () => {
    it('gives each row its Qwen3 share of the total, and adds no row', () => {
      const counted = count({ prompt: [attachment('image', png(800, 600)), WORDS] });
      const tally = calibrate(counted, 31_337, 'proportional');
      assert.equal(tally.components.length, counted.rows.length);
      assert.equal(tally.calibration_ratio, 31_337 / tally.qwen_total);
      for (const row of tally.components)
        assert.ok(Math.abs(row.claude_tokens - row.qwen_tokens * tally.calibration_ratio) < 1);
    });

    it('leaves the total unattributed when there is no text to share it', () => {
      const tally = calibrate(count({}, { system: [], tools: [], messages: [] }), 12, 'proportional');
      assert.deepEqual(
        tally.components.map((row) => [row.category, row.claude_tokens]),
        [['unattributed', 12]],
      );
    });
  });

  describe('the overhead row', () => {
    const overhead = (...how) =>
      rowOf(calibrate(count(...how), null, 'weighted'), 'preamble and frames').estimated_tokens;

    it('is what recorded boots of each model leave over', () => {
      const models = ['claude-opus-4-8', 'claude-fable-5', 'claude-sonnet-5', 'claude-opus-4-5'];
      assert.deepEqual(
        models.map((model) => overhead({ model })),
        [329, 329, 393, 535],
      );
    });

    it('follows deferred tools, a forced call and the absence of tools', () => {
      assert.equal(overhead({ mcpTools: [{ ...tool('mcp__charts__plot'), defer_loading: true }] }), 329 + 93);
      assert.equal(overhead({}, { tool_choice: { type: 'any' } }), 329 + 120);
      assert.equal(overhead({}, { tools: [] }), 7);
    });

    it('has a prompt for a thinking budget, on the earlier models alone', () => {
      const added = (model, type) => overhead({ model }, { thinking: { type } }) - overhead({ model });
      assert.equal(added('claude-haiku-4-5', 'enabled'), 170);
      assert.equal(added('claude-sonnet-4-6', 'adaptive'), 0);
      assert.equal(added('claude-opus-4-8', 'enabled'), 0);
    });

    it('takes most of a remainder on the earlier models, where it varies', () => {
      const tally = withGap(count({ model: 'claude-haiku-4-5' }), 300);
      assert.ok(rowOf(tally, 'preamble and frames').claude_tokens > 535 + 200);
    });
  });

  describe('a remainder', () => {
    it('is scaled away when it is small', () => {
      const tally = withGap(count(), 400);
      assert.deepEqual(rowsOf(tally, 'unattributed'), []);
      assert.ok(rowsOf(tally, 'tool').every((row) => row.claude_tokens > row.estimated_tokens));
    });

    it('is unattributed when it is large and no row explains it', () => {
      const tally = withGap(count(), 5000);
      const { category, claude_tokens } = tally.components.pop();
      assert.deepEqual([category, claude_tokens], ['unattributed', 5000]);
      assert.ok(tally.components.every((row) => row.claude_tokens === row.estimated_tokens));
    });

    it('shrinks every row alike when the server counts far less', () => {
      const counted = count();
      const tally = calibrate(counted, Math.round(estimate(counted) / 2), 'weighted');
      for (const row of tally.components)
        assert.ok(Math.abs(row.claude_tokens - row.estimated_tokens / 2) <= 1);
    });

    it('goes to a server tool', () => {
      const tally = withGap(count({ mcpTools: [SERVER_TOOL] }), 2500);
      assertNear(rowOf(tally, 'advisor').claude_tokens, 500 + 2500, 0.02);
      assertNear(rowOf(tally, 'Tool0').claude_tokens, rowOf(tally, 'Tool0').estimated_tokens, 0.005);
    });

    it('goes to a server tool before an image of known size', () => {
      const tally = withGap(
        count({ mcpTools: [SERVER_TOOL], prompt: [attachment('image', png(1400, 840)), WORDS] }),
        1000,
      );
      assertNear(rowOf(tally, 'image').claude_tokens, 1500, 0.1);
    });

    const additions = {
      'a screenshot': [attachment('image', png(1920, 1080)), [-1400, -200, 0, 600, 3000]],
      'an image by URL': [{ type: 'image', source: { type: 'url', url: 'x' } }, [-1400, 0, 3000]],
      'a PDF': [attachment('document', Buffer.from('%PDF-1.7')), [-2000, 0, 90_000]],
      'a 50,000-token prompt': [textBlock(prose(3000)), [-20_000, -1000, 0, 1000, 20_000]],
    };
    for (const [what, [block, gaps]] of Object.entries(additions)) {
      it(`of ${what} stays out of boot_tokens`, () => {
        for (const model of ['claude-opus-4-8', 'claude-haiku-4-5']) {
          const plain = withGap(count({ model }), 50).boot_tokens;
          const counted = count({ model, prompt: [block, WORDS] });
          for (const gap of gaps) assertNear(withGap(counted, 50 + gap).boot_tokens, plain, 0.015);
        }
      });
    }
  });

  describe('the tokenizer', () => {
    const choiceOf = (model, total) => {
      const { tokenizer, tokenizer_source } = calibrate(count({ model }), total, 'weighted');
      return `${tokenizer} ${tokenizer_source}`;
    };

    it("is known under any provider's name for a model", () => {
      const older = [
        'claude-haiku-4-5-20251001',
        'us.anthropic.claude-sonnet-4-5-20250929-v1:0',
        'claude-opus-4-1@20250805',
        'claude-sonnet-4-20250514',
        'claude-3-7-sonnet-latest',
        'claude-sonnet-4-6[1m]',
      ];
      const newer = [
        'claude-opus-4-7',
        'global.anthropic.claude-opus-4-8-v1[1m]',
        'anthropic/claude-opus-4.8',
        'claude-opus-5-5',
      ];
      for (const model of older) assert.equal(choiceOf(model, null), 'claude-4.6 model', model);
      for (const model of newer) assert.equal(choiceOf(model, null), 'claude-4.7 model', model);
    });

    it('is the one that fits the usage of an unknown model', () => {
      assert.equal(
        choiceOf('team-default', estimate(count({ model: 'claude-opus-4-5' }))),
        'claude-4.6 usage',
      );
      assert.equal(
        choiceOf('team-default', estimate(count({ model: 'claude-opus-4-8' }))),
        'claude-4.7 usage',
      );
    });

    it('is assumed to be the later one for an unknown model without usage', () => {
      assert.equal(choiceOf('claude-opus-9', null), 'claude-4.7 assumed');
    });
  });
});
