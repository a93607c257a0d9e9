import assert from 'node:assert/strict';
import fc from 'fast-check';
import { count, delta, share, usd } from '../../src/base/numbers.js';

const intl = (options) => new Intl.NumberFormat('en-US', { signDisplay: 'negative', ...options }).format;

const whole = intl({ maximumFractionDigits: 0 });
const change = intl({ maximumFractionDigits: 0, signDisplay: 'exceptZero' });
const dollars = intl({ style: 'currency', currency: 'USD' });
const cents = intl({ style: 'currency', currency: 'USD', maximumFractionDigits: 4 });
const percent = intl({ style: 'percent', minimumFractionDigits: 1, maximumFractionDigits: 1 });

/** Short decimals often lie just between two roundings. */
const decimals = fc
  .record({ digits: fc.integer({ min: -200_000, max: 200_000 }), exponent: fc.integer({ min: -7, max: 5 }) })
  .map(({ digits, exponent }) => Number(`${digits}e${exponent}`));

const values = fc.oneof(
  decimals,
  fc.double({ min: -1e9, max: 1e9 }),
  fc.constantFrom(0, -0, 0.5, -0.5, 1.005, 0.09999, 999.995, Infinity, -Infinity, NaN),
);

describe('numbers', () => {
  it('are written as Intl writes them for en-US', () => {
    const property = fc.property(values, (value) => {
      assert.equal(count(value), whole(value));
      assert.equal(delta(value), change(value));
      if (value > 0 && value < 0.0005) return;
      assert.equal(usd(value), Math.abs(value) < 0.1 ? cents(value) : dollars(value));
      assert.equal(share(value), percent(value));
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it('never show a small cost or share as nothing', () => {
    assert.deepEqual([usd(0.00004), usd(0.00005), share(0.0004)], ['<$0.0001', '$0.0001', '<0.1%']);
  });
});
