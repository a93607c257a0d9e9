import assert from 'node:assert/strict';
import fc from 'fast-check';
import { addEntries, spliced } from '../../../src/actions/trim/json-edit.js';
import { withoutEntries } from '../../../src/actions/trim/partial-undo.js';
import { digestOfFile } from '../../../src/actions/trim/settings-file.js';
import { withEntries } from '../../../src/client/entries.js';

const deny = (value) => ({ path: ['permissions', 'deny'], value, isItem: true });
const hide = (name) => ({ path: ['skillOverrides', name], value: 'user-invocable-only', isItem: false });
const ENTRIES = [
  deny('WebFetch'),
  deny('Agent(pilot)'),
  deny('Monitor'),
  hide('logbook'),
  hide('日志 "x"'),
  { path: ['enabledPlugins', 'kit@market'], value: false, isItem: false },
  { path: ['deniedMcpServers'], value: { serverName: 'charts' }, isItem: true },
];

const FILES = [
  '',
  '{ }',
  '{"env":{"KEY":"SECRET"}}',
  '\uFEFF{\r\n\t"permissions": { "deny": [ ] },\r\n\t"env": { "KEY": "SECRET" },\r\n\t"skillOverrides": {\r\n\t}\r\n}\r\n',
  '{\n  "enabledPlugins": { "kit@market":   true },\n  "permissions": {\n    "allow": ["SECRET"]\n  }\n}\n',
];

describe('taking single entries out of trims', () => {
  it('leaves the others, and each undo still gives the bytes from before its trim', () => {
    const property = fc.property(
      fc.constantFrom(...FILES),
      fc.shuffledSubarray(ENTRIES, { minLength: 1 }),
      fc.nat(ENTRIES.length),
      fc.shuffledSubarray(ENTRIES),
      (original, trimmed, cut, restored) => {
        const trims = [trimmed.slice(0, cut), trimmed.slice(cut)].filter((some) => some.length > 0);
        let text = original;
        let edits = trims.map((wanted) => {
          const added = addEntries(text, wanted);
          text = added.text;
          return { entries: added.entries, reverse: added.reverse, digest: digestOfFile(text) };
        });
        for (const entry of restored) ({ text, edits } = withoutEntries(text, edits, [entry]));
        assert.doesNotMatch(JSON.stringify(edits), /SECRET/);

        const own = JSON.parse(original.trim() || '{}');
        for (const [index, edit] of [...edits.entries()].reverse()) {
          const left = trims
            .slice(0, index + 1)
            .flat()
            .filter((entry) => !restored.includes(entry));
          assert.deepEqual(JSON.parse(text.trim()), withEntries(own, left));
          assert.equal(digestOfFile(text), edit.digest);
          text = edit.reverse.reduce(spliced, text);
        }
        assert.equal(text, original);
      },
    );
    fc.assert(property, { seed: 21, numRuns: 400 });
  });
});
