import { availableParallelism, cpus, loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { hasSharedData } from '../support/shared-data.js';
import { benchAnalysis } from './analysis.js';
import { startContenders } from './contenders.js';
import { markdownTable } from './figures.js';
import { benchLatency } from './latency.js';
import { benchMemory } from './memory.js';
import { benchScaling } from './scaling.js';
import { benchSoak } from './soak.js';
import { benchStreams } from './streams.js';
import { benchTranscripts } from './transcripts.js';

// `npm run bench -- latency streams` runs only those parts. docs/performance.md has the method.
const PARTS = {
  latency: benchLatency,
  streams: benchStreams,
  soak: benchSoak,
  analysis: benchAnalysis,
  scaling: benchScaling,
  memory: benchMemory,
  transcripts: benchTranscripts,
};

// With `--folder DIR`, the part `transcripts` measures that folder in place of made-up sessions.
const { values: options, positionals } = parseArgs({
  options: { folder: { type: 'string' } },
  allowPositionals: true,
});
const asked = positionals.length > 0 ? positionals : Object.keys(PARTS);
if (!asked.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`the parts are ${Object.keys(PARTS).join(', ')}`);
  process.exit(2);
}
// So that the handlers which stop the contenders run.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const [loadBefore] = loadavg();
const needsContenders = asked.some((name) => ['latency', 'streams', 'soak'].includes(name));
const race = needsContenders ? await startContenders() : undefined;
const rows = [];
const report = {
  target: (measure, goal, result, isMet) => rows.push([measure, goal, result, isMet ? 'yes' : '**no**']),
};

for (const name of asked) {
  console.error(`${Math.round(process.uptime())} s: ${name}`);
  await PARTS[name](race, report, options);
}
// Speed that came from skipping the work would not count.
if (race) {
  const [dropped, errors] = await Promise.all(
    ['dropped', 'errors'].map((kind) => race.ours.sum(`bootgauge_${kind}_total`)),
  );
  const sent = race.ours.sent.toLocaleString('en');
  report.target(
    `Drops and errors in ${sent} requests`,
    'none',
    String(dropped + errors),
    dropped + errors === 0,
  );
}

console.log(`${markdownTable(['Measure', 'Target', 'Result', 'Met'], rows)}\n`);
for (const peer of race?.missing ?? []) console.log(`Not run: ${peer}\n`);
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}, ` +
    `${hasSharedData ? 'recorded' : 'made-up'} boots, load ${loadBefore.toFixed(1)} at the start, ${Math.round(process.uptime())} s.`,
);
process.exit(0);
