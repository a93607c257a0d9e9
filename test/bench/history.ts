import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { cpus } from 'node:os';
import { analyse } from '../../src/analysis/analyse.js';
import { loadCounter } from '../../src/analysis/tokens/counter.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { openHistory } from '../../src/history/queries/history.js';
import { renderTable } from '../../src/outputs/report/document.js';
import { bootOf, observedBoot, entryOf, openStore, row, turnOf, usageOf } from '../history/observations.js';
import { PROGRAM, runProgram, startProgram } from '../support/program.js';
import { bootRequest, prose, tool } from '../support/requests.js';

// `npm run bench:history`: the size of the history, and the time of each command on a small one and a large one.

// Both stores hold one team's last four weeks, so that a command's default period holds every boot.
const SIZES = [1000, Number(process.argv[2] ?? 100_000)];
const DAYS = 28;
const PROJECTS = 5;
const USERS = 4;
const ROUNDS = Number(process.argv[3] ?? 15);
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
  'cache',
  'session',
];

/** These take longer with more sessions in the period, or on its last day. */
const READS_EACH_TURN = ['cache', 'session'];
const MAX_STATUS_RATIO = 2;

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
  const startMs = performance.now();
  const firstMs = Date.now() - DAYS * DAY_MS;
  for (const n of range(size)) {
    const project = n % PROJECTS;
    const week = Math.floor((n * DAYS) / size / 7);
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
  const bytes = statSync(history.path).size / size;
  const ms = (performance.now() - startMs) / size;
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

/** What a scan's turns add to a store: 500 sessions with 100 turns each, less the same with one. */
function measureTurns(rows) {
  const [few, many] = [1, 101].map((turns) => {
    const { recorder, history } = openStore();
    const ids = () => ({ source: 'transcript', messageId: randomUUID(), sourceKey: randomUUID() });
    const entries = range(500).flatMap(() => {
      const boot = bootOf(rows, { session_id: randomUUID() });
      const turn = turnOf(boot, { pauseMs: 9000, cacheTtl: '5m', calls: [row('tool', 'Bash', 0)] });
      const usage = (n) =>
        usageOf({ input: 3, output: 400, cache_read: 40_000 + 900 * n, cache_write_5m: 900 });
      return [
        observedBoot(boot, ids()),
        ...range(turns).map((n) => ({ ...turn, ...ids(), usage: usage(n) })),
      ].map(entryOf);
    });
    const startMs = performance.now();
    while (entries.length > 0) recorder.batch(entries.splice(0, 2000));
    recorder.close();
    return { ms: performance.now() - startMs, bytes: statSync(history.path).size };
  });
  const each = (field) => (many[field] - few[field]) / 50_000;
  console.log(
    `A turn adds ${Math.round(each('bytes'))} bytes, and takes ${Math.round(1000 * each('ms'))} µs in a batch`,
  );
}

function measureStatusLine(dataDir) {
  const [{ session_id }] = openHistory(dataDir).boots({}, 1);
  const input = JSON.stringify({ session_id });
  function time(args) {
    const startMs = performance.now();
    const { stdout } = spawnSync(process.execPath, args, { input, env: {} });
    if (args[0] === PROGRAM && !String(stdout).startsWith('boot '))
      throw new Error('there is no status line');
    return performance.now() - startMs;
  }
  const statusLine = () => time([PROGRAM, 'statusline', '--data-dir', dataDir]);
  const firstMs = statusLine();
  const rounds = range(2 * ROUNDS).map(() => ({ nodeMs: time(['-e', '0']), lineMs: statusLine() }));
  const nodeMs = Math.min(...rounds.map((round) => round.nodeMs));
  const lineMs = Math.min(...rounds.map((round) => round.lineMs));
  console.log(
    `statusline: ${lineMs.toFixed(0)} ms, ${(lineMs / nodeMs).toFixed(2)} times the ${nodeMs.toFixed(0)} ms of node -e 0; ` +
      `a session's first call takes ${firstMs.toFixed(0)} ms`,
  );
  if (lineMs > MAX_STATUS_RATIO * nodeMs) process.exitCode = 1;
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

measureTurns(setups[0][0]);
measureStatusLine(dataDirs[1]);

const slow = rows.filter(({ name, ratio }) => ratio > MAX_RATIO && !READS_EACH_TURN.includes(name));
if (slow.length > 0) {
  console.error(`Over ${MAX_RATIO} times as slow: ${slow.map(({ name }) => name).join(', ')}`);
  process.exitCode = 1;
}
