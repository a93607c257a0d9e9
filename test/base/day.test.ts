import assert from 'node:assert/strict';
import { addDays, dayOf, parseSince } from '../../src/base/day.js';
import { noon } from '../history/observations.js';

describe('days', () => {
  it('start a period so many whole days back, today included', () => {
    const since = (text) => parseSince(text, noon('2026-03-02'));
    assert.deepEqual(['1d', 'today', 'yesterday', '7d', '2w', '2025-12-31', 'all'].map(since), [
      ...['2026-03-02', '2026-03-02', '2026-03-01', '2026-02-24', '2026-02-17', '2025-12-31'],
      undefined,
    ]);
  });

  it('refuse what is not a day, and say what would do', () => {
    for (const text of ['', '0d', '-3d', '24h', '7', '2026-02-30', '2026-13-01', '12/01/2026']) {
      assert.throws(() => parseSince(text), /--since must be whole days: 7d/, text);
    }
  });

  it('follow the local calendar, also when the clocks change', () => {
    const { TZ } = process.env;
    process.env.TZ = 'America/New_York';
    try {
      assert.equal(dayOf('2026-03-09T03:30:00Z'), '2026-03-08');
      assert.equal(addDays('2026-03-09', -1), '2026-03-08');
      assert.equal(addDays('2026-11-01', 1), '2026-11-02');
    } finally {
      if (TZ === undefined) delete process.env.TZ;
      else process.env.TZ = TZ;
    }
  });
});
