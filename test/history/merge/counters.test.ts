import assert from 'node:assert/strict';
import { total } from '../../support/prometheus.js';
import { startMetrics } from '../../outputs/metrics/state.js';
import { bootOf, cents, entryOf, openStore, row, turnOf, usageOf } from '../observations.js';

const BOOT = bootOf();
const report = (source, tokens, more) =>
  turnOf(BOOT, { source, sourceKey: 'key', messageId: 'msg_1', usage: usageOf(tokens), ...more });

const HALF = report('transcript', { cache_read: 10_000, output: 1 });
const WHOLE = report('transcript', { cache_read: 10_000, output: 5000 }, { calls: [row('tool', 'Bash', 1)] });
const PROXIED = { ...WHOLE, source: 'proxy', durationSeconds: 3 };

/** What the counters hold after these reports. A past one is written by another command, which they do not hear of. */
function countersAfter(...reports) {
  const { recorder } = openStore();
  const { metrics, samples } = startMetrics();
  for (const observation of reports) metrics.request(observation, recorder.write(entryOf(observation)));
  const sumOf = (name) => total(samples(name));
  return {
    requests: sumOf('claude_api_requests_total'),
    tokens: sumOf('claude_api_tokens_total'),
    cents: cents(sumOf('claude_api_cost_usd_total')),
    bootCents: cents(sumOf('claude_boot_spend_usd_total')),
    calls: sumOf('claude_tool_calls_total'),
    seconds: sumOf('claude_api_duration_seconds_sum'),
  };
}

const ONCE = { requests: 1, tokens: 15_000, cents: 13, bootCents: 0.5, calls: 1, seconds: 3 };

describe('the live counters', () => {
  it("take only what a report adds, and keep the proxy's timing", () => {
    assert.deepEqual(countersAfter(HALF, PROXIED, WHOLE, HALF), ONCE);
    assert.deepEqual(countersAfter(PROXIED, HALF, WHOLE), ONCE);
  });

  it('still get what another command stored between two reports', () => {
    assert.deepEqual(countersAfter(HALF, { ...WHOLE, isPast: true }, PROXIED), ONCE);
  });

  it('neither go down nor count input twice when a later report types or names it otherwise', () => {
    const guessed = report(
      'transcript',
      { input: 10_000, output: 1 },
      { bootTokens: { unattributed: 10_000 } },
    );
    const { tokens, bootCents } = countersAfter(guessed, PROXIED);
    assert.deepEqual([tokens, bootCents], [15_000, 5]);
  });
});
