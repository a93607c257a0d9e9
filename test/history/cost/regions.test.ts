import assert from 'node:assert/strict';
import { createPricing } from '../../../src/history/cost/pricing.js';
import { regionOfHost, withRegion } from '../../../src/model/region.js';
import { usageOfMessage } from '../../../src/wire/ledger.js';
import { proxied, read } from '../../sources/transcripts/reading.js';
import { createSession } from '../../sources/transcripts/session.js';
import { pricing, profileOf } from '../observations.js';

const OPUS = 'claude-opus-4-8';
const ACCOUNT = '123456789012';
const GOV_ARN = `arn:aws-us-gov:bedrock:us-gov-west-1:${ACCOUNT}`;
/** At list prices, this costs $0.15002 on each Opus from 4.5 to 5. */
const USAGE = { input_tokens: 4, cache_creation_input_tokens: 20_000, output_tokens: 1000 };

const usdOf = (request, by = pricing) => Number(by.requestCost(request).totalUsd.toFixed(6));

function requestOf(model, usage = {}, time = '2026-12-01T12:00:00.000Z') {
  return {
    time,
    profile: profileOf({ model }),
    usage: usageOfMessage({ model, usage: { ...USAGE, ...usage } }),
    bootTokens: {},
  };
}

/** A session that asks for `id`, and whose replies name the model as the API does. */
function sessionWith(id, keeps) {
  const session = createSession({ model: id, keeps }).ask().reply(undefined, { usage: USAGE });
  session.lines = session.lines.map((line) =>
    line.replace(`"assistant","model":"${id}"`, `"assistant","model":"${OPUS}"`),
  );
  return session;
}

describe('the price of a region', () => {
  for (const [id, usd] of [
    [`global.anthropic.${OPUS}`, 0.15002],
    [`arn:aws:bedrock:eu-west-1:${ACCOUNT}:inference-profile/global.anthropic.${OPUS}`, 0.15002],
    [`eu.anthropic.${OPUS}`, 0.165022],
    [`arn:aws:bedrock:eu-west-1::foundation-model/anthropic.${OPUS}`, 0.165022],
    [`projects/${ACCOUNT}/locations/us-east5/publishers/anthropic/models/${OPUS}`, 0.165022],
    [`us-gov.anthropic.${OPUS}`, 0.180024],
    [`bedrock/us-gov-east-1/anthropic.${OPUS}`, 0.180024],
    [`${GOV_ARN}:inference-profile/us.anthropic.${OPUS}`, 0.180024],
    [`${GOV_ARN}:application-inference-profile/k3lp`, 0.180024],
  ]) {
    it(`is the same for ${id} by a recorded request, a model attachment and the wire`, () => {
      const [recorded, attached] = ['requests', 'snapshots'].map((keeps) => read(sessionWith(id, keeps)));
      const wire = proxied(sessionWith(id, 'requests'));
      wire.requests[0].usage.model = OPUS;
      for (const { requests, boots } of [recorded, attached, wire]) {
        assert.equal(usdOf(requests[0]), usd);
        assert.equal(requests[0].profile.model, wire.requests[0].profile.model);
        assert.ok(!JSON.stringify([requests, boots]).includes(ACCOUNT));
      }
    });
  }

  it("is GovCloud's at its hosts, whatever the id shows", () => {
    const request = requestOf(`us.anthropic.${OPUS}`, { inference_geo: 'us' });
    const usdAt = (host) => usdOf({ ...request, usage: withRegion(regionOfHost(host), request.usage) });
    assert.equal(usdAt('bedrock-runtime-fips.us-gov-west-1.amazonaws.com'), 0.180024);
    assert.equal(usdAt('bedrock-mantle.us-gov-east-1.api.aws:443'), 0.180024);
    assert.equal(usdAt('bedrock-runtime.us-west-2.amazonaws.com'), 0.165022);
  });

  it('is a fifth more in GovCloud for old models and long prompts too', () => {
    const prompt = (input_tokens) => ({ input_tokens, cache_creation_input_tokens: 0, output_tokens: 0 });
    assert.equal(usdOf(requestOf('us-gov.anthropic.claude-3-7-sonnet-20250219-v1:0', prompt(100_000))), 0.36);
    assert.equal(usdOf(requestOf('us-gov.anthropic.claude-sonnet-4-5-20250929-v1:0', prompt(300_000))), 2.16);
  });

  it("adds nothing to the user's own price, and a region's own price stays in that region", () => {
    const free = { cache_write_5m: 0, input: 0 };
    const prices = { [OPUS]: { ...free, output: 10 }, [`us-gov.anthropic.${OPUS}`]: { ...free, output: 30 } };
    const own = createPricing({ prices });
    assert.equal(usdOf(requestOf(`us-gov.anthropic.${OPUS}`), own), 0.03);
    assert.equal(usdOf(requestOf(`global.anthropic.${OPUS}`), own), 0.01);
  });
});

describe('fast mode', () => {
  it('costs six times the rates on Opus 4.6 and 4.7, and twice on later models', () => {
    const usd = ['claude-opus-4-6', 'claude-opus-4-7', OPUS].map((model) =>
      usdOf(requestOf(model, { speed: 'fast' })),
    );
    assert.deepEqual(usd, [0.90012, 0.90012, 0.30004]);
  });

  it('multiplies the rate of a long prompt, while Opus 4.6 had one', () => {
    const long = { speed: 'fast', input_tokens: 1_000_000, cache_creation_input_tokens: 0, output_tokens: 0 };
    assert.equal(usdOf(requestOf('claude-opus-4-6', long, '2026-02-20T12:00:00.000Z')), 60);
    assert.equal(usdOf(requestOf('claude-opus-4-6', long, '2026-03-20T12:00:00.000Z')), 30);
  });
});
