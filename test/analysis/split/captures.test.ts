import assert from 'node:assert/strict';
import { describeShared, sharedFiles, sharedRecords } from '../../support/shared-data.js';
import { namesOf, rowsOf, textOf } from '../../support/split.js';

const AGENTS = ['docs-writer', 'ledger-auditor'];
const PLUGIN_AGENTS = ['harvest-kit:agronomist', 'review-pack:perf-reviewer', 'review-pack:style-reviewer'];
const SKILLS = [
  'release-notes',
  'db-migrate',
  'standup',
  'harvest-kit:frost-alert',
  'harvest-kit:yield-forecast',
  'review-pack:security-pass',
  'review-pack:branch-review',
];
const FILES = ['~/.claude/CLAUDE.md', 'CLAUDE.md', 'docs/architecture.md', 'CLAUDE.local.md'];
const LATER_FILES = ['.claude/rules/api.md', '~/.claude/projects/*/memory/MEMORY.md'];

const missing = (wanted, found) => wanted.filter((name) => !found.includes(name));

describeShared('splitting the boots of real releases', () => {
  for (const file of sharedFiles('captures').filter((name) => !name.includes('bare'))) {
    it(`finds the whole workspace in ${file}`, () => {
      const rows = rowsOf(sharedRecords(file)[0]);
      const hasPlugins = !file.includes('1.0.79');
      const [agents, skills] = [namesOf(rows, 'agent'), namesOf(rows, 'skill')];
      assert.deepEqual(missing(hasPlugins ? [...AGENTS, ...PLUGIN_AGENTS] : AGENTS, agents), []);
      assert.deepEqual(missing(hasPlugins ? SKILLS : [], skills), []);
      assert.deepEqual(
        [...agents, ...skills].filter((name) => /^(totals|dates|night|wind)$/.test(name)),
        [],
      );

      const memory = rows.filter((row) => row.category === 'memory');
      const files = file.includes('2.1.') ? [...FILES, ...LATER_FILES] : FILES;
      assert.deepEqual(new Set(memory.map((row) => row.group)), new Set(files));
      assert.equal(memory.filter((row) => row.group === 'CLAUDE.md').length, 6);
      assert.equal(memory.filter((row) => row.name === 'Orchard > Testing').length, 2);

      assert.deepEqual(namesOf(rows, 'mcp_instructions'), ['demo_everything']);
      assert.deepEqual(namesOf(rows, 'hook'), ['SessionStart']);
      assert.deepEqual(namesOf(rows, 'environment').sort(), [
        'date',
        'git status',
        'model',
        'working directory',
      ]);
      assert.equal(textOf(rows, 'conversation'), 'What does this project do?');
    });
  }

  it('leaves no text of any recording unrecognised', () => {
    const records = ['captures', 'flows']
      .flatMap(sharedFiles)
      .concat('accuracy/recorded.jsonl')
      .flatMap(sharedRecords);
    assert.deepEqual(
      records.flatMap(rowsOf).filter((row) => row.unrecognised),
      [],
    );
  });
});
