import assert from 'node:assert/strict';
import { BASE_ROWS, bootOf, row } from '../../history/observations.js';
import { DAY_MS, startMetrics, usage } from './state.js';

const missOf = (cause, name) => ({
  usage: usage({ cache_write_5m: 10_000 }),
  miss: { cause, name, missedTokens: 10_000 },
});

describe('cache misses in the metrics', () => {
  it('are counted by cause and component, in tokens and dollars', () => {
    const { request, by } = startMetrics();
    for (const miss of [missOf('mcp_server', 'tides'), missOf('mcp_server', 'tides'), missOf('expired', '')])
      request(miss);
    assert.deepEqual(by('claude_cache_miss_tokens_total', 'component'), { tides: 20_000, '': 10_000 });
    // Written at $12.50 a million, where a read is $1.
    const usd = by('claude_cache_miss_usd_total', 'cause');
    assert.deepEqual([usd.mcp_server.toFixed(6), usd.expired.toFixed(6)], ['0.230000', '0.115000']);
  });

  it('fold past the cap, and lose no token', () => {
    const { request, by } = startMetrics({ maxComponents: 2 });
    for (const name of 'abcd') request(missOf('skill', name));
    assert.deepEqual(by('claude_cache_miss_tokens_total', 'component'), {
      a: 10_000,
      b: 10_000,
      '(other)': 20_000,
    });
  });

  it("hide a user's name, and not a model's, under --hash-names", () => {
    const { request, text } = startMetrics({ hashNames: true });
    request(missOf('memory_file', 'secret-plans.md'));
    request(missOf('model', 'claude-haiku-4-5'));
    request(missOf('client_release', '2.1.212'));
    request(missOf('tool', 'first tool search'));
    assert.doesNotMatch(text(), /secret-plans/);
    assert.match(text(), /cause="client_release",component="2.1.212"/);
    assert.match(text(), /cause="tool",component="first tool search"/);
    assert.match(text(), /cause="model",component="claude-haiku-4-5"/);
  });
});

describe("a subscription's quota", () => {
  it('is one reading a user and window, until that window has passed', () => {
    const { request, by, clock } = startMetrics();
    request({ quota: [{ window: '5h', usedRatio: 0.2 }] });
    request({
      profile: { project: 'pier' },
      quota: [
        { window: '5h', usedRatio: 0.4 },
        { window: '7d', usedRatio: 0.1 },
      ],
    });
    assert.deepEqual(by('claude_quota_used_ratio', 'window'), { '5h': 0.4, '7d': 0.1 });
    clock.ms += DAY_MS;
    assert.deepEqual(by('claude_quota_used_ratio', 'window'), { '7d': 0.1 });
  });
});

describe('what was found on disk at the start', () => {
  it('sets gauges, and adds to no counter', () => {
    const { boot, request, values } = startMetrics();
    boot({}, { isPast: true });
    request({ isPast: true });
    assert.equal(values('claude_boot_tokens').length, 1);
    assert.deepEqual(
      [values('claude_boot_captures_total'), values('claude_api_cost_usd_total')],
      [[0, 0], [0]],
    );
  });

  it('has no Qwen3 count or estimate for a partial boot, which the alerts would misread', () => {
    const { boot, values } = startMetrics();
    boot({ fidelity: 'partial' }, { isPast: true });
    const names = [
      'tokens',
      'qwen_tokens',
      'component_qwen_tokens',
      'calibration_ratio',
      'estimate_error_ratio',
    ];
    assert.deepEqual(
      names.map((name) => values(`claude_boot_${name}`).length),
      [1, 0, 0, 0, 0],
    );
  });

  it('never takes the place of a profile that is active now', () => {
    const { boot, request, by } = startMetrics({ maxProfiles: 1 });
    request({ profile: { project: 'pier' } });
    boot({}, { isPast: true });
    assert.deepEqual(Object.keys(by('claude_api_requests_total', 'project')), ['pier']);
  });
});

describe('a boot that lacks something only for the moment', () => {
  const [server, skill] = [row('mcp_tool', 'mcp__tides__high', 3000), row('skill', 'logbook', 500)];
  const CASES = {
    'a server that is connecting': [[skill], { pending_servers: ['tides'] }, 13_500],
    'a listing after a compaction': [[server], { after_compaction: true }, 13_500],
    'a server that has gone for good': [[skill], {}, 10_500],
  };
  for (const [name, [rows, fields, tokens]] of Object.entries(CASES)) {
    it(`has gauges of ${tokens} tokens without ${name}`, () => {
      const { boot, values } = startMetrics();
      boot({}, { boot: bootOf([...BASE_ROWS, server, skill]) });
      boot({}, { boot: bootOf([...BASE_ROWS, ...rows], fields) });
      const parts = values('claude_boot_component_tokens').reduce((a, b) => a + b);
      assert.deepEqual([values('claude_boot_tokens'), parts], [[tokens], tokens]);
    });
  }
});
