// Times programs, each in a process of its own with a scratch home.
import { spawnSync } from 'node:child_process';
import { median } from './figures.js';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

/** Prints what the process has used, with its threads, as its last line of standard error. */
const PRINT_USAGE = `data:text/javascript,import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())))`;

/** Runs Node with nothing added to it, since at start-up even the printing of its usage would show. */
export function runBare(home, args) {
  const options = {
    env: { PATH: process.env.PATH, HOME: home },
    cwd: home,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  };
  const startMs = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  if (status !== 0) throw new Error(`${args.join(' ').slice(-200)} failed: ${stderr.slice(0, 300)}`);
  return { timeMs: performance.now() - startMs, stdout, stderr };
}

/** Also gives the processor time and the peak memory. */
export function run(home, args) {
  const result = runBare(home, ['--import', PRINT_USAGE, ...args]);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(result.stderr.trim().split('\n').at(-1));
  return { ...result, cpuMs: (userCPUTime + systemCPUTime) / 1000, peak: maxRSS * 1024 };
}

/** The medians of some runs, which take turns. */
export function inTurns(runs, count = ROUNDS) {
  const rounds = Array.from({ length: count }, () => runs.map((one) => one()));
  const of = (index, field) => median(rounds.map((round) => round[index][field]));
  return runs.map((_, index) => ({
    timeMs: of(index, 'timeMs'),
    cpuMs: of(index, 'cpuMs'),
    peak: of(index, 'peak'),
  }));
}
