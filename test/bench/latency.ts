import { Agent } from 'node:http';
import { BARE, DIRECT, OURS, RUST } from './contenders.js';
import { median, ms, rotated, times } from './figures.js';
import { bodyOf, BOOT, laterTurn, roundTrip } from './workload.js';

const WARM_ROUNDS = 8;
const ROUNDS = 24;
const REQUESTS_A_ROUND = 25;

/** Back to back within a round, so that bootgauge analyses one request while it relays the next. */
async function addedMs(contenders, body, headers) {
  const agent = new Agent({ keepAlive: true });
  const samples = Object.fromEntries(contenders.map(({ name }) => [name, []]));
  for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
    for (const contender of rotated(contenders, round + WARM_ROUNDS)) {
      for (let n = 0; n < REQUESTS_A_ROUND; n++) {
        const startMs = performance.now();
        await roundTrip(contender, agent, body, headers);
        if (round >= 0) samples[contender.name].push(performance.now() - startMs);
      }
      await contender.settle();
    }
  }
  agent.destroy();
  const direct = median(samples[DIRECT]);
  return Object.fromEntries(
    Object.entries(samples).map(([name, all]) => [name, median(all) - (name === DIRECT ? 0 : direct)]),
  );
}

export async function benchLatency({ contenders }, report) {
  const boot = bodyOf(BOOT.request);
  for (const [what, body, headers] of [
    [`a ${Math.round(boot.length / 1000)} kB boot`, boot, {}],
    ['a 1 MB later turn', bodyOf(laterTurn(BOOT, 1e6)), { session: 'one-session' }],
  ]) {
    const added = await addedMs(contenders, body, headers);
    const measure = `Median latency added to ${what}`;
    report.compare(measure, added);
    const ratio = added[OURS] / added[BARE];
    report.target(measure, '≤ 1.1 × bare http-proxy', `${times(ratio)} (${ms(added[OURS])})`, ratio <= 1.1);
    const toRust = added[OURS] / added[RUST];
    report.target(
      measure,
      'below the Rust peer',
      ...(RUST in added ? [times(toRust), toRust < 1] : ['not measured', false]),
    );
  }
}
