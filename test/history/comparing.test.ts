import assert from 'node:assert/strict';
import Database from 'libsql';
import { addDays, dayOf } from '../../src/base/day.js';
import { BASE_ROWS, bootOf, observedBoot, entryOf, noon, openStore, row, turnOf } from './observations.js';

describe('two repositories of one name', () => {
  const at = (key, more = {}) =>
    observedBoot(bootOf(), { repository: { key, device: 'laptop', parent: 'south', ...more } });
  const projectsOf = (recorder, ...all) =>
    all.map((observation) => recorder.withDistinctProject(observation).boot.profile.project);

  it('are two projects, after a restart and in a batch too', () => {
    const { recorder, dataDir } = openStore();
    assert.deepEqual(projectsOf(recorder, at('aaaaaaaa'), at('bbbbbbbb'), at('cccccccc')), [
      'harbour',
      'harbour (south)',
      'harbour (cccccc)',
    ]);
    const restarted = openStore({ dataDir });
    const [second, first] = [at('bbbbbbbb'), at('aaaaaaaa')];
    restarted.recorder.batch(
      [second, turnOf(second.boot, { repository: second.repository }), first].map(entryOf),
    );
    assert.deepEqual(
      restarted.history.usageBy({}, 'project').map(({ key, boots, requests }) => [key, boots, requests]),
      [
        ['harbour (south)', 1, 1],
        ['harbour', 1, 0],
      ],
    );
    assert.equal(restarted.history.previous(first.boot), undefined);
  });

  it('are two projects when both are first seen while the store is locked', () => {
    const { recorder, record, history } = openStore();
    const other = new Database(history.path);
    other.exec('BEGIN IMMEDIATE');
    for (const key of ['a', 'b']) record(recorder.withDistinctProject(at(key)));
    other.exec('COMMIT');
    recorder.close();
    assert.deepEqual(
      history.boots({}, 5).map(({ profile }) => profile.project),
      ['harbour (south)', 'harbour'],
    );
  });

  it('are one if they have one remote, or are on two machines and have no remotes that differ', () => {
    const clones = [
      at('a', { remote: 'x' }),
      at('b', { remote: 'x' }),
      at('b'),
      at('c', { device: 'runner' }),
    ];
    assert.deepEqual(
      projectsOf(openStore().recorder, ...clones, at('a', { device: 'desktop', remote: 'y' })),
      [...clones.map(() => 'harbour'), 'harbour (south)'],
    );
  });
});

describe('a boot of which less is known', () => {
  const TIDES = row('mcp_tool', 'mcp__tides__table', 2000);
  const SKILL = row('skill', 'logbook', 100);
  const day = (daysAgo) => addDays(dayOf(Date.now()), -daysAgo);
  const on = (daysAgo, rows, more) => bootOf(rows, { time: noon(day(daysAgo)), ...more });

  for (const [kind, lesser] of [
    [
      'a compaction dropped its skills',
      (daysAgo) => on(daysAgo, [...BASE_ROWS, TIDES], { after_compaction: true }),
    ],
    [
      'a server was still connecting',
      (daysAgo) => on(daysAgo, [...BASE_ROWS, SKILL], { pending_servers: ['tides'] }),
    ],
    [
      'its transcript has only the listings',
      (daysAgo) =>
        on(daysAgo, [SKILL, row('unattributed', 'not recorded', 12_000, { origin: '' })], {
          fidelity: 'partial',
          source: 'transcript',
        }),
    ],
  ]) {
    it(`is no change of set-up: ${kind}`, () => {
      const { record, history } = openStore();
      const boots = [
        on(5, [...BASE_ROWS, TIDES]),
        on(4, [...BASE_ROWS, TIDES, SKILL]),
        lesser(3),
        on(2, [...BASE_ROWS, TIDES, SKILL]),
      ];
      record(...boots);
      for (const boot of boots.slice(1).filter((one) => !one.after_compaction))
        assert.equal(history.previousDifferent(boot).id, boots[0].id);
      assert.deepEqual(
        history.stepsUpTo(boots[3], undefined).map((step) => step.map(({ id }) => id)),
        [[boots[0].id, boots[1].id]],
      );
    });
  }

  it('is the boot before where it brought a change, so that the change is told once', () => {
    const { record, history } = openStore();
    const boots = [
      on(4, [...BASE_ROWS, TIDES]),
      on(3, [...BASE_ROWS, SKILL], { pending_servers: ['tides'] }),
      on(1, [...BASE_ROWS, TIDES, SKILL]),
    ];
    record(...boots);
    assert.deepEqual(
      boots.map((boot) => history.previous(boot)?.id),
      [undefined, boots[0].id, boots[1].id],
    );
  });

  it('shows no change from the boot before a compaction, and is passed over by the next session', () => {
    const { record, history } = openStore();
    const whole = [...BASE_ROWS, SKILL, row('reminder', 'skills preamble', 20)];
    const boots = [on(3, whole), on(2, BASE_ROWS, { after_compaction: true }), on(1, whole)];
    record(...boots);
    assert.deepEqual(
      boots.map((boot) => history.previousDifferent(boot)),
      [undefined, undefined, undefined],
    );
    assert.equal(history.previous(boots[2]).id, boots[0].id);
    record(on(0, BASE_ROWS, { after_compaction: true }));
    assert.equal(history.lastWhole({}).id, boots[2].id);
  });

  it('is passed over for a boot that had all its servers', () => {
    const { record, history } = openStore();
    const boots = [
      on(4, BASE_ROWS),
      on(3, BASE_ROWS, { pending_servers: ['tides'] }),
      on(1, [...BASE_ROWS, TIDES]),
    ];
    record(...boots);
    assert.deepEqual(
      [history.previous(boots[2]).id, history.baseline(boots[2], day(2)).id],
      [boots[0].id, boots[0].id],
    );
    assert.deepEqual(
      history.stepsUpTo(boots[2], day(2)).map((step) => step.map(({ id }) => id)),
      [[boots[0].id, boots[2].id]],
    );
  });
});
