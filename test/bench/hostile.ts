// `npx tsx test/bench/hostile.ts [NAME]`, on Linux, after a build:
// CPU time and peak memory of analysing hostile bodies, each in a new process.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { HOLDERS, hostileText, SHAPES } from '../analysis/split/hostile.js';

const BYTES = 30e6;
const MOST_MB = 512;
/** For ten times the size. */
const MOST_SLOWDOWN = 20;

const folder = mkdtempSync(join(tmpdir(), 'bootgauge-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const BODY = join(folder, 'body.json');

// Linux counts the parent's memory in a child's maxRSS, and not in its VmHWM.
const ANALYSE = `
  import { readFileSync } from 'node:fs';
  import { analyse } from './analysis/analyse.js';
  import { loadCounter } from './analysis/tokens/counter.js';
  import { DEFAULTS } from './config/schema.js';
  import { parseRequest } from './wire/body.js';
  const counter = await loadCounter();
  const start = process.cpuUsage();
  let outcome;
  try {
    const { request } = parseRequest(readFileSync(process.argv[1]), undefined, DEFAULTS);
    outcome = analyse({ request, headers: {}, usage: null }, counter, DEFAULTS).components.length + ' rows';
  } catch (error) {
    if (!error.reason) throw error;
    outcome = 'refused: ' + error.reason;
  }
  const mb = /VmHWM:(.*) kB/.exec(readFileSync('/proc/self/status', 'utf8'))[1] / 1024;
  console.log(JSON.stringify({ outcome, ms: process.cpuUsage(start).user / 1000, mb }));`;

function measure(request) {
  const cwd = fileURLToPath(new URL('../../dist', import.meta.url));
  writeFileSync(BODY, JSON.stringify(request));
  const options = { cwd, env: {}, encoding: 'utf8' };
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', ANALYSE, BODY], options));
}

const inPrompt = (block) => ({ model: 'claude-haiku-4-5', messages: [{ role: 'user', content: [block] }] });
const encoded = (type, text) => inPrompt({ type, source: { type: 'base64', data: btoa(text) } });
const inTool = HOLDERS["a tool's description"];

/** A text whose JSON has about so many bytes. */
const sized = (shape, bytes) => {
  const sample = hostileText(shape, 10_000);
  return hostileText(shape, (bytes * sample.length) / Buffer.byteLength(JSON.stringify(sample)));
};

const CASES = {
  ...Object.fromEntries(
    Object.entries(SHAPES).map(([name, shape]) => [
      name,
      (bytes) => HOLDERS['a reminder'](sized(shape, bytes)),
    ]),
  ),
  'a tool in Chinese': (bytes) => inTool(sized(['', '潮汐，'], bytes)),
  'a tool in Russian': (bytes) => inTool(sized(['', 'да '], bytes)),
  'a tool that repeats its name': (bytes) => inTool(sized(['—', 'Skill '], bytes)),
  'one word': (bytes) => inTool(sized(['—', 'ab'], bytes)),
  'many tools in Chinese': (bytes) => ({
    ...inTool(''),
    tools: Array.from({ length: bytes / 1e6 }, (_, n) => ({
      name: `T${n}`,
      description: sized([n, '潮汐，'], 1e6),
    })),
  }),
  'special tokens': (bytes) => inPrompt({ text: sized(['—', '<think>'], bytes) }),
  'pages of a PDF': (bytes) => encoded('document', '/Type/Page '.repeat(bytes / 15)),
  'random text': (bytes) => inPrompt({ text: randomBytes(bytes * 0.75).toString('base64') }),
};

for (const [name, make] of Object.entries(CASES).filter(([name]) => name.match(process.argv[2] ?? ''))) {
  const [small, large] = [BYTES / 10, BYTES].map((bytes) => measure(make(bytes)));
  const isMet = large.mb < MOST_MB && large.ms < MOST_SLOWDOWN * Math.max(small.ms, 100);
  const figures = `${small.ms.toFixed(0)} ms, then ${large.ms.toFixed(0)} ms and ${large.mb.toFixed(0)} MB`;
  console.log(`${isMet ? 'met' : 'MISSED'}: ${name}: ${figures} (${large.outcome})`);
  if (!isMet) process.exitCode = 1;
}
