import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { replaceFile, rewriteJsonFile } from '../../src/base/atomic.js';
import { scratch } from '../support/scratch.js';

const BUILT = new URL('../../dist/base/atomic.js', import.meta.url).href;
const jsonOf = (letter, bytes) => JSON.stringify({ note: letter.repeat(bytes - '{"note":""}'.length) });

/** Writes in a process that can make no file larger than 100 bytes, and gives what it printed. */
function writeOnFullDisk(path, text) {
  const script = `import { rewriteJsonFile } from '${BUILT}'; rewriteJsonFile(...process.argv.slice(1))`;
  const command = ['--fsize=100', process.execPath, '--input-type=module', '-e', script, path, text];
  return spawnSync('prlimit', command, { encoding: 'utf8', env: { PATH: process.env.PATH } }).stderr;
}

describe("writing a file of the user's", () => {
  describe('on a full disk', () => {
    before(function () {
      if (spawnSync('prlimit', ['--version']).error) this.skip();
    });

    for (const [what, oldBytes, newBytes, isLinked] of [
      ['a plain file', 50, 200, false],
      ['a hard link that must grow', 50, 200, true],
      ['a hard link whose writing stops half way', 200, 150, true],
    ]) {
      it(`leaves ${what} as it was`, () => {
        const folder = scratch({ 'settings.json': jsonOf('a', oldBytes) });
        const path = join(folder, 'settings.json');
        if (isLinked) fs.linkSync(path, join(scratch(), 'twin'));
        assert.match(writeOnFullDisk(path, jsonOf('b', newBytes)), /EFBIG/);
        assert.equal(fs.readFileSync(path, 'utf8'), jsonOf('a', oldBytes));
        assert.deepEqual(fs.readdirSync(folder), ['settings.json']);
      });
    }

    it('gives a link no broken target', () => {
      const folder = scratch();
      fs.symlinkSync('target', join(folder, 'link'));
      assert.match(writeOnFullDisk(join(folder, 'link'), jsonOf('b', 200)), /EFBIG/);
      assert.deepEqual(fs.readdirSync(folder), ['link']);
    });
  });

  it('gives a hard link exactly the new text, longer or shorter', () => {
    const folder = scratch({ file: '{}' });
    fs.linkSync(join(folder, 'file'), join(folder, 'twin'));
    for (const text of [jsonOf('é', 200), jsonOf('a', 20)]) {
      rewriteJsonFile(join(folder, 'file'), text);
      assert.equal(fs.readFileSync(join(folder, 'twin'), 'utf8'), text);
    }
  });

  it('keeps its group and mode', function () {
    if (process.getuid?.() !== 0) this.skip();
    for (const write of [replaceFile, rewriteJsonFile]) {
      const path = join(scratch({ file: '{}' }), 'file');
      fs.chownSync(path, 0, 4321);
      fs.chmodSync(path, 0o660);
      write(path, '[]');
      const { gid, mode } = fs.statSync(path);
      assert.deepEqual([gid, mode & 0o777, fs.readFileSync(path, 'utf8')], [4321, 0o660, '[]']);
    }
  });
});
