import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFileFields, readFileText, readLocalFile } from '../../src/client/files.js';
import { readMachine } from '../../src/client/machine.js';
import { dependenciesOf } from '../../src/client/plugins.js';
import { readSetup } from '../../src/client/setup.js';
import { scratch } from '../support/scratch.js';

const environmentIn = (home) => ({ env: { HOME: home }, cwd: home, managedDir: home });

describe("reading the client's files", () => {
  it('takes JSON with a byte order mark, and in UTF-16', () => {
    for (const encoding of ['utf8', 'utf16le'] as const) {
      const folder = scratch({ '.git/HEAD': '' });
      writeFileSync(join(folder, '.mcp.json'), '\ufeff{"mcpServers":{"tides":{}}}', encoding);
      assert.deepEqual(readMachine({ workingDirectory: folder }).servers, ['tides']);
    }
  });

  it('does not wait on a pipe, and names one that stands for a settings file', () => {
    const home = scratch({});
    const pipe = join(home, '.claude.json');
    execFileSync('mkfifo', [pipe]);
    assert.deepEqual([readFileText(pipe), readFileFields(pipe), readLocalFile(pipe)], ['', {}, undefined]);
    assert.deepEqual(readSetup([], environmentIn(home)).faults, [`${pipe}: it is not a regular file`]);
  });

  it('passes over a file that is huge or nested too deep', () => {
    const folder = scratch({
      huge: `{"a":1}${' '.repeat(8 * 2 ** 20)}`,
      deep: `{"a":${'['.repeat(300)}${']'.repeat(300)}}`,
    });
    assert.deepEqual([readFileFields(join(folder, 'huge')), readFileFields(join(folder, 'deep'))], [{}, {}]);
  });

  it("reads a plugin's manifest of two megabytes", () => {
    const manifest = JSON.stringify({ dependencies: ['ropes'], description: 'a'.repeat(2e6) });
    const home = scratch({ '.claude-plugin/plugin.json': manifest });
    assert.deepEqual(dependenciesOf({ name: 'kit', path: home }, environmentIn(home)), ['ropes']);
  });

  it('opens no path from a request that has the form of a network path', () => {
    const file = join(scratch({ note: 'tides' }), 'note');
    assert.deepEqual([readLocalFile(file), readLocalFile(`/${file}`)], ['tides', undefined]);
  });
});
