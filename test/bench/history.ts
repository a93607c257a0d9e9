import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { cpus } from 'node:os';
import { analyse } from '../../src/analysis/analyse.js';
import { loadCounter } from '../../src/analysis/tokens/counter.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { renderTable } from '../../src/outputs/report/document.js';
import { bootOf, openStore, turnOf } from '../history/observations.js';
import { runProgram, startProgram } from '../support/program.js';
import { bootRequest, prose, tool } from '../support/requests.js';

// Two stores of one team's last four weeks, so that a command's default period holds every boot.
const SIZES = [1000, Number(process.argv[2] ?? 100_000)];
const DAYS = 28;
const PROJECTS = 5;
const USERS = 4;
const ROUNDS = 15;
const MAX_RATIO = 1.25;
const DAY_MS = 86_400_000;

const COMMANDS = [
  'list',
  'list --project project-3',
  'show',
  'diff',
  'stats',
  'stats --by model',
  'unused',
  'recap',
];

const range = (length) => [...Array(length).keys()];
const catalogue = (prefix, length) =>
  Object.fromEntries(range(length).map((n) => [`${prefix}-${n}`, prose(3)]));

/** A project's components in one week. Each week brings a release, an MCP tool and more memory. */
function componentsOf(counter, project, week) {
  const sent = bootRequest({
    tools: range(20).map((n) => tool(`Tool${n}`, prose(20 + week))),
    mcpTools: range(70 + week).map((n) => tool(`mcp__server-${n % 5}__tool-${n}`)),
    skills: catalogue('skill', 25),
    agents: catalogue('agent', 10),
    memory: {
      'CLAUDE.md': range(12)
        .map((n) => `# Part ${n}\n${prose(5 + project + week)}`)
        .join('\n\n'),
    },
  });
  const { components } = analyse({ ...sent, usage: null }, counter, DEFAULTS);
  return components.map((one) => ({ ...one, claude_tokens: one.estimated_tokens }));
}

function fill(size, setups) {
  const { record, recorder, history, dataDir, troubles } = openStore();
  const [startMs, firstMs] = [performance.now(), Date.now() - DAYS * DAY_MS];
  for (const n of range(size)) {
    const [project, week] = [n % PROJECTS, Math.floor((n * DAYS) / size / 7)];
    // The git status, the prompt and the server's count are new in every boot.
    const rows = setups[project][week].map((one) => {
      if (one.category === 'conversation') return { ...one, qwen_tokens: n };
      return one.category === 'environment' ? { ...one, hash: String(n).padStart(12, '0') } : one;
    });
    const boot = bootOf(rows, {
      scale: 1 + (n % 7) / 500,
      time: new Date(firstMs + (n * DAYS * DAY_MS) / size).toISOString(),
      session_id: randomUUID(),
      client_version: `2.1.${350 + week}`,
      profile: { project: `project-${project}`, user: `user-${n % USERS}` },
    });
    record(boot, turnOf(boot, { calls: [rows[n % 37]].filter(({ category }) => category.endsWith('tool')) }));
  }
  recorder.close();
  if (troubles.length > 0) throw new Error(troubles[0].message);
  const [bytes, ms] = [statSync(history.path).size / size, (performance.now() - startMs) / size];
  console.log(
    `${size} boots of ${setups[0][0].length} components: ${Math.round(bytes)} bytes and ${ms.toFixed(1)} ms a boot with its turn`,
  );
  return dataDir;
}

async function timeCommand(command, dataDir) {
  const startMs = performance.now();
  const { status, stdout, stderr } = await runProgram([...command.split(' '), '--data-dir', dataDir]);
  if (status !== 0 || stdout.split('\n').length < 5) throw new Error(`${command} failed: ${stdout}${stderr}`);
  return performance.now() - startMs;
}

async function timeStart(_, dataDir) {
  const startMs = performance.now();
  const service = await startProgram(['--data-dir', dataDir]);
  const elapsedMs = performance.now() - startMs;
  const restored = await service.samples('claude_boot_tokens');
  await service.stop();
  if (restored.length !== PROJECTS * USERS) throw new Error(`${restored.length} gauges came back`);
  return elapsedMs;
}

const counter = await loadCounter();
const setups = range(PROJECTS).map((project) =>
  range(DAYS / 7).map((week) => componentsOf(counter, project, week)),
);
const dataDirs = SIZES.map((size) => fill(size, setups));

const rows = [];
for (const [name, time] of [
  ['serve, until it listens', timeStart],
  ...COMMANDS.map((name) => [name, timeCommand]),
]) {
  // Interleaved, and the best of each: whatever else the machine does can only add time.
  const bestMs = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, dataDir] of dataDirs.entries())
      bestMs[at] = Math.min(bestMs[at], await time(name, dataDir));
  }
  rows.push({ name, bestMs, ratio: bestMs[1] / bestMs[0] });
}

const columns = [
  { title: 'Command', value: (row) => row.name },
  ...SIZES.map((size, at) => ({ title: `ms, ${size} boots`, kind: 'count', value: (row) => row.bestMs[at] })),
  { title: 'Ratio', kind: 'count', value: (row) => row.ratio.toFixed(2) },
];
console.log(
  `\n${renderTable({ columns, rows }, 'md')}\nNode ${process.version}, ${cpus().length} × ${cpus()[0].model}`,
);

const slow = rows.filter(({ ratio }) => ratio > MAX_RATIO);
if (slow.length > 0) {
  console.error(`Over ${MAX_RATIO} times as slow: ${slow.map(({ name }) => name).join(', ')}`);
  process.exitCode = 1;
}
