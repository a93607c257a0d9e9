import { Agent } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { addedTimes, BARE, besidePeers, OURS } from './contenders.js';
import { megabytes, quantile, rotated } from './figures.js';
import { bodyOf, BOOT, post, roundTrip } from './workload.js';

const STREAMS = 200;
const ROUNDS = 5;
const BOOTS_A_ROUND = 15;
const BOOT_EVERY_MS = 100;

/** The 99th percentile of the time from the upstream's write of an event to the client's read. */
async function roundP99(contender, body, whileOpen) {
  const agent = new Agent({ keepAlive: true });
  const delays = [];

  for (let n = 0; n < STREAMS; n++) {
    const stream = await post(contender, agent, body, { 'x-bench': 'trickle' });
    stream.setEncoding('latin1').on('error', () => {});
    stream.on('data', (text) => {
      const now = process.hrtime.bigint();
      for (const [, sent] of text.matchAll(/@(\d+)@/g)) delays.push(Number(now - BigInt(sent)) / 1e6);
    });
  }
  await contender.settle({ open: STREAMS });
  await setTimeout(BOOT_EVERY_MS);
  delays.length = 0;
  for (let n = 0; n < BOOTS_A_ROUND; n++)
    await Promise.all([roundTrip(contender, agent, body), setTimeout(BOOT_EVERY_MS)]);
  const p99 = quantile(delays, 0.99);
  await whileOpen();
  agent.destroy();
  await contender.settle();
  return p99;
}

export async function benchStreams({ contenders, ours }, report) {
  const body = bodyOf(BOOT.request);
  const rounds = Object.fromEntries(contenders.map(({ name }) => [name, []]));
  const residents = [];
  const weigh = async () => residents.push(await ours.sum('bootgauge_resident_memory_bytes'));
  for (let round = 0; round < ROUNDS; round++) {
    for (const contender of rotated(contenders, round)) {
      rounds[contender.name].push(await roundP99(contender, body, contender === ours ? weigh : () => {}));
    }
  }

  const added = addedTimes(rounds);
  report.target(
    `Delay added to an SSE event, ${STREAMS} streams, 99th percentile`,
    '≤ 2 × bare http-proxy',
    besidePeers(added),
    added[BARE] > 0 && added[OURS] <= 2 * added[BARE],
  );
  const resident = Math.max(...residents);
  report.target(
    `Resident memory with ${STREAMS} streams`,
    '≤ 250 MB',
    megabytes(resident),
    resident <= 250e6,
  );
}
