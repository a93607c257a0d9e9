import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { addEntries, removeEntries, spliced } from '../../../src/actions/trim/json-edit.js';
import { prepareEdit, revertEdit } from '../../../src/actions/trim/settings-file.js';
import { withEntries } from '../../../src/client/entries.js';
import { scratch } from '../../support/scratch.js';

const deny = (value) => ({ path: ['permissions', 'deny'], value, isItem: true });
const hide = (name) => ({ path: ['skillOverrides', name], value: 'user-invocable-only', isItem: false });
const PLUGIN = { path: ['enabledPlugins', 'kit@market'], value: false, isItem: false };
const ENTRIES = [
  deny('Workflow'),
  deny('Agent(pilot)'),
  hide('日志 "x"'),
  hide('__proto__'),
  PLUGIN,
  { path: ['deniedMcpServers'], value: { serverName: 'charts' }, isItem: true },
];

const fileOf = (content) => join(scratch({ 'settings.json': content }), 'settings.json');
const read = (path) => fs.readFileSync(path, 'utf8');

/** Writes entries, and gives the edit as the data folder would give it back. */
function written(path, entries = ENTRIES) {
  const prepared = prepareEdit(path, entries);
  prepared.write();
  return JSON.parse(JSON.stringify(prepared.edit));
}

describe("a trim's edit of a settings file", () => {
  it('follows the layout around it, and keeps a byte order mark and line ends', () => {
    const lines = (...each) => `\uFEFF${each.join('\r\n')}`;
    const path = fileOf(lines('{', '\t"permissions": { "deny": ["Bash(rm:*)"] },', '\t"n":   1.50', '}'));
    written(path, [deny('Workflow'), deny('Bash(rm:*)'), hide('logbook')]);
    assert.equal(
      read(path),
      lines(
        '{',
        '\t"permissions": { "deny": ["Bash(rm:*)", "Workflow"] },',
        '\t"n":   1.50,',
        '\t"skillOverrides": {',
        '\t\t"logbook": "user-invocable-only"',
        '\t}',
        '}',
      ),
    );
  });

  it('means what was measured, and is undone both ways, whatever the file holds', () => {
    const optional = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
    const settings = optional({
      env: fc.dictionary(fc.string(), fc.string({ unit: 'grapheme' }), { maxKeys: 2 }),
      permissions: optional({ allow: fc.array(fc.string()), deny: fc.subarray(['Workflow', 'Read(.env)']) }),
      enabledPlugins: optional({ 'kit@market': fc.boolean(), 'other@market': fc.boolean() }),
      skillOverrides: optional({ mine: fc.constant('off') }),
    });
    const property = fc.property(
      settings,
      fc.constantFrom('', '  ', '\t'),
      fc.constantFrom('\n', '\r\n'),
      fc.shuffledSubarray(ENTRIES),
      (own, indent, eol, wanted) => {
        const original = JSON.stringify(own, null, indent).replaceAll('\n', eol) + eol;
        const { text, entries, reverse } = addEntries(original, wanted);
        assert.deepEqual(JSON.parse(text), withEntries(JSON.parse(original), wanted));
        assert.equal(text.replaceAll(eol, '').includes('\n'), false);
        assert.equal(reverse.reduce(spliced, text), original);
        assert.deepEqual(JSON.parse(removeEntries(text, entries)), JSON.parse(original));
      },
    );
    fc.assert(property, { seed: 13, numRuns: 300 });
  });

  for (const original of ['', '\uFEFF', '{ }', '{"permissions":{},"permissions":{"deny":[\n]}}']) {
    it(`restores the bytes of ${JSON.stringify(original)}`, () => {
      const path = fileOf(original);
      const edit = written(path);
      assert.deepEqual(JSON.parse(read(path).trim()), withEntries({}, ENTRIES));
      assert.deepEqual([revertEdit(edit), read(path)], ['restored', original]);
    });
  }

  it("remembers none of the file's own text", () => {
    const edit = written(fileOf('{"env":{"ANTHROPIC_API_KEY":"SECRET"}}'));
    assert.doesNotMatch(JSON.stringify(edit), /SECRET/);
  });

  it('takes only its own entries out of a file that was edited since', () => {
    const path = fileOf('{"permissions":{"deny":["Workflow"]},"enabledPlugins":{"kit@market":true}}');
    const edit = written(path);
    const now = JSON.parse(read(path));
    now.permissions.deny.push('Read(.env)');
    now.skillOverrides['日志 "x"'] = 'off';
    fs.writeFileSync(path, JSON.stringify(now, null, 4));
    assert.equal(revertEdit(edit), 'edited');
    const left = {
      permissions: { deny: ['Workflow', 'Read(.env)'] },
      enabledPlugins: { 'kit@market': true },
      skillOverrides: { '日志 "x"': 'off' },
    };
    assert.equal(read(path), JSON.stringify(left, null, 4));
  });

  it('removes the file and the folder that it made, but not a folder with other files', () => {
    const root = scratch();
    const path = join(root, '.claude', 'settings.local.json');
    revertEdit(written(path));
    assert.deepEqual(fs.readdirSync(root), []);
    const edit = written(path);
    fs.writeFileSync(join(root, '.claude', 'notes.md'), '');
    revertEdit(edit);
    assert.deepEqual(fs.readdirSync(join(root, '.claude')), ['notes.md']);
    assert.equal(revertEdit(edit), 'gone');
  });

  it('keeps a mode, a symbolic link and a hard link', () => {
    const real = fileOf('{}');
    const [link, twin] = ['link', 'twin'].map((name) => join(scratch(), name));
    fs.chmodSync(real, 0o640);
    fs.symlinkSync(real, link);
    revertEdit(written(link));
    fs.linkSync(real, twin);
    written(link);
    assert.deepEqual([fs.readlinkSync(link), fs.statSync(real).mode & 0o777], [real, 0o640]);
    assert.match(read(twin), /Workflow/);
  });

  it('writes through a link that has no target yet, and leaves the link after an undo', () => {
    const [real, link] = ['real', 'link'].map((name) => join(scratch(), name));
    fs.symlinkSync(real, link);
    const edit = written(link);
    assert.match(read(real), /Workflow/);
    revertEdit(edit);
    assert.deepEqual([fs.readlinkSync(link), fs.existsSync(real)], [real, false]);
  });

  for (const [content, message] of [
    ['{\n  // ours\n  "model": "opus"\n}', /settings\.json:2: not valid JSON; it was not changed/],
    ['[]', /it is not a JSON object/],
    ['{"permissions":{"deny":"Bash"}}', /its permissions\.deny is not a list/],
    ['{"permissions":null}', /its permissions is not an object/],
    [Buffer.from('{"a":"\xe9"}', 'latin1'), /not UTF-8/],
    [Buffer.from('\uFEFF{}', 'utf16le'), /not UTF-8/],
  ]) {
    it(`refuses ${JSON.stringify(String(content))}`, () => {
      const path = fileOf(content);
      assert.throws(() => written(path), message);
      assert.deepEqual(fs.readFileSync(path), Buffer.from(content));
    });
  }
});
