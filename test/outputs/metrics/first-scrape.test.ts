import assert from 'node:assert/strict';
import { createFirstScrape } from '../../../src/outputs/metrics/first-scrape.js';
import { DAY_MS, startMetrics } from './state.js';

describe("a new counter's first scrape", () => {
  function start() {
    const state = startMetrics();
    const startAtZero = createFirstScrape(() => state.clock.ms);
    const scrape = (scraper, name = 'claude_api_cost_usd_total') => {
      state.clock.ms += 15_000;
      return startAtZero(state.metrics.collect(), scraper).find((one) => one.name === name)?.value;
    };
    return { ...state, scrape };
  }

  it('shows 0, and the next its value', () => {
    const { request, scrape } = start();
    request();
    assert.deepEqual([scrape('a'), scrape('a')], [0, 0.001]);
  });

  it('does not show a week of spend at once to a Prometheus that comes late', () => {
    const { request, scrape, clock } = start();
    request();
    clock.ms += 7 * DAY_MS;
    assert.equal(scrape('a'), 0.001);
  });

  it('leaves gauges alone', () => {
    const { boot, scrape } = start();
    boot();
    assert.ok(scrape('a', 'claude_boot_tokens') > 0);
  });

  it('shows 0 to both of a pair of scrapers, and never again to a newcomer', () => {
    const { request, scrape, clock } = start();
    scrape('a');
    scrape('b');
    clock.ms += 1;
    request();
    assert.deepEqual(
      ['a', 'b', 'a', 'b', 'c'].map((name) => scrape(name)),
      [0, 0, 0.001, 0.001, 0.001],
    );
  });

  it('does not wait for a scraper that has gone, however seldom the other comes', () => {
    const { request, scrape, clock } = start();
    scrape('gone');
    request();
    assert.equal(scrape('a'), 0);
    clock.ms += 600_000;
    assert.equal(scrape('a'), 0.001);
  });
});
