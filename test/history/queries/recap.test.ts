import assert from 'node:assert/strict';
import { gatherRecap } from '../../../src/history/queries/recap.js';
import { renderRecap } from '../../../src/outputs/report/recap.js';
import { BASE_ROWS, bootOf, noon, openStore, row, turnOf } from '../observations.js';

const plot = row('mcp_tool', 'mcp__charts__plot', 1000);
const OTHER_MODEL = { scale: 0.8, tokenizer: 'claude-4.6', profile: { model: 'claude-sonnet-4-6' } };

const on = (day, rows, more) => bootOf([...BASE_ROWS, ...rows], { time: noon(`2026-12-0${day}`), ...more });

function recapOf(boots) {
  const { record, history } = openStore();
  record(...boots.flatMap((boot) => [boot, turnOf(boot)]));
  return gatherRecap(history, { since: '2026-12-02' }, noon('2026-12-08'));
}

const causesOf = ({ growth }) =>
  growth.flatMap(({ causes }) => causes.map((one) => `${one.first_day} ${one.name} ${one.delta_tokens}`));

describe('the recap', () => {
  it('starts from the last boot before the period, and leaves out what came and went', () => {
    const trial = row('skill', 'trial', 500);
    assert.deepEqual(causesOf(recapOf([on(1, []), on(3, [plot]), on(4, [plot, trial]), on(5, [plot])])), [
      '2026-12-03 charts 1000',
    ]);
  });

  it('dates a file that was edited twice from the first edit to the last', () => {
    const memory = (tokens) => [row('memory', 'Harbour', tokens, { group: 'CLAUDE.md' })];
    const recap = recapOf([on(1, memory(100)), on(3, memory(300)), on(6, memory(400))]);
    assert.match(
      renderRecap(recap, 'md'),
      /- 2026-12-03 to 2026-12-06: memory file CLAUDE\.md changed \(\+300\)/,
    );
    assert.match(
      renderRecap(recap, 'csv'),
      /^2026-12-03,2026-12-06,harbour,ana,cli,memory_file,CLAUDE\.md,changed,300$/m,
    );
  });

  it('finds no growth in going back and forth between models', () => {
    const theirs = row('system_prompt', 'For older models', 900);
    const recap = recapOf([
      on(1, []),
      on(2, [theirs], OTHER_MODEL),
      on(3, []),
      on(4, [theirs, plot], OTHER_MODEL),
      on(5, [plot]),
    ]);
    assert.deepEqual(causesOf(recap), ['2026-12-04 charts 1000']);
  });

  it('finds growth that no transcript names, though another model came between', () => {
    const partial = (day, tokens, more) =>
      bootOf([row('unattributed', 'not recorded', tokens, { origin: '', qwen_tokens: 0 })], {
        time: noon(`2026-12-0${day}`),
        fidelity: 'partial',
        source: 'transcript',
        ...more,
      });
    const { growth } = recapOf([partial(1, 16_000), partial(3, 17_000, OTHER_MODEL), partial(5, 17_000)]);
    assert.deepEqual(
      growth.map(({ delta_tokens }) => delta_tokens),
      [1000],
    );
  });

  it('gives an upgrade and a switch of model each its part of one component', () => {
    const plan = (tokens) => [row('tool', 'Plan', tokens)];
    const upgrade = { client_version: '2.1.400' };
    const recap = recapOf([
      on(1, plan(1000)),
      on(3, plan(1500), upgrade),
      on(6, plan(1600), { ...upgrade, ...OTHER_MODEL }),
    ]);
    assert.deepEqual(causesOf(recap), ['2026-12-03 2.1.400 400', '2026-12-06 claude-sonnet-4-6 80']);
  });

  it('loses no growth in a set-up that changes at every boot', () => {
    const boots = Array.from({ length: 50 }, (_, at) =>
      on(3, [row('hook', 'SessionStart', 100 + 2 * at), ...(at > 2 ? [plot] : [])], {
        time: new Date(Date.parse(noon('2026-12-03')) + at * 1000).toISOString(),
      }),
    );
    assert.deepEqual(causesOf(recapOf(boots)).sort(), [
      '2026-12-03 SessionStart 98',
      '2026-12-03 charts 1000',
    ]);
  });

  it('lets no name ping a channel or make a link', () => {
    const profile = { project: '<!channel> `*[a](b)' };
    const recap = recapOf([on(1, [], { profile }), on(3, [plot], { profile })]);
    assert.match(renderRecap(recap, 'slack'), /^• `&lt;!channel&gt; '\*\[a\]\(b\)` grew by 1,000 tokens/m);
    assert.match(renderRecap(recap, 'md'), /^- \\<!channel> \\`\\\*\\\[a\\\]\(b\) grew/m);
    assert.match(renderRecap(recap, 'line'), /: `&lt;!channel&gt; '\*\[a\]\(b\)` grew by 1,000 tokens/);
  });

  it('never calls an unpriced week free', () => {
    const recap = recapOf([on(3, [plot], { profile: { model: 'claude-next' } })]);
    for (const format of ['md', 'slack', 'line', 'table']) {
      assert.match(renderRecap(recap, format), /unpriced/);
      assert.doesNotMatch(renderRecap(recap, format), /\$/);
    }
  });

  it('has a line on cache misses, whose names stay text', () => {
    const { record, history } = openStore();
    const boot = on(3, []);
    record(boot, turnOf(boot, { miss: { cause: 'mcp_server', name: '<!here>', missedTokens: 9000 } }));
    const recap = gatherRecap(history, { since: '2026-12-02' }, noon('2026-12-08'));
    assert.match(renderRecap(recap, 'table'), /1 cache miss .*\(cause: MCP server <!here>\)\./);
    assert.match(renderRecap(recap, 'line'), /; 1 cache miss .*MCP server `&lt;!here&gt;`\)\.\n$/);
  });

  it('leaves a command in Markdown as it must be pasted', () => {
    const instructions = row('mcp_instructions', 'R&D [1]', 900, { group: 'R&D [1]' });
    const recap = recapOf(Array.from({ length: 10 }, () => on(3, [instructions])));
    assert.match(renderRecap(recap, 'md'), /To drop it: ` [^`]*claude mcp remove "R&D \[1\]" `$/m);
  });
});
