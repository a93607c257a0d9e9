import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DEFAULTS } from '../../src/config/schema.js';
import { readCaptures } from '../../src/sources/files/captures.js';
import { chunksOf, play } from '../wire/exchange.js';
import { FILES, REPLIES } from '../wire/hostile.js';

// Reads each costly reply and file at two sizes, each time in a new process. A name as argument picks some.

const SIZES = [3e6, 30e6];
const CHUNK_BYTES = 1400;
/** Ten times the size may take this many times as long, or this long in any case. */
const MAX = { growth: 20, anyCaseMs: 1000, peakMb: 512 };

async function readOnce(name, path) {
  const before = process.cpuUsage();
  if (name in REPLIES) await play(chunksOf(readFileSync(path), CHUNK_BYTES), REPLIES[name](100)[1]);
  else for await (const item of readCaptures(path, DEFAULTS)) void item;
  const { user, system } = process.cpuUsage(before);
  // maxRSS would include the parent's at the time of the fork.
  const peakKb = /VmHWM:\s*(\d+)/.exec(
    process.platform === 'linux' ? readFileSync('/proc/self/status', 'utf8') : '',
  )?.[1];
  const peakMb = Math.round(Number(peakKb ?? process.resourceUsage().maxRSS) / 1024);
  console.log(JSON.stringify({ cpuMs: Math.round((user + system) / 1000), peakMb }));
}

function measure(name, bytes, path) {
  writeFileSync(path, name in REPLIES ? REPLIES[name](bytes)[0] : FILES[name](bytes));
  const args = ['--import=tsx', fileURLToPath(import.meta.url), name, path];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 120_000 }));
}

const [picked = '', input] = process.argv.slice(2);
if (input) await readOnce(picked, input);
else {
  const dir = mkdtempSync(join(tmpdir(), 'bootgauge-parsers-'));
  for (const name of Object.keys({ ...REPLIES, ...FILES }).filter((one) => one.includes(picked))) {
    const [small, large] = SIZES.map((bytes) => measure(name, bytes, join(dir, 'input')));
    const isMet =
      large.cpuMs <= Math.max(MAX.growth * small.cpuMs, MAX.anyCaseMs) && large.peakMb <= MAX.peakMb;
    console.log(
      `${name}: ${small.cpuMs} ms, then ${large.cpuMs} ms in ${large.peakMb} MB${isMet ? '' : ' MISSED'}`,
    );
    if (!isMet) process.exitCode = 1;
  }
  rmSync(dir, { recursive: true });
}
