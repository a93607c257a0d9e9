// `npm run accuracy`: both calibration methods against counts that the estimator was not fitted on.
import { loadCounter } from '../../src/analysis/tokens/counter.js';
import { hasSharedData, sharedRecords } from '../support/shared-data.js';
import {
  byTokenizer,
  componentErrors,
  FILES,
  isBoot,
  sectionErrors,
  summarise,
  TARGETS,
  totalErrors,
} from './score.js';

if (!hasSharedData) {
  console.log('skipped: ../shared/data/accuracy is absent, so there is nothing to measure against');
  process.exit(0);
}

const percent = (ratio) => `${(100 * ratio).toFixed(2)}%`;

function printTable(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  const pad = (cell, column) => String(cell)[column < 2 ? 'padEnd' : 'padStart'](widths[column]);
  console.log([title, ...rows.map((row) => row.map(pad).join('  ')), ''].join('\n'));
}

const counter = await loadCounter();
const results = FILES.flatMap((file) =>
  byTokenizer(sharedRecords(`accuracy/${file}`), counter).map(({ tokenizer, records }) => ({
    label: [file, tokenizer],
    weighted: summarise(componentErrors(records, counter, 'weighted')),
    proportional: summarise(componentErrors(records, counter, 'proportional')),
    total: summarise(totalErrors(records, counter)),
  })),
);

printTable('Error of a tool or block of 50 tokens or more, after calibration', [
  ['data', 'tokenizer', 'components', 'weighted mean', 'p95', 'proportional mean', 'p95'],
  ...results.map(({ label, weighted, proportional }) => [
    ...label,
    weighted.count,
    ...[weighted.mean, weighted.p95, proportional.mean, proportional.p95].map(percent),
  ]),
]);
printTable("Error of a whole request, estimated with no usage, against the server's total", [
  ['data', 'tokenizer', 'requests', 'mean', 'worst'],
  ...results.map(({ label, total }) => [...label, total.count, percent(total.mean), percent(total.worst)]),
]);

const boots = summarise(totalErrors(sharedRecords('accuracy/recorded.jsonl').filter(isBoot), counter));
console.log(
  `Of these, ${boots.count} recorded boots: mean ${percent(boots.mean)}, worst ${percent(boots.worst)}\n`,
);

const sections = sectionErrors(counter);
printTable('Error of a memory section, estimated with no usage', [
  ['kind', 'tokenizer', 'sections', 'mean'],
  ...sections.map(({ kind, tokenizer, count, mean }) => [kind, tokenizer, count, percent(mean)]),
]);

const checks = [
  ['mean error of a component', TARGETS.mean, results.map(({ weighted }) => weighted.mean)],
  ['95th percentile', TARGETS.p95, results.map(({ weighted }) => weighted.p95)],
  ['worst whole request', TARGETS.total, results.map(({ total }) => total.worst)],
  ['worst recorded boot', TARGETS.boot, [boots.worst]],
  ['mean error of a memory section', TARGETS.section, sections.map(({ mean }) => mean)],
];
for (const [name, target, figures] of checks) {
  const highest = Math.max(...figures);
  const isMet = highest <= target;
  console.log(`${isMet ? 'met' : 'MISSED'}: ${name}, ${percent(highest)} against ${percent(target)}`);
  if (!isMet) process.exitCode = 1;
}
