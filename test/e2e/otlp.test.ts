import assert from 'node:assert/strict';
import { startReceiver } from '../outputs/metrics/receiver.js';
import { runProgram, startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { bootRequest, tool } from '../support/requests.js';
import { until } from '../support/until.js';
import { startUpstream } from '../support/upstream.js';

const HOUR_MS = '3600000';
const QUICK = { OTEL_METRIC_EXPORT_INTERVAL: '100', OTEL_EXPORTER_OTLP_TIMEOUT: '500' };

describe('the push to a Collector', () => {
  let upstream, receiver, service;

  const serve = async (env, { args = [], home } = {}) =>
    (service = await startProgram(['--upstream', upstream.url, ...args], {
      home,
      env: { OTEL_EXPORTER_OTLP_ENDPOINT: receiver.url, ...env },
    }));
  const exportsThat = async (result) => total(await service.samples('bootgauge_exports_total', { result }));
  const logged = (event) => service.logs().filter((line) => line.event === event);
  const captures = () => total(receiver.samples('claude_boot_captures_total'));

  before(async () => (upstream = await startUpstream()));
  after(() => upstream.close());
  afterEach(() => Promise.all([service?.stop('SIGKILL'), receiver?.close()]));

  for (const [protocol, type] of [
    ['http/json', 'application/json'],
    ['http/protobuf', 'application/x-protobuf'],
    ['grpc', 'application/grpc'],
  ]) {
    it(`is made by ${protocol} at the start, and at SIGTERM with the last boot in it`, async () => {
      receiver = await startReceiver({ grpc: protocol === 'grpc' });
      await serve({
        OTEL_EXPORTER_OTLP_PROTOCOL: protocol,
        OTEL_METRIC_EXPORT_INTERVAL: HOUR_MS,
        OTEL_EXPORTER_OTLP_METRICS_HEADERS: 'x-tenant=pier',
        OTEL_SERVICE_NAME: 'gauge',
      });
      await until(async () => (await exportsThat('success')) === 1);
      await service.send(bootRequest());
      const { status, stderr } = await service.stop();

      assert.deepEqual([status, stderr, receiver.exports.length], [0, '', 2]);
      const { headers, resource } = receiver.exports[1];
      assert.deepEqual(
        [headers['content-type'], headers['x-tenant'], resource['service.name']],
        [type, 'pier', 'gauge'],
      );
      assert.deepEqual([captures(), total(receiver.samples('claude_api_requests_total'))], [1, 1]);
      assert.ok(total(receiver.samples('claude_boot_tokens')) > 1000);
    });
  }

  const REJECTIONS = {
    'http/json': JSON.stringify({ partialSuccess: { rejectedDataPoints: '3', errorMessage: 'too old' } }),
    // Field 1 holds field 1, the count, and field 2, the message.
    'http/protobuf': Buffer.concat([Buffer.from([10, 11, 8, 3, 18, 7]), Buffer.from('too old')]),
  };
  for (const [protocol, body] of Object.entries(REJECTIONS)) {
    it(`by ${protocol} is a failure when the back end rejects points`, async () => {
      receiver = await startReceiver();
      receiver.answer = ({ headers }, response) =>
        response.writeHead(200, { 'content-type': headers['content-type'] }).end(body);
      await serve({ OTEL_METRIC_EXPORT_INTERVAL: '100', OTEL_EXPORTER_OTLP_PROTOCOL: protocol });
      await until(async () => (await exportsThat('failure')) >= 2);
      assert.equal(await exportsThat('success'), 0);
      assert.match(logged('export_failed')[0].msg, /it rejected 3 of the points: too old$/);
    });
  }

  it('sends deltas when asked, which add up to the total across an outage', async () => {
    receiver = await startReceiver();
    await serve({ OTEL_METRIC_EXPORT_INTERVAL: '100' }, { args: ['--otlp-temporality', 'delta'] });
    const sent = (name) =>
      total(receiver.exports.flatMap(({ samples }) => samples).filter((one) => one.name === name));
    await service.send(bootRequest());
    await until(() => sent('claude_api_requests_total') === 1);

    receiver.answer = (_, response) => receiver.exports.pop() && response.writeHead(400).end();
    await service.send(bootRequest());
    await service.booted(2);
    const failures = await exportsThat('failure');
    await until(async () => (await exportsThat('failure')) > failures + 1);
    receiver.answer = null;
    await service.stop();

    assert.deepEqual([sent('claude_api_requests_total'), sent('claude_api_duration_seconds_count')], [2, 2]);
    const sums = receiver.exports.flatMap(({ metrics }) =>
      metrics.flatMap((one) => one.sum ?? one.histogram ?? []),
    );
    assert.deepEqual(new Set(sums.map((sum) => sum.aggregationTemporality)), new Set([1]));
  });

  for (const protocol of ['http/json', 'grpc']) {
    it(`by ${protocol} outlasts a dead Collector, and loses nothing once it is back`, async () => {
      const grpc = protocol === 'grpc';
      receiver = await startReceiver({ grpc });
      await receiver.close();
      await serve({ ...QUICK, OTEL_EXPORTER_OTLP_PROTOCOL: protocol });
      assert.equal((await service.send(bootRequest())).status, 200);
      await service.booted();
      await until(async () => (await exportsThat('failure')) >= 2);
      const refusal = /^cannot export to 127.0.0.1:\d+: .*ECONNREFUSED/;
      assert.equal(logged('export_failed').filter(({ msg }) => refusal.test(msg)).length, 1);

      receiver = await startReceiver({ grpc, port: receiver.port });
      await until(() => captures() === 1 && logged('export_recovered').length > 0);
    });
  }

  it('waits for a slow Collector without piling up, and is flushed past it at SIGTERM', async () => {
    receiver = await startReceiver();
    receiver.answer = () => {};
    await serve({
      OTEL_METRIC_EXPORT_INTERVAL: '1',
      OTEL_METRIC_EXPORT_TIMEOUT: HOUR_MS,
      OTEL_EXPORTER_OTLP_TIMEOUT: HOUR_MS,
    });
    await until(() => receiver.exports.length > 0);
    assert.equal((await service.send(bootRequest())).status, 200);
    await service.booted();
    assert.equal(total(await service.samples('claude_boot_captures_total')), 1);
    assert.equal(receiver.exports.length, 1);

    assert.equal((await service.stop()).status, 0);
    assert.equal(captures(), 1);
    assert.match(logged('export_failed')[0].msg, /no answer in 5000 ms/);
  });

  it('gives up on an answer that never ends, says why it is refused, and recovers', async () => {
    receiver = await startReceiver();
    receiver.answer = (_, response) => response.writeHead(200).write('{');
    await serve({ ...QUICK, OTEL_EXPORTER_OTLP_TIMEOUT: HOUR_MS, OTEL_METRIC_EXPORT_TIMEOUT: '1000' });
    await until(() => logged('export_failed').length > 0);

    const partial = { partialSuccess: { rejectedDataPoints: 1, errorMessage: 'over quota' } };
    receiver.answer = (_, response) => response.end(JSON.stringify(partial));
    await until(() => logged('export_failed').at(-1).msg.endsWith('over quota'));
    assert.deepEqual(logged('export_recovered'), []);

    receiver.answer = (_, response) => response.end('{}');
    await until(() => logged('export_recovered').length > 0);

    receiver.answer = (_, response) => response.writeHead(401).end();
    await until(() => logged('export_failed').at(-1).msg.endsWith('HTTP 401 Unauthorized'));
  });

  it('splits a large export into requests that a Collector takes, under the same identity after a restart', async () => {
    receiver = await startReceiver({ grpc: true });
    const env = { OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc', OTEL_METRIC_EXPORT_INTERVAL: HOUR_MS };
    const args = ['--max-components', 5000];
    await serve(env, { args });
    const mcpTools = Array.from({ length: 2500 }, (_, n) =>
      tool(`mcp__big__${'x'.repeat(100)}${n}`, 'Runs.'),
    );
    await service.send(bootRequest({ mcpTools }));
    await service.booted();
    await service.stop();

    const before = receiver.exports.length;
    await serve(env, { args, home: service.home });
    await until(async () => (await exportsThat('success')) === 1);
    const batches = receiver.exports.slice(before);
    const big = batches.flatMap(({ samples }) => samples).filter(({ labels }) => labels.group === 'big');
    assert.deepEqual([batches.length, big.length], [2, 2 * 2500]);
    assert.ok(batches.every(({ bytes }) => bytes < 4 * 1024 * 1024));
    assert.equal(new Set(receiver.exports.map(({ resource }) => resource['service.instance.id'])).size, 1);
  });

  it('is refused at start for a protocol that does not exist', async () => {
    receiver = await startReceiver();
    const { status, stderr } = await runProgram(['serve', '--port', 0, '--metrics-port', 0], {
      env: { OTEL_EXPORTER_OTLP_ENDPOINT: receiver.url, OTEL_EXPORTER_OTLP_PROTOCOL: 'udp' },
    });
    assert.equal(status, 2);
    assert.match(stderr, /^bootgauge: OTEL_EXPORTER_OTLP_PROTOCOL must be .*\n$/);
  });
});
