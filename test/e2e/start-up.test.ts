import assert from 'node:assert/strict';
import { join } from 'node:path';
import { createSession, save } from '../sources/transcripts/session.js';
import { runProgram } from '../support/program.js';
import { scratch } from '../support/scratch.js';

/** Prints the libraries that the program has loaded, and how many threads it has started. */
const PROBE = `
  let threads = 0;
  process.on('worker', () => threads++);
  process.on('exit', () => {
    const libraries = Object.keys(require.cache).map((path) => /node_modules.(@[^/]+|[^/]+)/.exec(path)?.[1]);
    console.error(JSON.stringify({ threads, libraries }));
  });`;

describe('a command with nothing new to read', () => {
  it('starts no thread, and loads no library but the database', async () => {
    const home = scratch({ 'probe.cjs': PROBE });
    save(home, createSession().ask().reply());
    await runProgram(['scan'], { home });
    for (const command of ['scan', 'stats']) {
      const { stderr } = await runProgram([command], { home, nodeArgs: ['-r', join(home, 'probe.cjs')] });
      const { threads, libraries } = JSON.parse(stderr);
      const others = libraries.filter((name) => name && !/libsql|@neon-rs|detect-libc/.test(name));
      assert.deepEqual([threads, libraries.includes('libsql'), others], [0, true, []]);
    }
  });

  it('reports a fault from a module outside its bundle as bad input', async () => {
    const home = scratch({ 'notes.json': 'notes' });
    const file = join(home, 'notes.json');
    const { status, stderr } = await runProgram(['diff', file, file], { home });
    assert.deepEqual([status, /^bootgauge: .*notes\.json.*\n$/.test(stderr)], [2, true]);
  });
});
