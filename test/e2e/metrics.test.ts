import assert from 'node:assert/strict';
import { startReceiver } from '../outputs/metrics/receiver.js';
import { PRICES } from '../outputs/metrics/state.js';
import { assertGolden } from '../outputs/report/golden.js';
import { startProgram } from '../support/program.js';
import { parseSamples, total } from '../support/prometheus.js';
import { bootRequest, nextTurn, tool } from '../support/requests.js';
import { until } from '../support/until.js';
import { startUpstream } from '../support/upstream.js';

const CALL = { type: 'tool_use', id: 'toolu_1', name: 'mcp__charts__plot', input: {} };
const BOOT = { tools: [tool('Bash')], mcpTools: [tool('mcp__charts__plot')] };

/** Values that depend on the machine, the moment or the estimator's fitted numbers. */
const MOVING = /^\w+_(seconds|seconds_sum|error_ratio|memory_bytes|exports_total)\b/;

function steady(line) {
  const [, series, value] = /^(.*) (\S+)$/.exec(line);
  return `${series} ${MOVING.test(line) ? '*' : Number(Number(value).toPrecision(6))}\n`;
}

/** Short enough to review: the profile's labels become P, and a histogram keeps only its last bucket. */
const forReview = (text) =>
  text
    .replaceAll('project="harbour",user="ada",agent="main",entrypoint="cli",model="claude-opus-4-8"', 'P')
    .replace(/\{version="[^"]+",node_version="[^"]+"\}/, '{version="*",node_version="*"}')
    .replace(/^.*le="\d.*\n/gm, '')
    .replace(/(^\w.*\n)+/gm, (family) => family.trimEnd().split('\n').sort().map(steady).join(''));

describe('the metrics of the service', () => {
  let upstream, receiver, service;
  const headers = { 'x-bootgauge-user': 'ada' };

  before(async () => {
    [upstream, receiver] = await Promise.all([startUpstream(), startReceiver()]);
    // Proportional calibration keeps the golden file apart from the estimator's fitted numbers.
    const flags = ['--calibration', 'proportional', '--min-body-bytes', 1000];
    service = await startProgram(['--upstream', upstream.url, '--prices', JSON.stringify(PRICES), ...flags], {
      env: {
        OTEL_EXPORTER_OTLP_ENDPOINT: receiver.url,
        OTEL_EXPORTER_OTLP_HEADERS: 'x-tenant=pier%209',
        OTEL_EXPORTER_OTLP_METRICS_TEMPORALITY_PREFERENCE: 'delta',
        OTEL_METRIC_EXPORT_INTERVAL: '100',
        OTEL_RESOURCE_ATTRIBUTES: 'team=docks',
      },
    });
    const boot = bootRequest({ ...BOOT, headers });
    upstream.answer = () => ({ usage: { cache_creation_input_tokens: 3000 }, content: [CALL] });
    await service.send(boot);
    await service.booted();
    upstream.answer = () => ({
      usage: { cache_read_input_tokens: 3000, input_tokens: 40, output_tokens: 8 },
    });
    await service.send(nextTurn(boot));
    await until(() => total(receiver.samples('claude_api_requests_total')) === 2);
  });

  after(async () => {
    await service?.stop();
    await Promise.all([upstream.close(), receiver.close()]);
  });

  it('read as golden/metrics.txt after a boot and a turn', async () => {
    assertGolden(forReview(await service.scrape()), new URL('golden/metrics.txt', import.meta.url));
  });

  it('are the same by OTLP as on /metrics', async () => {
    const fixed = (samples) =>
      samples.map((one) => (/memory_bytes|exports_total/.test(one.name) ? { ...one, value: 0 } : one));
    assert.deepEqual(fixed(receiver.exports.at(-1).samples), fixed(parseSamples(await service.scrape())));
  });

  it('go as JSON with the headers asked for, and no traces or logs go at all', () => {
    for (const { path, headers } of receiver.exports) {
      assert.deepEqual(
        [path, headers['content-type'], headers['x-tenant']],
        ['/v1/metrics', 'application/json', 'pier 9'],
      );
    }
  });

  it('are cumulative, though the shell prefers deltas, and only sums have a start time', () => {
    for (const { gauge, sum, histogram } of receiver.exports.at(-1).metrics) {
      const [{ startTimeUnixNano }] = (gauge ?? sum ?? histogram).dataPoints;
      assert.equal(Number(startTimeUnixNano) === 0, Boolean(gauge));
      if (!gauge) assert.equal((sum ?? histogram).aggregationTemporality, 2);
    }
  });

  it('name the service, and say nothing of its machine or its command line', () => {
    const { resource } = receiver.exports.at(-1);
    assert.deepEqual(
      Object.keys(resource)
        .filter((key) => !key.startsWith('telemetry.sdk.'))
        .sort(),
      ['service.instance.id', 'service.name', 'service.version', 'team'],
    );
    assert.deepEqual([resource['service.name'], resource.team], ['bootgauge', 'docks']);
  });

  it('lose a removed MCP server on both routes', async () => {
    const ofCharts = (samples) => samples.filter(({ labels }) => labels.group === 'charts');
    assert.equal(ofCharts(receiver.samples('claude_boot_component_tokens')).length, 2);
    await service.send(bootRequest({ ...BOOT, headers, mcpTools: [], instructions: {} }));
    await until(() => total(receiver.samples('claude_boot_captures_total')) === 2);
    assert.deepEqual(ofCharts(receiver.samples('claude_boot_component_tokens')), []);
    assert.deepEqual(ofCharts(await service.samples('claude_boot_component_tokens')), []);
  });
});
