import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { frameOf, framesOf, standInReply, streamOf } from '../../src/actions/launch/stand-in-reply.js';
import { encodeFrame } from '../../src/wire/event-stream.js';
import { callPath, endpointOf } from '../../src/wire/protocols.js';
import { overloaded, sse, start, wholeStream } from '../support/events.js';
import { tokens } from '../support/tokens.js';
import { ASK, chunksOf, play } from './exchange.js';

const SONNET = 'anthropic.claude-sonnet-4-5-20250929-v1:0';
const PROFILE = 'arn:aws:bedrock:eu-west-1:123456789012:application-inference-profile/k3lp';
const bedrockPath = (model) => `/model/${model}/invoke-with-response-stream`;
const vertexPath = (location, call) =>
  `/v1/projects/p/locations/${location}/publishers/anthropic/models/${call}`;

const { messages } = ASK;
const REPLY = standInReply('msg_7', 'claude-sonnet-4-5-20250929', {
  usage: { input_tokens: 600, output_tokens: 9 },
  content: [
    { type: 'text', text: 'Früh ⚓\n' },
    { type: 'tool_use', name: 'Skill', input: { skill: 'log' } },
  ],
});

describe('the protocols', () => {
  it('find the model and the region in the path of a call', () => {
    for (const [path, model, isRegional] of [
      ['/gateway/v1/messages?beta=true', undefined, false],
      [bedrockPath(`us.${SONNET}`), `us.${SONNET}`, true],
      [bedrockPath(`global.${SONNET}`), `global.${SONNET}`, false],
      [`/bedrock/model/${encodeURIComponent(SONNET)}/invoke`, SONNET, true],
      [bedrockPath(encodeURIComponent(PROFILE)), PROFILE, false],
      [bedrockPath(PROFILE), PROFILE, false],
      [bedrockPath('%E0'), '%E0', false],
      [vertexPath('global', 'claude-opus-4-8:streamRawPredict?alt=sse'), 'claude-opus-4-8', false],
      [vertexPath('us-east5', 'claude-haiku-4-5%4020251001:rawPredict'), 'claude-haiku-4-5@20251001', true],
    ]) {
      const endpoint = endpointOf('POST', path);
      assert.deepEqual([endpoint.toRequest({}).model, endpoint.isRegional], [model, isRegional], path);
    }
  });

  it('take no count of tokens, other publisher or other method for a call', () => {
    for (const path of [
      '/v1/messages/count_tokens',
      `/model/${SONNET}/count-tokens`,
      `/model/${SONNET}/converse`,
      vertexPath('global', 'count-tokens:rawPredict'),
      '/v1/projects/p/locations/global/publishers/mistralai/models/large:rawPredict',
      '/search?next=/v1/messages',
    ]) {
      assert.equal(callPath('POST', path), undefined, path);
    }
    assert.equal(callPath('GET', '/v1/messages'), undefined);
  });

  it("read Bedrock's frames as they read the same events in SSE, in chunks of any size", async () => {
    const body = { messages, anthropic_beta: ['context-1m-2025-08-07'] };
    const plain = await play([streamOf(REPLY)]);
    for (const size of [1, 7, 100, 1e6]) {
      const path = bedrockPath(`global.${SONNET}`);
      const { sent, ending, calls, starts, troubles } = await play(chunksOf(framesOf(REPLY), size), {
        path,
        body,
      });
      assert.deepEqual([ending, calls, starts, troubles], [plain.ending, plain.calls, plain.starts, []]);
      assert.equal(sent[0].request.model, `global.${SONNET}`);
      assert.equal(sent[0].headers['anthropic-beta'], 'context-1m-2025-08-07');
    }
    assert.deepEqual(plain.starts, [[tokens({ input: 600, output: 1 }), 'msg_7']]);
    assert.deepEqual(plain.calls, [['Skill', { skill: 'log' }]]);
  });

  it('read a Bedrock reply that is compressed, JSON, or SSE from a gateway', async () => {
    for (const [bytes, contentEncoding] of [
      [gzipSync(framesOf(REPLY)), 'gzip'],
      [JSON.stringify(REPLY)],
      [streamOf(REPLY)],
    ]) {
      const { ending } = await play([bytes], {
        path: bedrockPath(`eu.${SONNET}`),
        reply: { contentEncoding },
      });
      assert.deepEqual(
        [ending.usage.start.input, ending.usage.premiums, ending.complete],
        [600, ['regional'], true],
      );
    }
  });

  it('keep the usage so far when a frame is damaged, and say so', async () => {
    const damaged = frameOf({ type: 'message_stop' }).fill(0, 30, 31);
    const { ending, troubles } = await play([frameOf(start({ input_tokens: 9 })), damaged], {
      path: bedrockPath(SONNET),
    });
    assert.deepEqual([ending.usage.start.input, ending.complete], [9, false]);
    assert.match(troubles[0].message, /not a valid AWS event stream/);
  });

  it('read Vertex', async () => {
    const path = vertexPath('europe-west1', 'claude-opus-4-8:streamRawPredict');
    const { sent, ending } = await play([wholeStream(70)], { path, body: { messages } });
    assert.deepEqual(
      [sent[0].request.model, ending.usage.start.input, ending.usage.premiums],
      ['claude-opus-4-8', 70, ['regional']],
    );
  });
});

describe('the end of an exchange', () => {
  it('has the status of an error that came after a 200', async () => {
    const begun = start({ input_tokens: 9 });
    const throttled = encodeFrame({
      headers: { ':message-type': 'exception', ':exception-type': 'throttlingException' },
      payload: '{"message":"Slow down."}',
    });
    for (const [chunks, status, path] of [
      [[sse(begun, overloaded)], 529],
      [[sse(begun, { type: 'error', error: { type: 'novel_error' } })], 500],
      [[frameOf(begun), throttled], 429, bedrockPath(SONNET)],
    ]) {
      const { ending } = await play(chunks, { path });
      assert.deepEqual([ending.status, ending.complete, ending.usage.start.input], [status, false, 9]);
    }
    assert.equal((await play([JSON.stringify(overloaded)])).ending.status, 529);
  });

  it("has the reply's id, and a subscription's quota even when the request was refused", async () => {
    assert.equal((await play([wholeStream(5)])).ending.messageId, 'msg_1');
    const headers = {
      'anthropic-ratelimit-unified-5h-utilization': '1.02',
      'anthropic-ratelimit-unified-7d-utilization': '0.0',
      'anthropic-ratelimit-unified-7d-reset': '1796115600',
      'anthropic-ratelimit-unified-overage-utilization': 'none',
    };
    assert.deepEqual((await play([], { reply: { status: 429, headers } })).ending.quota, [
      { window: '5h', usedRatio: 1.02 },
      { window: '7d', usedRatio: 0 },
    ]);
  });
});
