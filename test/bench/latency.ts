import { Agent } from 'node:http';
import { addedTimes, besidePeers, OURS, RUST } from './contenders.js';
import { rotated } from './figures.js';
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
  return addedTimes(samples);
}

export async function benchLatency({ contenders }, report) {
  async function measure(what, body, headers) {
    const added = await addedMs(contenders, body, headers);
    const isMet = RUST in added && added[OURS] < added[RUST];
    report.target(`Median latency added to ${what}`, 'below the Rust peer', besidePeers(added), isMet);
  }

  const boot = bodyOf(BOOT.request);
  await measure(`a ${Math.round(boot.length / 1000)} kB boot`, boot, {});
  await measure('a 1 MB later turn', bodyOf(laterTurn(BOOT, 1e6)), { session: 'one-session' });
}
