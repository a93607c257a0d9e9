import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { delta, overloaded, sse, SSE_HEADERS, start, stop, textDelta, textStart } from '../support/events.js';
import { runProgram, startProgram } from '../support/program.js';
import { describeShared, sharedPath } from '../support/shared-data.js';
import { until } from '../support/until.js';
import { startServer, startUpstream } from '../support/upstream.js';

const ASK = {
  max_tokens: 100,
  tools: [{ name: 'Ls', description: 'Lists a folder.', input_schema: { type: 'object' } }],
  messages: [{ role: 'user', content: 'Hello.' }],
};
const FLAGS = ['--min-body-bytes', 1, '--no-csv'];

const of = (project) => ({ 'x-bootgauge-project': project });

/** The sum of a counter for a project, once it has moved. */
const counted = (service, name, labels) =>
  until(async () => (await service.samples(name, labels)).reduce((sum, { value }) => sum + value, 0));

describe('a cloud provider behind the service', () => {
  let upstream, service;
  before(async () => {
    upstream = await startUpstream(() => ({ model: 'claude-haiku-4-5', usage: { input_tokens: 1000 } }));
    service = await startProgram(['--upstream', upstream.url, ...FLAGS]);
  });
  after(() => Promise.all([service.stop(), upstream.close()]));

  const profile = encodeURIComponent(
    'arn:aws:bedrock:eu-west-1:123456789012:application-inference-profile/k3lp',
  );
  const vertex =
    '/projects/123456789012/locations/us-east5/publishers/anthropic/models/claude-haiku-4-5@20251001';
  for (const [project, path, model, usd] of [
    ['bedrock', `/model/${profile}/invoke-with-response-stream`, 'application-inference-profile/k3lp', 0.001],
    ['vertex', `${vertex}:streamRawPredict`, 'claude-haiku-4-5@20251001', 0.0011],
  ]) {
    it(`counts and prices a call of ${project}, and shows no account number`, async () => {
      await service.send({ request: ASK, headers: of(project) }, path);
      const cost = await counted(service, 'claude_api_cost_usd_total', { project, model });
      assert.equal(cost.toFixed(9), usd.toFixed(9));
      assert.ok(service.logs().some((line) => line.event === 'boot' && line.project === project));
      assert.doesNotMatch((await service.scrape()) + service.stdout, /123456789012/);
    });
  }
});

describe('a reply behind the service', () => {
  let upstream, service, events;
  before(async () => {
    upstream = await startServer((_, response) => response.writeHead(200, SSE_HEADERS).end(sse(...events)));
    service = await startProgram(['--upstream', upstream.url, ...FLAGS]);
  });
  after(() => Promise.all([service.stop(), upstream.close()]));

  const request = { ...ASK, model: 'claude-opus-4-8' };

  it('counts as an error when an error event follows its 200', async () => {
    events = [start({ input_tokens: 500 }), overloaded];
    assert.equal((await service.send({ request, headers: of('failed') })).status, 200);
    assert.equal(
      await counted(service, 'claude_api_requests_total', { project: 'failed', status: '529' }),
      1,
    );
  });

  it("leaves one boot, calibrated on the provider's count and not on the gateway's guess", async () => {
    events = [start({ input_tokens: 300 }), delta({ input_tokens: 520, output_tokens: 5 }), stop];
    await service.send({ request, headers: of('guessed') });
    assert.equal(
      await counted(service, 'claude_api_tokens_total', { project: 'guessed', token_type: 'input' }),
      520,
    );
    const { stdout } = await runProgram(['show', '--project', 'guessed', '--format', 'json'], {
      home: service.home,
    });
    assert.equal(JSON.parse(stdout).claude_total, 520);
    assert.equal(await counted(service, 'claude_boot_captures_total', { project: 'guessed' }), 1);
  });

  describeShared('of the reference cases', () => {
    async function replay(name) {
      const { exchanges, right } = JSON.parse(
        readFileSync(sharedPath(`cases/exchanges/${name}.json`), 'utf8'),
      );
      for (const [index, exchange] of exchanges.entries()) {
        const message = {
          model: exchange.request.model,
          usage: exchange.start ?? { input_tokens: 520 },
          ...exchange.message,
        };
        events = [
          { type: 'message_start', message },
          textStart,
          textDelta('OK'),
          delta(exchange.final ?? { output_tokens: 100 }),
          stop,
        ];
        await service.send({ request: exchange.request, headers: of(name) });
        await until(
          async () => (await counted(service, 'claude_api_requests_total', { project: name })) > index,
        );
      }
      return right;
    }
    const diffOf = async (project) =>
      JSON.parse(
        (await runProgram(['diff', '--project', project, '--format', 'json'], { home: service.home })).stdout,
      );

    for (const project of ['served-model', 'fable-5-2-unpriced', 'fallback-after-output', 'fast-mode']) {
      it(`has the right cost in ${project}`, async () => {
        const right = await replay(project);
        assert.equal(
          (await counted(service, 'claude_api_cost_usd_total', { project })).toFixed(9),
          right.toFixed(9),
        );
      });
    }

    it('has the right cause in skill-budget and server-side-growth', async () => {
      const right = await replay('skill-budget');
      assert.deepEqual(
        (await diffOf('skill-budget')).causes.map(({ kind, name }) => `${kind} ${name}`),
        [right],
      );
      assert.equal(await replay('server-side-growth'), (await diffOf('server-side-growth')).recount_tokens);
    });
  });
});
