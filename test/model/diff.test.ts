import assert from 'node:assert/strict';
import fc from 'fast-check';
import { diffBoots } from '../../src/model/diff/diff.js';
import { diffSummary, renderDiff } from '../../src/outputs/report/diff.js';
import { BASE_ROWS, bootOf, row } from '../history/observations.js';

const memory = (tokens, more) => row('memory', 'Harbour', tokens, { group: 'CLAUDE.md', ...more });
const diffOf = (before, after, more) =>
  diffBoots(bootOf([...BASE_ROWS, ...before]), bootOf([...BASE_ROWS, ...after], more));
const changesOf = ({ changes }) => changes.map((one) => `${one.change} ${one.name} ${one.delta_tokens}`);
const causesOf = ({ causes }) =>
  causes.map((one) => `${one.kind} ${one.name} ${one.change} ${one.delta_tokens}`);

const UPGRADE = { client_version: '2.1.400' };
const NEW_TOKENIZER = { scale: 1.3, tokenizer: 'claude-4.6', profile: { model: 'claude-opus-4-6' } };

describe('the diff of two boots', () => {
  it('lists what was added, removed, grown, shrunk and edited, largest first', () => {
    const diff = diffOf(
      [
        memory(300),
        row('skill', 'logbook', 90),
        row('agent', 'kit:rigger', 200),
        row('hook', 'SessionStart', 20),
      ],
      [
        memory(700),
        row('mcp_tool', 'mcp__charts__plot', 900),
        row('agent', 'kit:rigger', 50),
        row('hook', 'SessionStart', 20, { hash: 'new' }),
      ],
    );
    assert.deepEqual(changesOf(diff), [
      'added mcp__charts__plot 900',
      'grown Harbour 400',
      'shrunk kit:rigger -150',
      'removed logbook -90',
      'edited SessionStart 0',
    ]);
    assert.deepEqual(causesOf(diff), [
      'mcp_server charts added 900',
      'memory_file CLAUDE.md changed 400',
      'plugin kit changed -150',
      'skill logbook removed -90',
      'hook SessionStart changed 0',
    ]);
    assert.deepEqual([diff.delta_tokens, diff.recount_tokens], [1060, 0]);
  });

  it('sees no change in a moved calibration, a moved block or a long prompt', () => {
    const moved = [
      memory(300, { origin: '/messages/1', qwen_tokens: 151 }),
      row('conversation', 'prompt', 9000),
    ];
    const diff = diffOf([memory(300)], moved, { scale: 1.1 });
    assert.deepEqual([diff.changes, diff.delta_tokens, diff.recount_tokens], [[], 0, 1030]);
    assert.equal(diffSummary(diff), 'No change since the last boot.');
  });

  it('never calls a new tokenizer growth', () => {
    const diff = diffOf([memory(1000)], [memory(1000)], NEW_TOKENIZER);
    assert.deepEqual([diff.delta_tokens, diff.recount_tokens], [0, 3300]);
    assert.deepEqual(causesOf(diff), ['model claude-opus-4-6 changed 0']);
    assert.match(
      diffSummary(diff),
      /Counted differently: \+3,300 tokens from the tokenizer of claude-opus-4-6/,
    );
  });

  it('calls a cut a cut, though the new tokenizer counts more', () => {
    const diff = diffOf([memory(1000), row('skill', 'logbook', 100)], [memory(900)], NEW_TOKENIZER);
    assert.deepEqual(changesOf(diff), ['shrunk Harbour -130', 'removed logbook -130']);
  });

  it('takes rows of one name as one component', () => {
    assert.deepEqual(changesOf(diffOf([memory(100), memory(200)], [memory(200), memory(100)])), []);
    assert.deepEqual(changesOf(diffOf([memory(100)], [memory(100), memory(100)])), ['grown Harbour 100']);
  });

  it('accounts for the whole gap, with signs that follow the text', () => {
    const rows = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.integer({ min: 1, max: 2000 })), {
      maxLength: 5,
    });
    const scales = fc.constantFrom(null, 0.7, 1, 1.3);
    const boots = fc
      .tuple(rows, scales, fc.constantFrom('claude-4.6', 'claude-4.7'))
      .map(([pairs, scale, tokenizer]) =>
        bootOf(
          pairs.map(([name, size]) => row('skill', name, size * 2)),
          { scale, tokenizer },
        ),
      );
    const size = (boot) => boot.boot_tokens ?? boot.estimated_boot_tokens;
    const property = fc.property(boots, boots, (a, b) => {
      const diff = diffBoots(a, b);
      assert.equal(diff.delta_tokens + diff.recount_tokens, size(b) - size(a));
      for (const change of diff.changes) assert.ok(change.delta_tokens * change.delta_qwen_tokens >= 0);
      assert.deepEqual(diffBoots(a, a).changes, []);
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });

  it("keeps a user's names as text", () => {
    const diff = diffOf([], [row('skill', '=a|<b>\x1b[2J', 50)]);
    assert.match(renderDiff(diff, 'md'), /\\=a\\\|\\<b>/);
    assert.match(renderDiff(diff, 'csv'), /,'=a\|<b>/);
    assert.ok(!renderDiff(diff, 'table').includes('\x1b[2J'));
  });
});

describe('the cause of a change', () => {
  const skills = (...names) => names.map((name) => row('skill', name, 100));

  it("is the release, the model or the settings for the client's own text", () => {
    const after = [row('tool', 'Plan', 500)];
    assert.deepEqual(causesOf(diffOf([], after, UPGRADE)), ['client_release 2.1.400 changed 500']);
    assert.deepEqual(causesOf(diffOf([], after, { profile: { model: 'other' } })), [
      'model other changed 500',
    ]);
    assert.deepEqual(causesOf(diffOf([], after)), ['settings  changed 500']);
  });

  it("tells a new release's skill from one that the user added on the same day", () => {
    const diff = diffOf(
      skills('simplify', 'loop', 'init'),
      skills('mine', 'simplify', 'loop', 'unheard-of', 'init'),
      UPGRADE,
    );
    assert.deepEqual(causesOf(diff), ['client_release 2.1.400 changed 100', 'skill mine added 100']);
  });

  it('is the release when it rewords every entry of a catalogue', () => {
    const diff = diffOf(
      skills('mine', 'kit:theirs'),
      [row('skill', 'mine', 60), row('skill', 'kit:theirs', 60)],
      UPGRADE,
    );
    assert.deepEqual(causesOf(diff), ['client_release 2.1.400 changed -80']);
  });

  it('is tool search when deferred tools arrive loaded', () => {
    const before = [row('deferred_tool', 'mcp__charts__plot', 10), row('tool', 'ToolSearch', 400)];
    const diff = diffOf(before, [row('mcp_tool', 'mcp__charts__plot', 900)]);
    assert.match(diffSummary(diff), /^\+490 tokens since the last boot: tool search turned off \(\+490\)\.$/);
  });

  it('is the server for the heading and the tools that come with it', () => {
    const server = row('mcp_instructions', 'charts', 100, { group: 'charts' });
    const diff = diffOf(
      [],
      [server, row('reminder', 'preamble', 30), row('tool', 'ListMcpResourcesTool', 70)],
    );
    assert.deepEqual(causesOf(diff), ['mcp_server charts added 200']);
  });
});
