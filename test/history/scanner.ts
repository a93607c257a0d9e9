import { openRecorder } from '../../src/history/recorder.js';
import { BASE_ROWS, bootOf, observedBoot, entryOf, turnOf } from './observations.js';

// Writes the same hundred sessions at each run, and prints how many boots and turns were new.

const fail = ({ message }) => {
  throw new Error(message);
};
const recorder = openRecorder({ dataDir: process.argv[2], retentionDays: 0 }, fail, { waitMs: 60_000 });
let written = 0;
for (let session = 0; session < 100; session++) {
  const boot = bootOf(BASE_ROWS, { session_id: `session-${session}` });
  const ids = (turn) => ({
    source: 'transcript',
    messageId: `msg_${session}_${turn}`,
    sourceKey: `${session} ${turn}`,
  });
  const turns = Array.from({ length: 20 }, (_, turn) => turnOf(boot, ids(turn)));
  written += recorder
    .batch([observedBoot(boot, ids(0)), ...turns].map(entryOf))
    .filter(({ isNew }) => isNew).length;
}
recorder.close();
process.stdout.write(String(written));
