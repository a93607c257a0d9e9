import { DEFAULTS } from '../../../src/config/schema.js';
import { createPricing } from '../../../src/history/cost/pricing.js';
import { asIfNew } from '../../../src/history/store/write.js';
import { createMetrics } from '../../../src/outputs/metrics/metrics.js';
import { prometheusText } from '../../../src/outputs/metrics/prometheus.js';
import { parseSamples } from '../../support/prometheus.js';
import { tokens } from '../../support/tokens.js';
import { makeBoot, PROFILE } from '../report/boots.js';

export const DAY_MS = 86_400_000;

/** Dollars a million tokens. Round, and ours: the bundled list changes with its package. */
export const PRICES = {
  [PROFILE.model]: {
    input: 10,
    output: 50,
    cache_read: 1,
    cache_write_5m: 12.5,
    cache_write_1h: 20,
    context_window: 200_000,
  },
};

export const usage = (...passes) => ({
  start: tokens(passes[0]),
  charges: passes.map((pass) => ({ tokens: tokens(pass), webSearches: 0 })),
});

export const stored = (boot) => ({ boot: makeBoot(boot), longContext: false, cacheTtl: '5m' });

/** Metrics under a clock that a test can move, read back through the text of /metrics. */
export function startMetrics(settings = {}) {
  const config = { ...DEFAULTS, prices: PRICES, ...settings };
  const pricing = createPricing(config);
  const clock = { ms: Date.parse('2026-12-02T00:00:00Z') };
  const metrics = createMetrics(config, pricing, () => clock.ms);
  const text = () => prometheusText(metrics.collect());
  const samples = (name, labels = {}) =>
    parseSamples(text()).filter(
      (one) => one.name === name && Object.entries(labels).every(([key, is]) => one.labels[key] === is),
    );
  return {
    metrics,
    clock,
    text,
    samples,
    values: (name, labels) => samples(name, labels).map(({ value }) => value),
    /** A metric's values by one of its labels. */
    by: (name, label) => Object.fromEntries(samples(name).map((one) => [one.labels[label], one.value])),
    boot: (boot, fields) =>
      metrics.boot({ type: 'boot', ...stored(boot), retry: false, analysisSeconds: 0.004, ...fields }),
    request({ profile, ...rest } = {}) {
      const observation = {
        type: 'request',
        time: new Date(clock.ms).toISOString(),
        profile: { ...PROFILE, ...profile },
        status: 200,
        usage: usage({ input: 100 }),
        bootTokens: {},
        calls: [],
        ...rest,
      };
      metrics.request(observation, asIfNew({ observation, cost: pricing.requestCost(observation) }));
    },
  };
}
