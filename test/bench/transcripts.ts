import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { call, createSession, save, textOf } from '../sources/transcripts/session.js';
import { PROGRAM } from '../support/program.js';
import { textBlock, tool } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { megabytes, ms, times } from './figures.js';
import { benchFolder } from './folder.js';
import { inTurns, run } from './runs.js';
import { passage } from './workload.js';

const BYTES = Number(process.env.BENCH_TRANSCRIPT_MB ?? 500) * 1e6;
const PROJECTS = 8;
const PERIOD_MS = 28 * 86_400_000;
/** A release that is all JavaScript. The latest need a native package. */
const CCUSAGE = 'ccusage@18.0.5';

const range = (length) => [...Array(length).keys()];

/** The same numbers from 0 to 1 in every run. */
function createRandom(seed) {
  return () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  };
}

const entries = (prefix, length, from) =>
  Object.fromEntries(
    range(length).map((n) => [`${prefix}-${n}`, passage(from + n, 300).replace(/\s+/g, ' ')]),
  );

/** A boot of about 80 kB. Each week brings a release that rewrites some tools, and each project has its own memory. */
const setupOf = (project, week) => ({
  system: [passage(week, 7000), `# Memory\nIt is in /home/dev/.claude/projects/${project}/memory.`],
  tools: range(20).map((n) =>
    tool(n < 19 ? `Tool${n}` : 'Read', passage(n + (n % 4 === 0 ? 20 * week : 0), 2900)),
  ),
  deferred: range(60).map((n) => `mcp__server-${(n + project) % 6}__tool-${n}`),
  skills: entries('skill', 25, 0),
  agents: entries('agent', 8, 50),
  memory: passage(100 + project, 6000) + passage(week, 300),
});

/** Lengths with a long tail: most results are a few lines, and a few are whole files. */
function addTurn(session, random) {
  const text = (typical) =>
    passage(Math.floor(random() * 1e4), Math.ceil(Math.min(typical / (random() + 0.02), 50_000)));
  const thinking = { type: 'thinking', thinking: text(100), signature: randomBytes(450).toString('base64') };
  const words = [...(random() < 0.5 ? [thinking] : []), ...(random() < 0.5 ? [textBlock(text(60))] : [])];
  if (random() < 0.12) session.reply([...words, textBlock(text(200))]).ask(text(50));
  else
    session
      .reply([...words, call(random() < 0.5 ? 'Read' : 'Tool1', { command: text(100) })])
      .result(text(900));
}

/** Four weeks of sessions of 1 to 300 turns. A third are subagents, and the releases are of all three kinds. */
function fill(bytes) {
  const home = scratch();
  const random = createRandom(1);
  const setups = range(PROJECTS).map((project) => range(4).map((week) => setupOf(project, week)));
  const made = { home, bytes: 0, boots: 0, requests: 0 };
  for (let n = 0, parent; made.bytes < bytes; n++) {
    const age = made.bytes / bytes;
    const isSubagent = n % 3 === 2;
    const project = Math.floor(random() * PROJECTS);
    const session = createSession({
      ...setups[project][Math.floor(age * 4)],
      keeps: ['listings', 'snapshots', 'requests', 'requests'][Math.floor(age * 4)],
      cwd: `/home/dev/project-${project}`,
      startMs: Date.now() - PERIOD_MS * (1.01 - age),
      bootTokens: 26_000,
      ...(isSubagent && { id: parent.id, cwd: parent.cwd, agentId: `a${n}` }),
    }).ask(passage(n, 300));
    const turns = Math.ceil(random() ** 2 * (isSubagent ? 60 : 300));
    for (const turn of range(turns)) {
      if (turn === 200) session.compact();
      addTurn(session, random);
    }
    const text = textOf(session);
    const path = save(home, session, text);
    if (isSubagent) writeFileSync(path.replace('.jsonl', '.meta.json'), '{"agentType":"agent-1"}');
    parent = session;
    made.bytes += Buffer.byteLength(text);
    made.boots += turns > 200 ? 2 : 1;
    made.requests += turns;
  }
  return made;
}

const scan = (home) => run(home, [PROGRAM, 'scan', '--format', 'json', '--data-dir', 'data']);

function firstScan({ home, boots, requests }) {
  rmSync(join(home, 'data'), { recursive: true, force: true });
  const result = scan(home);
  const found = JSON.parse(result.stdout);
  // Speed that came from skipping the work would not count.
  if (found.boots !== boots || found.requests !== requests || found.skipped > 0) {
    throw new Error(
      `scan found ${found.boots} of ${boots} boots and ${found.requests} of ${requests} requests`,
    );
  }
  return result;
}

function runCcusage(home) {
  const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'bootgauge-tools', CCUSAGE);
  const program = join(folder, 'node_modules', '.bin', 'ccusage');
  try {
    mkdirSync(folder, { recursive: true });
    const flags = ['--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund'];
    if (!existsSync(program)) execFileSync('npm', ['install', ...flags, CCUSAGE], { stdio: 'ignore' });
    const { timeMs, peak } = run(home, [program, 'daily', '--offline', '--json']);
    return { timeMs, text: `${ms(timeMs)}, ${megabytes(peak)}` };
  } catch (error) {
    return { timeMs: NaN, text: `not run: ${error.message.split('\n')[0]}` };
  }
}

const line = (record) => `${JSON.stringify(record)}\n`;
const lastLines = (session, count) => textOf({ lines: session.lines.slice(-count) });

/** Files that no client writes, each as the text that is repeated after an ordinary opening. */
const ODD_FILES = {
  'one endless line': () => 'x'.repeat(1000),
  'empty lines': () => '\n'.repeat(1000),
  'damaged lines': () => `{"type":"assistant","message":${'x'.repeat(100)}\n`,
  'deep lines': () => `{"type":"user","message":${'['.repeat(20_000)}${']'.repeat(20_000)}}\n`,
  'prompts with no reply': (session) => lastLines(session.ask(passage(1, 200)), 1),
  'one endless reply': (session) => lastLines(session.reply([call('Read')], { id: 'msg_1' }), 1),
  'a new agent on each line': (_, n) =>
    line({ isSidechain: true, agentId: `a${n}`, type: 'user', message: { content: passage(n, 300) } }),
  'messages of no request': (_, n) =>
    line({ type: 'api-request-blob', hash: `${n}`, message: { role: 'user', content: passage(n, 300) } }),
  'compactions only': () =>
    line({
      type: 'system',
      subtype: 'compact_boundary',
      compactMetadata: { preservedMessages: { uuids: ['a'] } },
    }),
};

function scanOddFile(next, bytes) {
  const home = scratch();
  const opening = createSession({ keeps: 'listings' }).ask().reply();
  const texts = [textOf(opening)];
  for (let n = 0, size = 0, session; size < bytes; n++) {
    if (n % 100 === 0) session = createSession({ keeps: 'listings' }).ask().reply();
    const text = next(session, n);
    texts.push(text);
    size += text.length;
  }
  save(home, opening, texts.join(''));
  const result = scan(home);
  if (JSON.parse(result.stdout).boots !== 1) throw new Error('an odd file cost the boot at its start');
  rmSync(home, { recursive: true });
  return result;
}

function benchOddFiles(report) {
  const results = Object.entries(ODD_FILES).map(([name, next]) => {
    const [small, large] = [BYTES / 50, BYTES / 5].map((bytes) => scanOddFile(next, bytes));
    return { name, growth: large.timeMs / small.timeMs, peak: large.peak };
  });
  const [slowest] = results.toSorted((a, b) => b.growth - a.growth);
  const [largest] = results.toSorted((a, b) => b.peak - a.peak);
  const odd = `${results.length} odd files of ${megabytes(BYTES / 5)}`;
  report.target(
    `${odd}: time, to a tenth of the size`,
    '10 ×',
    `${times(slowest.growth)} at most (${slowest.name})`,
    slowest.growth <= 10,
  );
  report.target(
    `${odd}: memory`,
    '300 MB',
    `${megabytes(largest.peak)} at most (${largest.name})`,
    largest.peak <= 300e6,
  );
}

export function benchTranscripts(_, report, { folder }) {
  if (folder !== undefined) return benchFolder(folder, report);
  const large = fill(BYTES);
  const small = fill(BYTES / 10);
  benchFolder(join(large.home, '.claude', 'projects'), report);
  const [first, tenth] = inTurns([() => firstScan(large), () => firstScan(small)]);
  const growth = first.timeMs / tenth.timeMs;
  report.target('Ten times the data: time', '10 ×', times(growth), growth <= 10);
  report.target(
    'Ten times the data: memory',
    'no more',
    `${megabytes(first.peak)} to ${megabytes(tenth.peak)}`,
    first.peak <= tenth.peak * 1.1,
  );
  benchOddFiles(report);
  const peer = runCcusage(large.home);
  report.target(
    `\`${CCUSAGE} daily\` on the same files`,
    'slower than the scan',
    peer.text,
    peer.timeMs > first.timeMs,
  );
}
