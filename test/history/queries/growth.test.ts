import assert from 'node:assert/strict';
import { sum } from '../../../src/base/sums.js';
import { gatherOverview } from '../../../src/history/queries/overview.js';
import { sessionStatus } from '../../../src/history/queries/status.js';
import { gatherUnused } from '../../../src/history/queries/unused.js';
import { hasOwnSize, sizeOf } from '../../../src/model/boot.js';
import { diffBoots } from '../../../src/model/diff/diff.js';
import { diffSummary, renderDiff } from '../../../src/outputs/report/diff.js';
import { renderRecap } from '../../../src/outputs/report/recap.js';
import { renderScan } from '../../../src/outputs/report/scan.js';
import { renderUnused } from '../../../src/outputs/report/unused.js';
import { createOpening } from '../../sources/transcripts/openings.js';
import { read } from '../../sources/transcripts/reading.js';
import { BASE_ROWS, bootOf, entryOf, noon, openStore, row, turnOf } from '../observations.js';

const NOW = noon('2026-08-30');
const SCANNED = { files: 1, filesRead: 1, boots: 1, requests: 1, known: 0, noticed: [] };

function historyOf(boots) {
  const { recorder, history } = openStore();
  recorder.batch(boots.flatMap((boot) => [boot, turnOf(boot)]).map(entryOf));
  return history;
}

const screenOf = (overview) => renderScan(SCANNED, overview, undefined, 'md');

describe('growth in transcripts that record only totals', () => {
  const session = (day, version, total, prompt = 'Which berths are free?', model = undefined) =>
    createOpening({ day: `2026-08-0${day}`, version })
      .say(prompt)
      .reply(total, model);
  const scanned = (...sessions) => historyOf(sessions.flatMap((one) => read(one).boots));

  it('is counted from boot to boot past a compaction, and blames no release', () => {
    const history = scanned(
      session(1, '2.1.17', 36_000).compact().reply(54_000),
      session(2, '2.1.19', 44_000),
      session(3, '2.1.23', 40_000),
    );
    const overview = gatherOverview(history, {}, NOW);
    assert.deepEqual(
      overview.growth[0].causes.map((cause) => [cause.kind, cause.with_release, cause.delta_tokens]),
      [
        ['not_recorded', '2.1.19', 8000],
        ['not_recorded', '2.1.23', -4000],
      ],
    );
    assert.match(
      screenOf(overview),
      /grew by 4,000 tokens: cannot tell what, at the time of release 2\.1\.19 \(\+8,000\)/,
    );
  });

  it('takes no size from a total with unrecorded conversation in it', () => {
    const compacted = session(2, '2.1.39', 41_000).compact().reply(59_000);
    const mentioning = session(3, '2.1.39', 62_000, 'Read @berths.md');
    const history = scanned(session(1, '2.1.39', 41_000), compacted, mentioning);
    const { boot_tokens: size } = read(compacted).boots[0];
    const overview = gatherOverview(history, {}, NOW);
    assert.deepEqual(
      [overview.projects[0].boot_tokens, overview.growth, overview.unsized_boots],
      [size, [], 1],
    );
    assert.deepEqual(history.trend({}).map(sizeOf), [size, size]);
    assert.deepEqual(
      history.latest(5).map(({ boot }) => sizeOf(boot)),
      [size],
    );
    assert.equal(history.find(compacted.id).after_compaction, undefined);
    assert.deepEqual(sessionStatus(history, mentioning.id).boot, {
      tokens: size,
      isEstimate: true,
      source: 'transcript',
      causes: [],
    });
    assert.match(screenOf(gatherOverview(scanned(mentioning), {}, NOW)), /harbour \| +cannot tell/);
  });

  it('cannot be told across a new tokenizer, and is not put down to the model', () => {
    const history = scanned(
      session(1, '2.1.39', 30_000),
      session(2, '2.1.39', 52_000, undefined, 'claude-opus-4-7'),
    );
    const overview = gatherOverview(history, {}, NOW);
    assert.deepEqual(overview.growth[0].causes, []);
    assert.match(
      renderRecap(overview, 'md'),
      /may or may not have grown.*\n.*Counted differently: \+2[\d,]+ tokens/,
    );
  });

  it('still finds a skill unused when the latest boot, after a compaction, does not list it', () => {
    const history = scanned(
      createOpening().say('Which berths?').listings().reply(20_000).compact().reply(30_000),
    );
    assert.ok(gatherUnused(history, {}).unused.find(({ name }) => name === 'logbook').still_loaded);
  });

  it('never says that nothing changed or went unused', () => {
    const history = scanned(session(1, '2.1.49', 42_000), session(2, '2.1.49', 42_000));
    const overview = gatherOverview(history, {}, NOW);
    const unused = renderUnused({ since: null, sessions: 2, ...gatherUnused(history, {}) }, 'md');
    for (const screen of [screenOf(overview), renderRecap(overview, 'md'), unused]) {
      assert.match(screen, /Cannot tell what is unused/);
      assert.doesNotMatch(screen, /went unused|no boot changed/i);
    }
    assert.doesNotMatch(renderRecap(overview, 'line'), /no boot changed/);
  });
});

/** The boots of one project, whose set-up, release, model and source all change at random. */
function randomBoots(seed) {
  let state = seed * 7919;
  const below = (limit) => (state = (state * 48_271) % 2_147_483_647) % limit;
  const listed = new Map();
  const unlisted = new Map();
  let release = 100;
  let model = 0;
  const partialInFour = [0, 2, 4][seed % 3];
  return Array.from({ length: 2 + below(9) }, (_, at) => {
    const name = `mcp__server${below(3)}__call`;
    const edit = [
      () => listed.set(`skill${at % 3}`, row('skill', `skill${at % 3}`, 50 + below(400))),
      () => listed.delete(`skill${below(3)}`),
      () => unlisted.set(name, row('mcp_tool', name, 500 + below(5000))),
      () => unlisted.delete(name),
      () => unlisted.set('git', row('environment', 'git status', 10 + below(300))),
      () => unlisted.set('plan', row('tool', 'Plan', 500 + below(2000))) && release++,
      () => (model = below(3)),
    ];
    for (let edits = below(3); edits >= 0; edits--) edit[below(edit.length)]();
    const isPartial = below(4) < partialInFour;
    const isCompacted = below(6) === 0;
    const isPending = !isPartial && below(6) === 0;
    const hidden = [...BASE_ROWS, ...unlisted.values()].filter(
      ({ group }) => !isPending || group !== 'server0',
    );
    const hiddenTokens = sum(hidden.map((one) => one.claude_tokens)) + (isCompacted ? below(20_000) : 0);
    const rest = isPartial
      ? [row('unattributed', 'not recorded', hiddenTokens, { origin: '', qwen_tokens: 0 })]
      : hidden;
    return bootOf([...(isCompacted ? [] : listed.values()), ...rest], {
      time: noon(`2026-08-${10 + at}`),
      client_version: `2.1.${release}`,
      profile: {
        project: `seed-${seed}`,
        model: ['claude-opus-4-8', 'claude-opus-4-7', 'claude-sonnet-4-6'][model],
      },
      tokenizer: model === 2 ? 'claude-4.6' : 'claude-4.7',
      scale: (model === 2 ? 0.77 : 1) + below(10) / 1000,
      ...(isPartial && { fidelity: 'partial', source: 'transcript' }),
      ...(isCompacted && { after_compaction: true }),
      ...(isPending && { pending_servers: ['server0'] }),
    });
  });
}

const numberIn = (text) => Number(text.replaceAll(',', ''));
const figuresIn = (screen, pattern) => [...screen.matchAll(pattern)].map(([, figure]) => numberIn(figure));
const RECOUNT = /Counted differently: ([+-][\d,]+)/g;
const CAUSE = /\(([+-][\d,]+)\)/g;

function assertAddsUp({ before_tokens, after_tokens, delta_tokens, recount_tokens, causes }) {
  assert.equal(sum(causes.map((cause) => cause.delta_tokens)), delta_tokens);
  assert.equal(before_tokens + delta_tokens + recount_tokens, after_tokens);
}

describe('growth in random histories', () => {
  const histories = Array.from({ length: 90 }, (_, seed) => randomBoots(seed + 1));

  it('adds up in every diff, and blames no release or model for what was not recorded', () => {
    for (const boots of histories) {
      for (const [at, after] of boots.slice(1).entries()) {
        const before = boots[at % 2 === 0 ? at : 0];
        const diff = diffBoots(before, after);
        assertAddsUp(diff);
        const screen = renderDiff(diff, 'md');
        const causes = figuresIn(screen, /^\| [^|]+ \| +([+-][\d,]+) \|$/gm);
        assert.equal(sizeOf(before) + sum(causes) + sum(figuresIn(screen, RECOUNT)), sizeOf(after), screen);
        const [headline = 0] = figuresIn(diffSummary(diff), /^([+-][\d,]+)/g);
        assert.equal(sum(figuresIn(diffSummary(diff), CAUSE)), headline);
        if ([before, after].some(({ fidelity }) => fidelity === 'partial'))
          assert.ok(
            diff.causes.every(({ kind }) => kind !== 'client_release' && kind !== 'model'),
            screen,
          );
      }
    }
  });

  it('adds up in every recap and scan, and agrees with the diff of its ends', () => {
    const history = historyOf(histories.flat());
    let checked = 0;
    for (const [at, boots] of histories.entries()) {
      const since = at % 2 === 0 ? undefined : '2026-08-13';
      const overview = gatherOverview(history, { project: boots[0].profile.project, since }, NOW);
      const [growth] = overview.growth;
      if (!growth) continue;
      checked++;
      assertAddsUp(growth);
      const { before_tokens, after_tokens, delta_tokens } = growth;
      const recap = renderRecap(overview, 'table');
      assert.equal(
        before_tokens + sum(figuresIn(recap, CAUSE)) + sum(figuresIn(recap, RECOUNT)),
        after_tokens,
        recap,
      );
      const scan = screenOf(overview).replaceAll('\\', '');
      assert.equal(sum(figuresIn(scan, CAUSE)), delta_tokens, scan);
      if (delta_tokens * (after_tokens - before_tokens) < 0) assert.match(scan, /Counted differently/);

      const last = boots.findLast(hasOwnSize);
      const net = diffBoots(history.baseline(last, since), last);
      assert.deepEqual([before_tokens, after_tokens], [net.before_tokens, net.after_tokens]);
      const ofSetup = net.causes.filter(({ kind }) => kind !== 'environment');
      if (net.before.fidelity === 'exact' && net.after.fidelity === 'exact')
        assert.equal(delta_tokens, sum(ofSetup.map((cause) => cause.delta_tokens)), recap);
    }
    assert.ok(checked > 40, `only ${checked} histories changed`);
  });
});
