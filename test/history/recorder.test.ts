import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { addDays, dayOf } from '../../src/base/day.js';
import { scratch } from '../support/scratch.js';
import { BASE_ROWS, bootOf, observedBoot, noon, openStore, row, turnOf } from './observations.js';

const GROWN = [...BASE_ROWS, row('skill', 'logbook', 100)];
const idsOf = (boots) => boots.map((boot) => boot.id);
const daysAgo = (days) => noon(addDays(dayOf(Date.now()), -days));

describe('the history', () => {
  it('gives a boot back as it was, whatever its names hold', () => {
    const { record, history, troubles } = openStore();
    const odd = 'a\0b\'"; --\n😀';
    const boot = bootOf([row('skill', odd, 5), ...GROWN, row('skill', odd, 7)], {
      profile: { project: odd },
    });
    record(observedBoot(boot, { longContext: true, cacheTtl: '1h' }));
    assert.deepEqual(history.stored(boot.id), { boot, longContext: true, cacheTtl: '1h' });
    assert.equal(history.usageBy({ project: odd }, 'project')[0].key, odd);
    assert.deepEqual(troubles, []);
  });

  it('puts a retry in the place of its first attempt', () => {
    const { record, history, recorder } = openStore();
    const [earlier, first] = [bootOf(), bootOf(GROWN, { scale: null })];
    const retry = bootOf(GROWN, { id: first.id, session_id: first.session_id });
    record(earlier, first, observedBoot(retry, { retry: true }));
    assert.deepEqual(
      history.boots({}, 9).map((boot) => boot.cal_source),
      ['auto', 'auto'],
    );
    assert.equal(history.usageTotal({}).boots, 2);
    assert.equal(recorder.previous(retry).id, earlier.id);
  });

  it("restores each profile's latest calibrated boot, and a later one that is not", () => {
    const { record, recorder, dataDir } = openStore();
    const other = bootOf(GROWN, { profile: { project: 'other' } });
    const [old, calibrated, guess] = [bootOf(), bootOf(), bootOf(GROWN, { scale: null })];
    record(other, old, calibrated, guess);
    recorder.close();
    const latest = (limit) =>
      openStore({ dataDir })
        .recorder.latest(limit)
        .map(({ boot }) => boot.id);
    assert.deepEqual(latest(2), idsOf([other, calibrated, guess]));
    assert.deepEqual(latest(1), idsOf([calibrated, guess]));
  });

  it('finds the last boot that differs, past new dates and calibrations, and then past a switch of model', () => {
    const { record, history } = openStore();
    const dated = (day, more) => bootOf([...GROWN, row('environment', 'date', 10, { hash: day })], more);
    const boots = [
      bootOf(),
      dated('mon'),
      dated('tue', { scale: 1.1 }),
      dated('wed', { profile: { model: 'new' } }),
    ];
    record(...boots, bootOf(BASE_ROWS, { profile: { user: 'ben' } }));
    assert.deepEqual(
      boots.map((boot) => history.previousDifferent(boot)?.id),
      [undefined, ...idsOf([boots[0], boots[0], boots[2]])],
    );
  });

  it("finds a boot by the start of its id or its session's, and refuses a start that is shared", () => {
    const { record, history } = openStore();
    const main = bootOf(GROWN, { id: 'aa11', session_id: 'ss-1' });
    record(main, bootOf(GROWN, { id: 'aa22', session_id: 'ss-1', profile: { agent: 'pilot' } }));
    assert.deepEqual(
      ['aa2', 'ss', 'zz', '%'].map((start) => history.find(start)?.id),
      ['aa22', 'aa11', undefined, undefined],
    );
    assert.throws(() => history.find('aa'), /"aa" begins more than one id/);
  });

  it('thins a long trend to the last boot of each day', () => {
    const { record, history } = openStore();
    const old = [2, 1].flatMap((days) =>
      [0, 1].map((ms) => bootOf(GROWN, { time: new Date(Date.parse(daysAgo(days)) + ms).toISOString() })),
    );
    const recent = Array.from({ length: 100 }, () => bootOf());
    record(...old, ...recent);
    assert.deepEqual(idsOf(history.trend({})), idsOf([old[1], old[3], ...recent]));
  });

  it('counts each session once in any period and grouping', () => {
    const turn = fc.record({
      session: fc.constantFrom('a', 'b', 'c'),
      day: fc.constantFrom('2026-12-01', '2026-12-02', '2026-12-04'),
      project: fc.constantFrom('p', 'q'),
      model: fc.constantFrom('m', 'n'),
    });
    const filters = fc.constantFrom(
      {},
      { since: '2026-12-02' },
      { project: 'p' },
      { since: '2026-12-03', model: 'm' },
    );
    const { record, history } = openStore();
    let run = 0;
    const property = fc.property(fc.array(turn, { maxLength: 12 }), filters, (turns, filter) => {
      const user = `user ${++run}`;
      for (const { session, day, ...labels } of turns) {
        record(
          turnOf(
            bootOf(GROWN, { time: noon(day), session_id: user + session, profile: { user, ...labels } }),
          ),
        );
      }
      const { since = '', ...labels } = filter;
      const kept = turns.filter(
        (one) => one.day >= since && Object.entries(labels).every(([key, value]) => one[key] === value),
      );
      const sessionsIn = (some) => new Set(some.map(({ session }) => session)).size;
      assert.equal(history.usageTotal({ ...filter, user }).sessions, sessionsIn(kept));
      for (const by of ['day', 'project', 'model', 'session']) {
        for (const { key, sessions, requests } of history.usageBy({ ...filter, user }, by)) {
          const group = kept.filter((one) => one[by] === key.replace(user, ''));
          assert.deepEqual([sessions, requests], [sessionsIn(group), group.length]);
        }
      }
    });
    fc.assert(property, { seed: 3, numRuns: 80 });
  });

  it('removes what is past keeping, and keeps the parts that a newer boot shares', () => {
    const { record, recorder, dataDir } = openStore();
    const old = bootOf([...BASE_ROWS, row('skill', 'forgotten', 9)], {
      time: daysAgo(40),
      profile: { project: 'forgotten' },
    });
    const kept = bootOf(BASE_ROWS, { time: daysAgo(30) });
    record(old, turnOf(old, { calls: [row('tool', 'forgotten', 0)] }), kept, turnOf(kept));
    recorder.close();
    const store = openStore({ dataDir, retentionDays: 30 });
    assert.deepEqual(store.history.trend({}), [kept]);
    assert.deepEqual(
      store.history.usageBy({}, 'session').map(({ key }) => key),
      [kept.session_id],
    );
    store.recorder.close();
    assert.ok(!readFileSync(store.history.path).includes('forgotten'));
  });

  it('remembers the exchanges of a watched folder, but not their paths', () => {
    const { record, recorder, dataDir, history } = openStore();
    record(turnOf(bootOf(), { source: 'bodies', sourceKey: '/home/ana/bodies/1' }));
    recorder.close();
    assert.deepEqual(
      ['1', '2'].map((name) => openStore({ dataDir }).recorder.hasSource(`/home/ana/bodies/${name}`)),
      [true, false],
    );
    assert.ok(!readFileSync(history.path).includes('/home/ana'));
  });

  it('keeps its folder and files private to the user', function () {
    if (process.platform === 'win32') this.skip();
    const { record, dataDir } = openStore({ dataDir: join(scratch(), 'a b?#%41', 'state') });
    record(bootOf());
    const modes = ['', ...readdirSync(dataDir)].map((name) => statSync(join(dataDir, name)).mode & 0o777);
    assert.deepEqual(modes, [0o700, 0o600, 0o600, 0o600]);
  });
});
