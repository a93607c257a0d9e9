import assert from 'node:assert/strict';
import { sum } from '../../../src/base/sums.js';
import { gatherOverview } from '../../../src/history/queries/overview.js';
import { gatherStats, uncountedBoots } from '../../../src/history/queries/stats.js';
import { sessionStatus } from '../../../src/history/queries/status.js';
import { gatherUnused } from '../../../src/history/queries/unused.js';
import { hasOwnSize, sizeOf } from '../../../src/model/boot.js';
import { diffBoots } from '../../../src/model/diff/diff.js';
import { bootNotes } from '../../../src/outputs/report/boot-facts.js';
import { diffSummary, renderDiff } from '../../../src/outputs/report/diff.js';
import { renderRecap } from '../../../src/outputs/report/recap.js';
import { renderScan } from '../../../src/outputs/report/scan.js';
import { renderMoreTurns, renderSession } from '../../../src/outputs/report/session.js';
import { renderStats } from '../../../src/outputs/report/stats.js';
import { renderTree } from '../../../src/outputs/report/tree.js';
import { renderUnused } from '../../../src/outputs/report/unused.js';
import { createOpening, SKILLS } from '../../sources/transcripts/openings.js';
import { read } from '../../sources/transcripts/reading.js';
import { BASE_ROWS, bootOf, entryOf, noon, openStore, pricing, row, turnOf } from '../observations.js';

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
  function recorded(...sessions) {
    const { recorder, history } = openStore();
    recorder.batch(sessions.flatMap((one) => read(one).seen).map(entryOf));
    return history;
  }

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
    assert.match(screenOf(overview), /Next: "bootgauge recap --since all"/);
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
      /went from [\d,]+ to [\d,]+ tokens\.\n.*Cannot tell what: \+2[\d,]+ tokens from the tokenizer/,
    );
  });

  it('is dated by all the days over which it crept up', () => {
    const history = scanned(...[40_000, 40_700, 41_400].map((total, at) => session(at + 1, '2.1.49', total)));
    assert.match(
      renderRecap(gatherOverview(history, {}, NOW), 'md'),
      /2026-08-01 to 2026-08-03: cannot tell what \(\+1,400\)/,
    );
  });

  it('has its dates where the transcripts are old', () => {
    const history = scanned(session(1, '2.1.49', 42_000), session(2, '2.1.49', 42_000));
    const screenOn = (day) => screenOf(gatherOverview(history, {}, noon(day)));
    assert.match(screenOn('2026-08-03'), /The boot context costs [^]*Boot now/);
    assert.match(screenOn('2026-08-20'), /The boot context costs [^]*Last boot \| On[^]*2026-08-02/);
    assert.match(
      screenOn('2026-12-01'),
      /Up to 2026-08-02, the boot context cost [^]*2026-08-01 to 2026-08-02/,
    );
  });

  it('puts no figure on a boot that it cannot tell, and says what the share leaves out', () => {
    const mentioning = session(1, '2.1.39', 62_000, 'Read @berths.md');
    const midway = createOpening({ parent: 'elsewhere' }).say('And the tides?').reply(90_000);
    const history = recorded(mentioning, midway);
    const show = renderTree(history.stored(history.last({}).id), 'table', { depth: 3, pricing });
    assert.match(show, /Boot context: cannot tell its size/);
    assert.doesNotMatch(show, /\$0\.00|0\.0%/);
    assert.match(renderSession(history.turns(midway.id), 'table'), /Cannot tell the boot context's part/);
    const stats = { ...gatherStats(history, {}, 'session'), ...uncountedBoots(history, {}) };
    assert.match(
      renderStats(stats, 'table'),
      /1 boot whose size cannot be told, and 1 session whose start is not recorded/,
    );
    assert.doesNotMatch(renderStats(stats, 'table'), /0\.0%$/m);
  });

  it("shows a session's new days, and does not name the boot's own lists as new", () => {
    const resumed = createOpening().say('Which berths?').listings().reply(20_000).say('And now?');
    resumed
      .attach({ type: 'skill_listing', content: `${SKILLS}\n- dredging: Plans the dredging.` })
      .reply(20_400);
    const [first, second] = recorded(resumed).turns(resumed.id);
    assert.deepEqual(
      second.joined.map(({ name }) => name),
      ["the boot's lists, sent again", 'dredging'],
    );
    const later = { ...second, time: noon('2026-08-04') };
    assert.match(renderSession([first, later], 'table'), / to 2026-08-04 [^]*^ +2026-08-04\n +2 /m);
    assert.match(renderMoreTurns([later], 'table', first), /^ +2026-08-04\n/);
    assert.doesNotMatch(renderMoreTurns([later], 'table', later), /2026/);
  });

  it('finds no miss at the first turn of a conversation that its transcript has twice', () => {
    const twice = createOpening();
    for (let turn = 0; turn < 6; turn++) twice.say('Which berths?').reply(20_000 + 100 * turn);
    const cached = twice.lines.map((line) =>
      line.replace('"input_tokens"', '"input_tokens":3,"cache_creation_input_tokens"'),
    );
    const copies = cached.map((line) => line.replace(/("(?:uuid|parentUuid)":")./g, '$1x'));
    twice.lines = [...cached, ...copies];
    const turns = recorded(twice).turns(twice.id);
    assert.deepEqual([turns.length, turns[0].miss, turns[1].miss.cause], [6, null, 'unknown']);
  });

  it("gives the server's own count of a boot whose lists came late", () => {
    const late = createOpening()
      .say('<bash-input>ls</bash-input>')
      .reply(20_000)
      .say('Which berths?')
      .listings()
      .reply(20_300);
    const boot = read(late).boots.at(-1);
    assert.ok(boot.late_listing_tokens > 0);
    assert.match(bootNotes(boot).join(' '), /the server's 20,000 input tokens/);
  });

  it('warns where the output tokens are too few to be those of whole replies', () => {
    const history = recorded(...[1, 2, 3, 4, 5].map((day) => session(day, '2.1.14', 20_000)));
    const stats = { ...gatherStats(history, {}, 'project'), ...uncountedBoots(history, {}) };
    assert.match(renderStats(stats, 'table'), /Output and Cost are probably too low/);
  });

  it('tells two profiles of a project apart without brackets', () => {
    const boots = ['cli', 'sdk-cli'].flatMap((entrypoint) =>
      [BASE_ROWS, [...BASE_ROWS, row('skill', 'a', 300)]].map((rows) =>
        bootOf(rows, { profile: { project: 'api (south)', entrypoint } }),
      ),
    );
    assert.match(
      renderRecap(gatherOverview(historyOf(boots), {}), 'table'),
      /api \(south\) via sdk-cli grew/,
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
const RECOUNT = /(?:Counted differently|Cannot tell what): ([+-][\d,]+)/g;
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
        const [, way] = /context (grew|shrank) by/.exec(screen) ?? [];
        if (way) assert.equal(Math.sign(sizeOf(after) - sizeOf(before)), way === 'grew' ? 1 : -1, screen);
        if ([before, after].some(({ fidelity }) => fidelity === 'partial'))
          assert.doesNotMatch(screen, /Counted differently/);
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
      if (delta_tokens * (after_tokens - before_tokens) < 0)
        assert.match(scan, /went from .*(Counted differently|Cannot tell what):/);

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
