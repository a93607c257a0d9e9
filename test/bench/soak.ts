import { Agent } from 'node:http';
import { bootRequest, nextTurn } from '../support/requests.js';
import { median, megabytes } from './figures.js';
import { bodyOf, roundTrip } from './workload.js';

const STEPS = 50;
const SESSIONS_A_STEP = 20;
const REQUESTS_A_SESSION = 100;

/** Memory rises and falls with garbage collection, so it is flat if a later stretch is within this of an earlier. */
const FLAT = 1.1;

export async function benchSoak({ ours }, report) {
  const agent = new Agent({ keepAlive: true });
  const boot = bootRequest();
  const first = bodyOf(boot.request);
  const later = bodyOf(nextTurn(boot).request);
  async function session(name) {
    for (let n = 0; n < REQUESTS_A_SESSION; n++)
      await roundTrip(ours, agent, n === 0 ? first : later, { session: name });
  }

  const residents = [];
  for (let step = 0; step < STEPS; step++) {
    await Promise.all(Array.from({ length: SESSIONS_A_STEP }, (_, n) => session(`soak-${step}-${n}`)));
    await ours.settle();
    residents.push(await ours.sum('bootgauge_resident_memory_bytes'));
  }
  agent.destroy();

  const fifth = STEPS / 5;
  const early = median(residents.slice(fifth, 2 * fifth));
  const late = median(residents.slice(-fifth));
  const requests = (STEPS * SESSIONS_A_STEP * REQUESTS_A_SESSION).toLocaleString('en');
  report.target(
    `Resident memory over ${requests} requests`,
    'flat (≤ 1.1 ×)',
    `${megabytes(early)}, then ${megabytes(late)}`,
    late <= early * FLAT,
  );
}
