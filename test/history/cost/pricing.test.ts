import assert from 'node:assert/strict';
import { calcPrice, findProvider } from '@pydantic/genai-prices';
import fc from 'fast-check';
import { loadConfig } from '../../../src/config/load.js';
import { createPricing } from '../../../src/history/cost/pricing.js';
import { inputTotal } from '../../../src/model/usage.js';
import { tokens } from '../../support/tokens.js';
import { bootOf, cents, pricing, profileOf, usageOf } from '../observations.js';

const TIME = '2026-12-01T12:00:00.000Z';
const MODELS = findProvider({ providerId: 'anthropic' }).models.map(({ id }) => id);

const costOf = (usage, { model = 'claude-opus-4-8', bootTokens = {}, time = TIME, by = pricing } = {}) =>
  by.requestCost({ time, profile: profileOf({ model }), usage, bootTokens });
const inputPrice = (model, by) => costOf(usageOf({ input: 1000 }), { model, by })?.totalUsd * 1000 || null;
const bootUsd = (cost) => Object.values(cost.bootUsd).reduce((sum, usd) => sum + usd, 0);
const configured = (prices) =>
  createPricing(loadConfig({ env: { BOOTGAUGE_PRICES: JSON.stringify(prices) } }));

const someTokens = fc.nat(300_000);
const anyTokens = fc.record(Object.fromEntries(Object.keys(tokens()).map((type) => [type, someTokens])));

describe('the cost of the boot context', () => {
  // The worked example of docs/cost.md: $5 input, $25 output, $0.50 read, $6.25 and $10 written.
  const bootTokens = { tool: 15_000, memory: 5_000 };
  for (const [turn, usage, totalCents, bootCents] of [
    [
      'a cold first turn',
      { cache_write_1h: 18_000, cache_write_5m: 1_500, input: 1_000, output: 200 },
      19.9375,
      19.1875,
    ],
    ['a warm turn', { cache_read: 19_500, cache_write_5m: 3_000, input: 10, output: 400 }, 3.855, 1.2875],
    [
      'a turn deep in a session',
      { cache_read: 80_000, cache_write_5m: 2_000, input: 10, output: 400 },
      6.255,
      1,
    ],
  ]) {
    it(`matches a calculation by hand for ${turn}`, () => {
      const cost = costOf(usageOf(usage), { bootTokens });
      assert.equal(cents(cost.totalUsd), totalCents);
      assert.equal(cents(cost.bootUsd.tool), cents(bootCents * 0.0075));
      assert.equal(cents(cost.bootUsd.memory), cents(bootCents * 0.0025));
    });
  }

  it("never exceeds the turn's input cost, whatever was billed in the end", () => {
    const property = fc.property(
      anyTokens,
      anyTokens,
      someTokens,
      fc.constantFrom(...MODELS),
      (start, end, tool, model) => {
        const usage = { start, charges: [{ tokens: { ...end, output: 0 }, webSearches: 0 }] };
        const cost = costOf(usage, { model, bootTokens: { tool, skill: 7 } });
        assert.ok(bootUsd(cost) >= 0 && bootUsd(cost) <= cost.totalUsd + 1e-12);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 300 });
  });

  it('prices one request cold, at the cache lifetime that it asked for, and warm', () => {
    const boot = bootOf();
    assert.deepEqual(pricing.bootCost({ boot, cacheTtl: '5m' }), { cold: 0.0625, warm: 0.005 });
    assert.deepEqual(pricing.bootCost({ boot, cacheTtl: '1h' }), { cold: 0.1, warm: 0.005 });
  });
});

describe('prices', () => {
  it("agree with the library's own sums for each of its models, tier and date", () => {
    const dates = fc.constantFrom('2026-01-05T00:00:00Z', TIME);
    const cached = MODELS.filter((id) => !['claude-2', 'claude-v1'].includes(id));
    const property = fc.property(anyTokens, fc.constantFrom(...cached), dates, (used, model, time) => {
      const theirs = calcPrice(
        {
          input_tokens: inputTotal(used),
          output_tokens: used.output,
          cache_read_tokens: used.cache_read,
          cache_write_tokens: used.cache_write_5m + used.cache_write_1h,
          cache_write_1h_tokens: used.cache_write_1h,
        },
        model,
        { providerId: 'anthropic', timestamp: new Date(time) },
      );
      assert.ok(Math.abs(costOf(usageOf(used), { model, time }).totalUsd - theirs.total_price) < 1e-9);
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });

  it('know a model by each of its spellings', () => {
    for (const [model, price] of Object.entries({
      'claude-opus-4-20250514': 15,
      'claude-opus-4-1@20250805': 15,
      'claude-opus-4-8[1m]': 5,
      'anthropic/claude-opus-4.5': 5,
      'us.anthropic.claude-3-7-sonnet-20250219-v1:0': 3,
      'claude-3-5-sonnet-v2@20241022': 3,
      'claude-3-5-haiku-latest': 0.8,
      'claude-haiku-4-5-20251001': 1,
    })) {
      assert.equal(cents(inputPrice(model)), price * 100, model);
    }
  });

  it("never give an unknown model its nearest name's price", () => {
    const near = [
      'claude-opus-4-10',
      'claude-opus-4-8-turbo',
      'claude-haiku-4-5-1',
      'claude-sonnet-4-55',
      'claude-25',
    ];
    for (const model of [...near, 'claude-opus-9', 'my-claude-opus-4-8', 'gpt-4o', 'constructor', '']) {
      assert.equal(costOf(usageOf({ input: 1000 }), { model }), null, model);
      assert.equal(pricing.bootCost({ boot: bootOf([], { profile: { model } }), cacheTtl: '5m' }), null);
      assert.equal(pricing.contextWindow(model), null);
    }
  });

  it('add web searches, and iterations at the price of their own model', () => {
    const usage = usageOf({ input: 1000 });
    usage.charges[0].webSearches = 2;
    usage.charges.push({ model: 'claude-haiku-4-5', tokens: tokens({ output: 1000 }), webSearches: 0 });
    assert.equal(cents(costOf(usage).totalUsd), 0.5 + 2 + 0.5);
    usage.charges[1].model = 'claude-haiku-9';
    assert.equal(costOf(usage), null);
  });

  it('take a configured field over the listed one, and keep the others', () => {
    const by = configured({ 'claude-opus-4-8': { input: 4, context_window: 200_000 } });
    const cost = costOf(usageOf({ input: 1000, output: 1000 }), { model: 'claude-opus-4-8-20261001', by });
    assert.equal(cents(cost.totalUsd), 2.9);
    assert.equal(by.contextWindow('claude-opus-4-8', true), 200_000);
  });

  it('price a new model once it has an input and an output price, even of 0', () => {
    const by = configured({
      mine: { input: 2, output: 8 },
      half: { input: 2 },
      free: { input: 0, output: 0 },
    });
    const usage = usageOf({ cache_read: 1000, cache_write_5m: 1000, cache_write_1h: 1000 });
    assert.equal(cents(costOf(usage, { model: 'mine', by }).totalUsd), 0.67);
    assert.equal(costOf(usage, { model: 'half', by }), null);
    assert.equal(costOf(usage, { model: 'free', by }).totalUsd, 0);
  });

  it('refuse a table that is wrong, and say where', () => {
    assert.throws(() => configured({ mine: { inptu: 2 } }), /"mine" has "inptu"/);
    assert.throws(() => configured({ mine: { input: -1 } }), /0 or more, for input of "mine"/);
    assert.throws(() => configured({ mine: { context_window: 0 } }), /above 0 for context_window/);
    assert.throws(() => configured({ mine: 3 }), /a table of models/);
  });

  it('give the long window to a request that asked for it', () => {
    assert.equal(pricing.contextWindow('claude-sonnet-4-5'), 200_000);
    assert.equal(pricing.contextWindow('claude-sonnet-4-5', true), 1_000_000);
  });
});
