import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { loadCounter } from '../../dist/analysis/tokens/counter.js';
import { DEFAULTS } from '../../dist/config/schema.js';
import { createPricing } from '../../dist/history/cost/pricing.js';
import { createMetrics } from '../../dist/outputs/metrics/metrics.js';
import { prometheusText } from '../../dist/outputs/metrics/prometheus.js';
import { parseRequest } from '../../dist/wire/body.js';
import { bootRequest, textBlock } from '../support/requests.js';
import { analyseBody } from './analysis.js';
import { median, timeOf, times } from './figures.js';
import { bodyOf, BOOT, passage } from './workload.js';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

const TRIALS = 5;
const ABOUT_TEN = 13;

function liveBytes() {
  // The second pass frees the buffers that the first found.
  for (let pass = 0; pass < 2; pass++) collectGarbage();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** The time of a piece of work, and the memory that its result holds. */
function weigh(work) {
  const held = [];
  liveBytes();
  const ms = timeOf(() => held.push(work()));
  const withResult = liveBytes();
  held.pop();
  return { ms, bytes: withResult - liveBytes() };
}

export async function benchScaling(_, report) {
  const counter = await loadCounter();
  const pricing = createPricing(DEFAULTS);
  const boot = analyseBody(bodyOf(BOOT.request), counter);
  let edition = 0;

  // Each takes a size and prepares the work. Its text is new each time, so that no row is remembered.
  const analysing = (options) => {
    const body = bodyOf(bootRequest(options).request);
    return () => [parseRequest(body, undefined, DEFAULTS), analyseBody(body, counter)];
  };
  const lines = (count, length) =>
    Array.from({ length: count }, (_, n) => `${++edition} ${passage(n % 100, length).replace(/\s+/g, ' ')}`);
  const cases = {
    'the body (1 MB to 10 MB)': (scale) =>
      analysing({ prompt: [textBlock(lines(100 * scale, 10_000).join('\n'))] }),
    'the components (1,000 to 10,000)': (scale) =>
      analysing({
        skills: Object.fromEntries(lines(1000 * scale, 100).map((text, n) => [`skill-${n}`, text])),
      }),
    'the profiles (50 to 500)': (scale) => () => {
      const metrics = createMetrics(DEFAULTS, pricing);
      for (let n = 0; n < 50 * scale; n++) {
        const profile = { ...boot.profile, project: `project-${n}` };
        metrics.boot({ boot: { ...boot, profile }, longContext: false, cacheTtl: '5m', analysisSeconds: 0 });
      }
      return [metrics, Buffer.from(prometheusText(metrics.collect()))];
    },
  };

  for (const [what, prepare] of Object.entries(cases)) {
    prepare(1)();
    const pairs = Array.from({ length: TRIALS }, () => [1, 10].map((scale) => weigh(prepare(scale))));
    const [time, memory] = ['ms', 'bytes'].map((unit) =>
      median(pairs.map(([small, large]) => large[unit] / small[unit])),
    );
    const result = `${times(time)} the time, ${times(memory)} the memory`;
    report.target(
      `Ten times ${what}`,
      `about ten times (≤ ${ABOUT_TEN} ×)`,
      result,
      Math.max(time, memory) <= ABOUT_TEN,
    );
  }
}
