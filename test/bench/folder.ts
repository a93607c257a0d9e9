// Measures a first scan of any folder of transcripts, and the commands after it. The folder is only read.
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { sum } from '../../src/base/sums.js';
import { listTranscripts } from '../../src/sources/transcripts/folders.js';
import { PROGRAM } from '../support/program.js';
import { scratch } from '../support/scratch.js';
import { megabytes, ms, times } from './figures.js';
import { inTurns, run, runBare } from './runs.js';

const COMMANDS = ['stats', 'list', 'diff', 'scan'];
const COMMAND_ROUNDS = 7;

/** The yardstick reads the files that `files.json` names, and parses every line. */
const YARDSTICK = `
  const { readFileSync } = require('node:fs');
  for (const path of require('./files.json'))
    for (const line of readFileSync(path, 'utf8').split('\\n')) if (line) try { JSON.parse(line); } catch {}`;

const commandLine = (...args) => [PROGRAM, ...args, '--data-dir', 'data', '--since', 'all'];

export function benchFolder(given, report) {
  // npm runs a script in the package's folder, and says where it was called.
  const folder = resolve(process.env.INIT_CWD ?? '', given);
  const { files } = listTranscripts([folder]);
  if (files.length === 0) throw new Error(`there are no transcripts in ${folder}`);
  const home = scratch({ 'files.json': JSON.stringify(files.map(({ path }) => path)) });

  let found;
  function firstScan() {
    rmSync(join(home, 'data'), { recursive: true, force: true });
    const result = run(home, commandLine('scan', folder, '--format', 'json'));
    found = JSON.parse(result.stdout);
    if (found.files !== files.length) throw new Error(`scan found ${found.files} of ${files.length} files`);
    return result;
  }
  const [parse, first] = inTurns([() => run(home, ['-e', YARDSTICK]), firstScan]);
  const size = megabytes(sum(files.map((file) => file.size)));
  const ratio = first.timeMs / parse.timeMs;
  report.target(
    `First scan of ${size} (${found.boots} boots, ${found.requests} requests), to parsing every line`,
    '1.0 ×',
    `${times(ratio)}: ${ms(first.timeMs)} to ${ms(parse.timeMs)}; ${times(first.cpuMs / parse.cpuMs)} in processor time`,
    ratio <= 1,
  );
  report.target('Its peak memory', '300 MB', megabytes(first.peak), first.peak <= 300e6);

  const commandLines = [['-e', '0'], ...COMMANDS.map((command) => commandLine(command))];
  const [node, ...commands] = inTurns(
    commandLines.map((args) => () => runBare(home, args)),
    COMMAND_ROUNDS,
  );
  commands.forEach(({ timeMs }, index) =>
    report.target(
      `\`${COMMANDS[index]}\` with nothing new, to Node's start`,
      '5 ×',
      `${times(timeMs / node.timeMs)}: ${ms(timeMs)} to ${ms(node.timeMs)}`,
      timeMs <= 5 * node.timeMs,
    ),
  );
}
