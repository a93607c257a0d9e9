import assert from 'node:assert/strict';
import { createPricing } from '../../src/history/cost/pricing.js';
import { modelLabel } from '../../src/model/model-name.js';
import { modelOf } from '../../src/model/models.js';
import { usageOfMessage } from '../../src/wire/ledger.js';
import { startUpstream } from '../support/upstream.js';
import { RELEASES } from './support/releases.js';
import { createWorkspace } from './support/workspace.js';

const ALIASES = ['default', 'best', 'fable', 'opus', 'sonnet', 'haiku', 'opusplan', 'opus[1m]', 'sonnet[1m]'];
/** No alias gives these now, and their window is not the API's. */
const OLDER_MODELS = ['claude-sonnet-4-6', 'claude-sonnet-4-6[1m]', 'claude-opus-4-6'];

/** A different count of each type, so that no wrong rate hides behind another. */
const USAGE = {
  input_tokens: 1100,
  output_tokens: 700,
  cache_read_input_tokens: 31_000,
  cache_creation_input_tokens: 7300,
  cache_creation: { ephemeral_5m_input_tokens: 2300, ephemeral_1h_input_tokens: 5000 },
  server_tool_use: { web_search_requests: 2 },
};

const newest = RELEASES.at(-1);

describe(`the models of Claude Code ${newest.version}`, () => {
  const pricing = createPricing({ prices: {} });
  let upstream, workspace;

  before(async () => {
    upstream = await startUpstream();
    workspace = createWorkspace(newest);
  });
  after(() => upstream.close());

  /** What the client and we make of one request with this usage. */
  async function compare(alias, usage) {
    const asked = [];
    upstream.answer = ({ model }, headers) => {
      asked.push({ model, longContext: /context-1m/.test(headers['anthropic-beta']) });
      return { usage };
    };
    const { stdout } = await workspace.claude(upstream.url, [
      '-p',
      'Hello.',
      '--bare',
      '--model',
      alias,
      '--output-format',
      'json',
    ]);
    const { total_cost_usd: theirUsd, modelUsage } = JSON.parse(stdout);
    assert.equal(asked.length, 1);
    const [{ model, longContext }] = asked;

    assert.ok(modelOf(model), `${model} has no tokenizer in src/model/models.ts`);
    const cost = pricing.requestCost({
      time: new Date().toISOString(),
      profile: { model: modelLabel(model) },
      usage: usageOfMessage({ model, usage }),
      bootTokens: {},
    });
    assert.ok(cost, `${model} has no price; add it to src/history/cost/price-list.ts`);
    assert.deepEqual(
      {
        model,
        usd: cost.totalUsd.toFixed(6),
        window: pricing.contextWindow(model, longContext, {
          client_version: newest.version,
          source: 'proxy',
        }),
      },
      { model, usd: theirUsd.toFixed(6), window: Object.values(modelUsage)[0].contextWindow },
    );
  }

  for (const alias of [...ALIASES, ...OLDER_MODELS]) {
    it(`gives ${alias} a tokenizer, and the client's own cost and window`, () => compare(alias, USAGE));
  }

  it('prices fast mode with US inference as the client does', () =>
    compare('opus', { ...USAGE, speed: 'fast', inference_geo: 'us' }));
});
