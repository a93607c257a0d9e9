import assert from 'node:assert/strict';
import { renderBoots } from '../../../src/outputs/report/boot.js';
import { PLAIN } from '../../../src/outputs/report/screen.js';
import { bootSummary } from '../../../src/outputs/report/summary.js';
import { widthOf } from '../../../src/outputs/report/width.js';
import { makeBoot, row } from './boots.js';
import { assertGolden } from './golden.js';

const render = (boot, format, screen = PLAIN) => renderBoots([boot], format, screen);
const forPeople = (boot) => [render(boot, 'table'), render(boot, 'md'), bootSummary(boot)];

describe('the report of a boot', () => {
  for (const [format, file] of Object.entries({ table: 'boot.txt', md: 'boot.md', csv: 'boot.csv' })) {
    it(`reads as golden/${file}`, () => {
      assertGolden(render(makeBoot(), format), new URL(`golden/${file}`, import.meta.url));
    });
  }

  it('is one boot a line in JSON', () => {
    const boots = [makeBoot(), makeBoot({ calibrated: false })];
    assert.deepEqual(renderBoots(boots, 'json').trimEnd().split('\n').map(JSON.parse), boots);
  });

  it('has one CSV header for several boots, and a column that tells them apart', () => {
    const rows = [row('tool', 'Bash', 10)];
    const lines = renderBoots([makeBoot({ rows, id: 'a' }), makeBoot({ rows, id: 'b' })], 'csv').split('\n');
    assert.deepEqual(
      lines.map((line) => line.split(',').at(-1)),
      ['boot_id', 'a', 'b', ''],
    );
  });

  it('marks an estimate as one, and only an estimate', () => {
    for (const text of forPeople(makeBoot({ calibrated: false }))) {
      assert.match(text, /about 10,012 tokens \(estimate\)/);
      assert.doesNotMatch(text, /Tokens/);
    }
    for (const text of forPeople(makeBoot())) assert.doesNotMatch(text, /estimate|~/i);
  });

  it('leaves claude_tokens empty in CSV without usage', () => {
    const csv = render(makeBoot({ calibrated: false, rows: [row('tool', 'Bash', 10)] }), 'csv');
    assert.equal(csv.split('\n')[1], 'tool,Bash,core,,/system/1,5,11,,none');
  });

  it('says how the tokenizer of an unknown model was chosen', () => {
    assert.match(
      render(makeBoot({ tokenizer_source: 'usage' }), 'md'),
      /claude-4.7 tokenizer fits its usage/,
    );
    assert.match(render(makeBoot({ tokenizer_source: 'assumed' }), 'table'), /tokenizer is assumed/);
  });

  it('says how much text no recogniser knew', () => {
    assert.match(render(makeBoot({ unrecognised_tokens: 1200 }), 'md'), /No recogniser knows 1,200 Qwen3/);
  });

  it('fits a narrow terminal', () => {
    const rows = [row('memory', '港の規則 > '.repeat(20), 12_345, { group: 'docs/'.repeat(30) })];
    const lines = render(makeBoot({ rows }), 'table', { ...PLAIN, columns: 60 }).split('\n');
    assert.deepEqual(
      lines.filter((line) => widthOf(line) > 60),
      [],
    );
  });

  it("lets no user's name act on a terminal or a page", () => {
    const name = '\x1b[2J<img src=x>\n# big';
    const profile = { project: name, agent: name, model: name, entrypoint: name };
    const rows = ['memory', 'mcp_tool'].map((kind) => row(kind, name, 10, { group: name, plugin: name }));
    const boot = makeBoot({ rows, profile, client_version: name });
    for (const text of forPeople(boot)) assert.ok(!text.includes('\x1b') && !/^# big/m.test(text));
    assert.doesNotMatch(render(boot, 'md'), /(?<!\\)<img/);
  });

  it('shows a request with no boot context without dividing by it', () => {
    for (const rows of [[], [row('conversation', 'prompt', 9)], [row('tool', 'Free', 0)]]) {
      for (const text of forPeople(makeBoot({ rows }))) {
        assert.match(text, /Boot context: 0 tokens/);
        assert.doesNotMatch(text, /NaN|∞/);
      }
    }
  });
});

describe('the summary of a boot', () => {
  it('gives the size, the largest categories and the largest components', () => {
    assert.deepEqual(bootSummary(makeBoot()).split('\n'), [
      'Boot context: 10,000 tokens · harbour · claude-opus-4-8 · Claude Code 2.1.353 · cli',
      '  Built-in tools 50.0% · System prompt 20.0% · MCP tools 12.0% · Memory files 10.0%',
      '  4,000  Bash (tool)',
      '  2,000  Conduct (system_prompt)',
      '  1,200  mcp__charts__plot (mcp_tool)',
      '  1,000  Read (tool)',
      '    600  CLAUDE.md: Harbour > Testing (memory)',
    ]);
  });

  it('names a subagent, and marks each estimated figure', () => {
    const summary = bootSummary(makeBoot({ calibrated: false, profile: { agent: 'pilot' } }));
    assert.match(summary, /agent pilot/);
    assert.match(summary, /~4,001 {2}Bash/);
  });
});
