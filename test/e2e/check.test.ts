import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { scriptedClient } from '../client/scripted-client.js';
import { har, harEntry, jsonLines } from '../sources/files/logs.js';
import { runProgram } from '../support/program.js';
import { bootRequest, prose } from '../support/requests.js';
import { scratch } from '../support/scratch.js';

describe('bootgauge check', () => {
  const grown = bootRequest({ memory: { 'CLAUDE.md': `# Harbour | <b> @all\n${prose(80)}` } });
  const home = scratch({
    'then.json': JSON.stringify(bootRequest()),
    'now.har': JSON.stringify(har(harEntry(grown, 9000))),
    'cut.jsonl': `${jsonLines([bootRequest()])}{"request":`,
    'budget.yaml': 'max-memory-tokens:\n  CLAUDE.md: 20\n',
  });
  const check = (...args) => runProgram(['check', ...args], { home });

  it('writes a baseline, and fails with a comment that names what grew', async () => {
    assert.equal((await check('then.json', '--baseline', 'ci/boot.json', '--update')).status, 0);
    const { status, stdout } = await check(
      'now.har',
      '--baseline',
      'ci/boot.json',
      '--max-growth',
      '5%',
      '--format',
      'md',
    );
    assert.equal(status, 1);
    assert.match(stdout, /^### Boot context is over budget: [\d,]+ tokens, \+[\d,]+ since the baseline\n/);
    assert.ok(stdout.includes('| CLAUDE.md: Harbour \\| \\<b> `@all` | memory | added |'), stdout);
  });

  it('measures the project when it has no file, and takes limits from the config', async () => {
    const client = scriptedClient("if (args.includes('sonnet')) await boot()");
    const { status, stdout } = await check(
      '--config',
      'budget.yaml',
      '--client',
      client,
      '--',
      '--model',
      'sonnet',
    );
    assert.equal(status, 1);
    assert.match(stdout, /FAIL +memory file CLAUDE\.md/);
  });

  it('reports the good record of a cut log with status 2, and writes no baseline from it', async () => {
    const { status, stdout, stderr } = await check('cut.jsonl', '--max-tokens', 100_000, '--format', 'json');
    assert.deepEqual(
      [status, JSON.parse(stdout).ok, stderr],
      [2, true, 'bootgauge: cut.jsonl:2: the JSON is cut short\n'],
    );
    assert.equal((await check('cut.jsonl', '--baseline', 'new.json', '--update')).status, 2);
    assert.ok(!existsSync(join(home, 'new.json')));
  });

  for (const [args, message] of [
    [[], 'there is no budget to check'],
    [['--max-growth', 5], '--max-growth needs --baseline'],
    [['--baseline', 'none.json'], 'there is no baseline at none.json; write one with --update'],
    [['--baseline', 'then.json', '--update'], 'then.json is not a baseline, so --update will not replace it'],
  ]) {
    it(`does not pass when ${message.split(/[;,]/)[0]}`, async () => {
      const { status, stderr } = await check('then.json', ...args);
      assert.equal(status, 2);
      assert.ok(stderr.startsWith(`bootgauge: ${message}`), stderr);
    });
  }
});
