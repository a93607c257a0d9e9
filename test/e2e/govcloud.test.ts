import assert from 'node:assert/strict';
import { startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { until } from '../support/until.js';
import { startServer } from '../support/upstream.js';

describe('an upstream whose host names a GovCloud region', () => {
  let upstream, service;
  after(() => Promise.all([service?.stop(), upstream.close()]));

  it('costs a fifth more', async () => {
    const model = 'claude-opus-4-8';
    const reply = { type: 'message', model, content: [], usage: { input_tokens: 100_000, output_tokens: 0 } };
    upstream = await startServer((_, response) => response.end(JSON.stringify(reply)));
    // The server is also the outbound proxy, so the name need not resolve.
    const url = upstream.url.replace('127.0.0.1', 'bedrock.us-gov-west-1.localhost');
    service = await startProgram(['--upstream', url], { env: { http_proxy: upstream.url } });
    const { status } = await service.send({
      request: { model, messages: [{ role: 'user', content: 'Hello.' }] },
    });
    assert.equal(status, 200);
    const usd = await until(async () => total(await service.samples('claude_api_cost_usd_total')));
    assert.equal(usd.toFixed(6), '0.600000');
  });
});
