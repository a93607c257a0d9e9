import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../src/base/errors.js';
import { checkReportPaths, writeReports } from '../../../src/outputs/report/files.js';
import { scratch } from '../../support/scratch.js';
import { makeBoot, row } from './boots.js';

const UNSET = { csv: null, md: null };
const csvFiles = (stem) => ['.agents', '', '.mcp', '.skills'].map((kind) => `${stem}${kind}.csv`);
const read = (path) => fs.readFileSync(path, 'utf8');
const write = (config, boot = makeBoot()) => writeReports(boot, { ...UNSET, ...config });
const namesIn = (path) =>
  read(path)
    .split('\n')
    .slice(1, -1)
    .map((line) => line.split(',')[1]);

describe('report files', () => {
  const start = process.cwd();
  beforeEach(() => process.chdir(scratch()));
  afterEach(() => process.chdir(start));

  for (const [flags, config, files] of [
    ['no flag', {}, csvFiles('claude_boot_stats')],
    ['--md', { md: 'a.md' }, ['a.md']],
    ['--no-csv', { csv: false }, []],
    ['--csv and --md', { csv: 'a.v2.csv', md: 'z.md' }, [...csvFiles('a.v2'), 'z.md']],
    ['--csv with no extension', { csv: 'a' }, ['a', 'a.agents.csv', 'a.mcp.csv', 'a.skills.csv']],
  ]) {
    it(`are those that ${flags} asks for`, () => {
      assert.deepEqual(write(config).sort(), files);
      assert.deepEqual(fs.readdirSync('.').sort(), files);
    });
  }

  it('include extracts of the agents, the skills and all that MCP servers bring', () => {
    write({ csv: join('new', 'folder', 'a.csv') });
    assert.deepEqual(namesIn('new/folder/a.agents.csv'), ['dock-kit:rigger']);
    assert.deepEqual(namesIn('new/folder/a.skills.csv'), ['dock-kit:mooring', 'logbook']);
    assert.deepEqual(namesIn('new/folder/a.mcp.csv'), ['mcp__charts__plot', 'charts', 'mcp__radio__call']);
  });

  it('keep only the header of an extract whose rows have left the boot', () => {
    write({ csv: 'a.csv' });
    write({ csv: 'a.csv' }, makeBoot({ rows: [row('tool', 'Bash', 10)] }));
    assert.match(read('a.mcp.csv'), /^category,[^\n]*\n$/);
  });

  it('are replaced whole: a reader of the old file goes on reading the old one', () => {
    fs.writeFileSync('a.md', 'old');
    const reader = fs.openSync('a.md', 'r');
    write({ md: 'a.md' });
    assert.equal(read(reader), 'old');
    fs.closeSync(reader);
    assert.match(read('a.md'), /^# Boot context/);
  });

  it('keep a link, and the mode of the file', () => {
    fs.writeFileSync('real.md', 'old', { mode: 0o640 });
    fs.symlinkSync('real.md', 'link.md');
    write({ md: 'link.md' });
    assert.ok(fs.lstatSync('link.md').isSymbolicLink());
    assert.match(read('real.md'), /^# Boot context/);
    assert.equal(fs.statSync('real.md').mode & 0o777, 0o640);
  });

  it('are all tried when one fails, and the failure is named', () => {
    fs.mkdirSync('a.csv');
    assert.throws(() => write({ csv: 'a.csv', md: 'z.md' }), {
      message: 'cannot write the report a.csv: it is not a regular file',
    });
    assert.deepEqual(fs.readdirSync('.').sort(), [...csvFiles('a'), 'z.md']);
  });

  for (const [config, message] of [
    [{ csv: 'folder' }, 'folder: it is a folder; choose another with --csv'],
    [{ md: 'new/' }, 'new/: it names a folder; choose another with --md'],
    [{ md: 'file/a.md' }, 'file/a.md: not a directory; choose another with --md'],
    [{ csv: 'a.csv', md: './a.csv' }, './a.csv: another report goes there; choose another with --md'],
  ]) {
    it(`are refused at start for ${JSON.stringify(config)}`, () => {
      fs.mkdirSync('folder');
      fs.writeFileSync('file', '');
      assert.throws(
        () => checkReportPaths({ ...UNSET, ...config }),
        new InputError(`cannot write a report to ${message}`),
      );
    });
  }

  it('may go to a folder that is not there yet, which the check does not make', () => {
    checkReportPaths({ csv: 'new/a.csv', md: 'new/a.md' });
    assert.deepEqual(fs.readdirSync('.'), []);
  });
});
