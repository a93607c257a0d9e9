import assert from 'node:assert/strict';
import { createPricing } from '../../../src/history/cost/pricing.js';
import { modelLabel, plainModelName } from '../../../src/model/model-name.js';
import { inputTotal } from '../../../src/model/usage.js';
import { usageOfMessage } from '../../../src/wire/ledger.js';
import { readWholeReply } from '../../../src/wire/reply.js';
import { delta, sse, start, textStart } from '../../support/events.js';
import { tokens } from '../../support/tokens.js';
import { bootOf, cents, pricing, profileOf, usageOf } from '../observations.js';

const time = '2026-12-01T12:00:00.000Z';
const USED = { input_tokens: 0, cache_creation_input_tokens: 20_000, output_tokens: 100 };
const TEXT = [{ type: 'text', text: 'OK' }];

const costOf = (model, usage, more, by = pricing) =>
  by.requestCost({ time, profile: profileOf({ model }), usage, bootTokens: { tool: 10_000 }, ...more });

/** In cents, for a request of one model that gets this reply. */
function centsOf(model, { usage, ...message } = {}, by = pricing) {
  const reply = { model, content: TEXT, ...message, usage: { ...USED, ...usage } };
  const cost = costOf(model, usageOfMessage(reply), {}, by);
  return cost && cents(cost.totalUsd);
}

describe('the cost of a reply', () => {
  it('is doubled by fast mode and raised a tenth by US inference, but for web searches', () => {
    const of = (usage) => centsOf('claude-opus-5-5', { usage });
    assert.equal(of({ speed: 'standard', inference_geo: 'global' }), 10.2);
    assert.equal(of({ speed: 'fast' }), 20.4);
    assert.equal(of({ inference_geo: 'us' }), 11.22);
    assert.equal(
      of({ speed: 'fast', inference_geo: 'us', server_tool_use: { web_search_requests: 1 } }),
      23.44,
    );
  });

  it('is a tenth more in a region, once, from the 4.5 models on', () => {
    const model = 'claude-haiku-4-5-20251001';
    assert.equal(centsOf(`eu.anthropic.${model}-v1:0`, { model }), 2.805);
    assert.equal(centsOf(`us.anthropic.${model}-v1:0`, { model, usage: { inference_geo: 'us' } }), 2.805);
    assert.equal(centsOf(`global.anthropic.${model}-v1:0`, { model }), 2.55);
    assert.equal(centsOf('us.anthropic.claude-sonnet-4-20250514-v1:0'), 7.65);
    const boot = bootOf(undefined, { profile: { model: `eu.anthropic.${model}-v1:0` } });
    assert.equal(cents(pricing.bootCost({ boot, cacheTtl: '5m' }).warm), 0.11);
  });

  it('is at the price of the model that it names', () => {
    assert.equal(centsOf('claude-opus-5-5', { model: 'claude-haiku-4-5' }), 2.55);
    assert.equal(centsOf('application-inference-profile/k3lp', { model: 'claude-haiku-4-5' }), 2.55);
    assert.equal(centsOf('claude-opus-5-5', { model: 'some-other-maker' }), null);
  });

  it("is at the user's price for a gateway's alias or a regional id, whatever it names", () => {
    const [mine, id] = [{ input: 2, output: 10, cache_write_5m: 2.5 }, 'eu.anthropic.claude-haiku-4-5-v1:0'];
    const arn = 'arn:aws:bedrock:eu-west-1:123456789012:application-inference-profile/k3lp';
    for (const name of ['house-model', id, arn]) {
      assert.equal(
        centsOf(modelLabel(name), { model: 'claude-haiku-4-5' }, createPricing({ prices: { [name]: mine } })),
        5.1,
      );
    }
  });

  it('is known for models that the list lacks', () => {
    assert.equal(centsOf('claude-fable-5-2'), 20.4);
    assert.equal(centsOf('claude-mythos-5-1'), centsOf('claude-fable-5-1'));
    assert.equal(
      cents(pricing.tokensUsd(tokens({ cache_read: 100_000 }), { model: 'claude-fable-5-2', time })),
      2,
    );
  });

  it('has each attempt of a fallback that is billed, at its own rates', () => {
    const of = (output_tokens, category) =>
      centsOf('claude-fable-5', {
        model: 'claude-opus-4-8',
        content: [{ type: 'fallback', trigger: { type: 'refusal', category } }, ...TEXT],
        usage: {
          iterations: [
            { ...USED, type: 'message', model: 'claude-fable-5', output_tokens },
            { ...USED, type: 'fallback_message', model: 'claude-opus-4-8' },
          ],
        },
      });
    assert.deepEqual([of(300, 'cyber'), of(0, 'cyber'), of(0, 'bio')], [39.25, 12.75, 37.75]);
  });

  it('is nothing for a refusal before any output, but in the categories that are billed', () => {
    const refusal = (category) => ({ stop_reason: 'refusal', stop_details: { category } });
    const early = { content: [], usage: { output_tokens: 0 } };
    assert.equal(centsOf('claude-fable-5', { ...early, ...refusal(null) }), 0);
    assert.equal(centsOf('claude-fable-5', { ...early, ...refusal('bio') }), 25);
    assert.equal(centsOf('claude-fable-5', refusal('cyber')), 25.5);
    const streamed = readWholeReply(
      sse(start(USED), { ...delta({ output_tokens: 0 }), delta: refusal('cyber') }),
    );
    assert.deepEqual(costOf('claude-fable-5', streamed), { totalUsd: 0, bootUsd: { tool: 0 } });
  });

  it('has what a miss paid over the price of reading it', () => {
    const usage = usageOf({ cache_read: 5000, cache_write_1h: 10_000, cache_write_5m: 30_000 });
    const miss = { cause: 'tool', name: 'Bash', missedTokens: 20_000 };
    // 10,000 at $10 and 10,000 at $6.25, less 20,000 at $0.50.
    assert.equal(cents(costOf('claude-opus-4-8', usage, { miss }).missUsd), 15.25);
  });
});

describe("a gateway's usage", () => {
  function inputsOf(...events) {
    const { start: first, charges } = readWholeReply(sse(...events));
    return [inputTotal(first), inputTotal(charges[0].tokens)];
  }

  it('counts once, by its last word', () => {
    for (const [first, last] of [
      [{ input_tokens: 300 }, { input_tokens: 520 }],
      [{ input_tokens: 900 }, { input_tokens: 20, cache_read_input_tokens: 500 }],
      [{ input_tokens: 20 }, { cache_read_input_tokens: 500 }],
      [{ input_tokens: 520 }, { cache_read_input_tokens: 500 }],
      [{ input_tokens: 20, cache_read_input_tokens: 500 }, { input_tokens: 0 }],
    ]) {
      assert.deepEqual(inputsOf(start(first), textStart, delta({ ...last, output_tokens: 5 })), [520, 520]);
    }
  });

  it('is not taken for the size of the request after a server tool has run', () => {
    const [first, last] = [start({ input_tokens: 300 }), { input_tokens: 5000 }];
    for (const type of ['server_tool_use', 'mcp_tool_use', 'tool_search_tool_result']) {
      assert.deepEqual(inputsOf(first, { ...textStart, content_block: { type } }, delta(last)), [300, 5000]);
    }
    assert.deepEqual(
      inputsOf(first, delta({ ...last, server_tool_use: { web_fetch_requests: 1 } })),
      [300, 5000],
    );
  });
});

describe("a model's name", () => {
  it("is known in each provider's spelling, and labelled with no account or project", () => {
    for (const spelling of [
      'arn:aws:bedrock:us-east-1:123456789012:inference-profile/us.anthropic.claude-sonnet-4-5-20250929-v1:0',
      'arn%3Aaws-us-gov%3Abedrock%3Aus-gov-west-1%3A123456789012%3Ainference-profile%2Fus-gov.anthropic.claude-sonnet-4-5-20250929-v1%3A0',
      'bedrock/arn:aws:bedrock:us-east-1::foundation-model/anthropic.claude-sonnet-4-5-20250929-v1:0:200k',
      'projects/123456789012/locations/global/publishers/anthropic/models/claude-sonnet-4-5@20250929',
      'vertex_ai/claude-sonnet-4-5@default',
      'anthropic.claude-sonnet-4-5',
      'anthropic--claude-4.5-sonnet',
      'databricks-claude-sonnet-4-5',
      'Claude-Sonnet-4.5[1M]',
      'anthropic/claude-sonnet-4.5:thinking',
    ]) {
      assert.equal(plainModelName(spelling), 'claude-sonnet-4-5', spelling);
      assert.doesNotMatch(modelLabel(spelling), /123456789012/);
    }
    assert.equal(
      modelLabel('arn:aws:bedrock:us-east-1:123456789012:provisioned-model/k3lp'),
      'provisioned-model/k3lp',
    );
  });

  it('has the window that the client gives it', () => {
    for (const model of ['claude-sonnet-4-6', 'us.anthropic.claude-opus-4-6-v1']) {
      assert.deepEqual(
        [pricing.contextWindow(model), pricing.contextWindow(model, true)],
        [200_000, 1_000_000],
      );
    }
    const windowIn = (client_version, source) =>
      pricing.contextWindow('claude-opus-4-8', false, { client_version, source });
    assert.deepEqual(
      [windowIn('2.1.240', 'proxy'), windowIn('2.1.240', 'transcript'), windowIn('2.1.353', 'proxy')],
      [200_000, 1_000_000, 1_000_000],
    );
  });
});
