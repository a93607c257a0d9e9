import assert from 'node:assert/strict';
import { METRICS } from '../../../src/outputs/metrics/catalogue.js';
import { parseSamples, total } from '../../support/prometheus.js';
import { row, ROWS } from '../report/boots.js';
import { DAY_MS, startMetrics, stored, usage } from './state.js';

const LATER = '2026-12-01T10:00:00.500Z';
const WITHOUT_CHARTS = ROWS.filter(({ group }) => group !== 'charts');
const CALIBRATED = /^claude_boot_(tokens|category_tokens|component_tokens|cost_usd|\w+_ratio)\{.*/gm;

const assertNear = (actual, wanted) => assert.ok(Math.abs(actual - wanted) < 1e-12, `${actual} ≠ ${wanted}`);
const gaugesOf = (state) =>
  parseSamples(state.text()).filter(({ name }) => /^claude_boot(?!.*_total)/.test(name));

describe('the gauges of a boot', () => {
  it('add up to the boot context at each level, without the conversation', () => {
    const { boot, samples } = startMetrics();
    boot();
    for (const level of ['', 'category_', 'component_']) {
      assert.equal(total(samples(`claude_boot_${level}tokens`)), 10_000);
    }
    for (const level of ['', 'component_']) {
      assert.equal(total(samples(`claude_boot_${level}qwen_tokens`)), 5000);
    }
  });

  it('sum the rows that have equal labels', () => {
    const { boot, values } = startMetrics();
    boot();
    assert.deepEqual(values('claude_boot_component_tokens', { component: 'Harbour > Testing' }), [1000]);
  });

  it('give its ratios and its price', () => {
    const { boot, values, by } = startMetrics();
    boot({}, { cacheTtl: '1h' });
    assert.deepEqual(values('claude_boot_calibration_ratio'), [2]);
    assertNear(values('claude_boot_estimate_error_ratio')[0], 13 / 10_050);
    assert.deepEqual(values('claude_boot_context_window_ratio'), [0.05]);
    assert.deepEqual(by('claude_boot_cost_usd', 'cache'), { cold: 0.2, warm: 0.01 });
  });

  it('measure against the 1M window where the request asked for it', () => {
    const { boot, values } = startMetrics({ prices: {} });
    boot({ profile: { model: 'claude-sonnet-4-5' } }, { longContext: true });
    assert.deepEqual(values('claude_boot_context_window_ratio'), [0.01]);
  });

  it('drop a removed MCP server, and the old client release, from the next export', () => {
    const { boot, text, by } = startMetrics();
    boot();
    assert.match(text(), /charts/);
    boot({ rows: WITHOUT_CHARTS, time: LATER, client_version: '2.2.0' });
    assert.doesNotMatch(text(), /charts|category_tokens.*mcp_tool/);
    assert.deepEqual(by('claude_boot_info', 'client_version'), { '2.2.0': 1 });
  });

  it('are never overwritten by a boot without usage, though its exact counts are shown', () => {
    const { boot, text, values, by } = startMetrics();
    boot();
    const before = text().match(CALIBRATED);
    boot({ rows: WITHOUT_CHARTS, time: LATER, calibrated: false });
    assert.deepEqual(text().match(CALIBRATED), before);
    assert.deepEqual(values('claude_boot_qwen_tokens'), [4310]);
    assert.deepEqual(values('claude_boot_timestamp_seconds'), [Date.parse(LATER) / 1000]);
    assert.deepEqual(by('claude_boot_captures_total', 'cal_source'), { auto: 1, none: 1 });
  });

  it('hold no guess before the first calibrated boot', () => {
    const { boot, text } = startMetrics();
    boot({ calibrated: false });
    assert.equal(text().match(CALIBRATED), null);
  });

  it('stay with the newer boot when an older one arrives late', () => {
    const { boot, values } = startMetrics();
    boot({ rows: WITHOUT_CHARTS, time: LATER });
    boot();
    assert.deepEqual([values('claude_boot_tokens'), values('claude_boot_qwen_tokens')], [[8620], [4310]]);
  });

  it('are replaced by a retry, which is not counted again', () => {
    const { boot, values, samples } = startMetrics();
    boot({ calibrated: false, unrecognised_tokens: 7 });
    boot({ unrecognised_tokens: 7 }, { retry: true });
    assert.deepEqual(values('claude_boot_tokens'), [10_000]);
    assert.equal(total(samples('claude_boot_captures_total')), 1);
    assert.deepEqual(values('bootgauge_unrecognised_tokens_total'), [7]);
  });

  it("leave the main agent's alone when a subagent boots", () => {
    const { boot, by } = startMetrics();
    boot();
    boot({ rows: [row('tool', 'Read', 900)], profile: { agent: 'pilot' }, time: LATER });
    assert.deepEqual(by('claude_boot_tokens', 'agent'), { main: 10_000, pilot: 900 });
  });

  it('come back from stored boots as they were, with counters at 0', () => {
    const boots = [{}, { rows: WITHOUT_CHARTS, time: LATER, calibrated: false }];
    const [live, restarted] = [startMetrics(), startMetrics()];
    for (const boot of boots) live.boot(boot);
    restarted.metrics.restore(boots.map(stored).reverse());
    assert.deepEqual(gaugesOf(restarted), gaugesOf(live));
    assert.deepEqual(restarted.values('claude_boot_captures_total'), [0, 0]);
    assert.deepEqual(restarted.values('claude_api_cost_usd_total'), [0]);
    assert.deepEqual(restarted.values('claude_boot_spend_usd_total', { category: 'tool' }), [0]);
    assert.deepEqual(restarted.values('claude_api_requests_total'), [0]);
  });
});

describe('the counters of requests', () => {
  it('count statuses, and the tokens and cost of every billed pass', () => {
    const { request, by, values } = startMetrics();
    request({
      usage: usage({ input: 100, output: 20, cache_read: 1000 }, { input: 400, cache_write_1h: 50 }),
    });
    request({ status: 429, usage: null });
    assert.deepEqual(by('claude_api_requests_total', 'status'), { 200: 1, 429: 1 });
    assert.deepEqual(by('claude_api_tokens_total', 'token_type'), {
      input: 500,
      output: 20,
      cache_read: 1000,
      cache_write_5m: 0,
      cache_write_1h: 50,
    });
    assertNear(values('claude_api_cost_usd_total')[0], 0.005 + 0.001 + 0.001 + 0.001);
    assert.deepEqual(values('bootgauge_unpriced_requests_total'), []);
  });

  it('add up what the boot context cost on each turn', () => {
    const { request, by } = startMetrics();
    const bootTokens = { tool: 8000, memory: 2000 };
    request({ bootTokens, usage: usage({ cache_write_5m: 10_000, input: 50 }) });
    request({ bootTokens, usage: usage({ cache_read: 10_000, input: 500 }) });
    const spend = by('claude_boot_spend_usd_total', 'category');
    assertNear(spend.tool, 0.1 + 0.008);
    assertNear(spend.memory, 0.025 + 0.002);
  });

  it('show an unknown model as unpriced, never as free', () => {
    const { boot, request, text, by } = startMetrics();
    const profile = { model: 'house-model' };
    boot({ profile });
    request({ profile, bootTokens: { tool: 100 } });
    assert.doesNotMatch(text(), /_usd|context_window/);
    assert.deepEqual(by('bootgauge_unpriced_requests_total', 'model'), { 'house-model': 1 });
  });

  it('time successful replies, with a value on a bound inside that bucket', () => {
    const { request, by, values } = startMetrics();
    request({ firstTokenSeconds: 0.5, durationSeconds: 2 });
    request({ firstTokenSeconds: 0.75, durationSeconds: 900 });
    request({ status: 529, usage: null, durationSeconds: 0.1 });
    const buckets = by('claude_api_duration_seconds_bucket', 'le');
    assert.deepEqual([buckets[1], buckets[2], buckets[600], buckets['+Inf']], [0, 1, 1, 2]);
    assert.deepEqual(values('claude_api_time_to_first_token_seconds_sum'), [1.25]);
  });

  it("count a user's calls across agents and models", () => {
    const { request, by } = startMetrics();
    request({ calls: [row('tool', 'Bash'), row('skill', 'logbook')] });
    request({ calls: [row('tool', 'Bash')], profile: { agent: 'pilot', model: 'other' } });
    assert.deepEqual(by('claude_tool_calls_total', 'component'), { Bash: 2, logbook: 1 });
  });

  it('keep the time at which each series began', () => {
    const { request, metrics, clock } = startMetrics();
    const firstMs = clock.ms;
    request();
    clock.ms += DAY_MS;
    request();
    request({ status: 429 });
    const requests = metrics.collect().filter(({ name }) => name === 'claude_api_requests_total');
    assert.deepEqual(
      requests.map(({ startMs }) => startMs),
      [firstMs, clock.ms],
    );
  });
});

describe('the catalogue', () => {
  it('is what an export holds: every metric, with just its labels', () => {
    const { boot, request, metrics, text, values } = startMetrics();
    boot();
    request({ calls: [row('tool', 'Bash')], profile: { model: 'house-model' } });
    request({
      miss: { cause: 'expired', name: '', missedTokens: 50 },
      quota: [{ window: '5h', usedRatio: 0.5 }],
    });
    const labels = metrics.collect().map((one) => [one.name, Object.keys(one.labels).sort()]);
    assert.deepEqual(new Set(labels.map(([name]) => name)), new Set(Object.keys(METRICS)));
    for (const [name, found] of labels) assert.deepEqual(found, METRICS[name].labels.toSorted(), name);
    assert.deepEqual(values('bootgauge_series'), [parseSamples(text()).length]);
  });

  it('ends each name with the word of its unit, so that a Collector appends nothing', () => {
    const words = { 1: '_ratio', s: '_seconds', By: '_bytes', '{USD}': '_usd', '{token}': '_tokens' };
    for (const [name, { type, unit }] of Object.entries(METRICS)) {
      assert.match(unit, /^(1|s|By|\{\w+\}|)$/);
      assert.ok(name.endsWith((words[unit] ?? '') + (type === 'counter' ? '_total' : '')), name);
    }
  });

  it('counts troubles by reason, from 0', () => {
    const { metrics, by } = startMetrics();
    metrics.trouble({ type: 'drop', reason: 'worker', message: '' });
    metrics.trouble({ type: 'error', reason: 'store', message: '' });
    const [drops, errors] = ['dropped', 'errors'].map((kind) => by(`bootgauge_${kind}_total`, 'reason'));
    assert.deepEqual([drops.worker, drops.rows, errors.worker, errors.store], [1, 0, 0, 1]);
  });
});
