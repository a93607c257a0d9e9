import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { addDays, dayOf } from '../../src/base/day.js';
import { findUnused } from '../../src/history/queries/unused.js';
import { scratch } from '../support/scratch.js';
import {
  BASE_ROWS,
  bootOf,
  observedBoot,
  cents,
  entryOf,
  noon,
  openStore,
  row,
  turnOf,
  usageOf,
} from './observations.js';

const LOADED = [...BASE_ROWS, row('mcp_tool', 'mcp__tides__table', 2000)];
const REPLY_ID = 'msg_01Xy7Kq2Lm9Pn4Rs6Tu8Vw0Z';
const later = (time, seconds) => new Date(Date.parse(time) + seconds * 1000).toISOString();

/** An observation as a source gives it. A source on disk has a key of its own for each exchange. */
const from = (source, observation, messageId, key = messageId) => ({
  ...(observation.type ? observation : observedBoot({ ...observation, source })),
  source,
  messageId,
  sourceKey: source === 'proxy' ? undefined : `${source} ${key}`,
});

const countsOf = (history) =>
  (({ sessions, boots, requests }) => ({ sessions, boots, requests }))(history.usageTotal({}));

describe('counting once', () => {
  for (const [ids, idOf] of [
    ['ids of their own', (n) => `msg_${n}`],
    ['one id from a gateway', () => 'msg_1'],
  ]) {
    it(`counts each request once, whichever sources give it in whichever order, for replies with ${ids}`, () => {
      const { record, history } = openStore();
      const sources = fc.subarray(['proxy', 'bodies', 'transcript', 'bodies', 'transcript'], {
        minLength: 1,
      });
      const plans = fc
        .array(sources, { minLength: 1, maxLength: 5 })
        .map((all) => all.flatMap((some, n) => some.map((source) => ({ source, n }))))
        .chain((all) => fc.shuffledSubarray(all, { minLength: all.length }));
      let run = 0;
      const property = fc.property(plans, (plan) => {
        const boot = bootOf(BASE_ROWS, { profile: { user: `user ${++run}` } });
        // An id is known to be shared only once two replies have had it.
        record(...[1, 2].map(() => from('proxy', turnOf(bootOf()), `${run} ${idOf(9)}`)));
        const areNew = plan.flatMap(({ source, n }) => {
          const time = later(boot.time, 60 * n + (source === 'proxy' ? 0 : 2));
          const turn = turnOf(boot, { time, usage: usageOf({ input: 1000 + n }) });
          return record(from(source, turn, `${run} ${idOf(n)}`, `${run} ${n}`));
        });
        const requests = new Set(plan.map(({ n }) => n)).size;
        assert.equal(areNew.filter(Boolean).length, requests);
        assert.equal(history.usageTotal({ user: boot.profile.user }).requests, requests);
        assert.equal(history.turns(boot.session_id).length, requests);
      });
      fc.assert(property, { seed: 3, numRuns: 100 });
    });
  }

  it('never merges requests of the proxy, even with one id, time and usage', () => {
    const { record, history } = openStore();
    const [a, b] = [bootOf(), bootOf()];
    const events = [a, b, turnOf(a), turnOf(a), turnOf(b)];
    assert.ok(record(...events.map((event) => from('proxy', event, 'msg_1'))).every(Boolean));
    assert.deepEqual(countsOf(history), { sessions: 2, boots: 2, requests: 3 });
  });

  it('counts the lines that a fork copied once, whether or not they keep their keys', () => {
    const { record, history } = openStore();
    const boot = bootOf();
    record(from('transcript', boot, 'msg_1'), from('transcript', turnOf(boot), 'msg_1'));
    for (const key of ['msg_1', 'another uuid']) {
      const copy = { ...boot, id: bootOf().id, session_id: 'fork' };
      assert.deepEqual(
        record(from('transcript', copy, 'msg_1', key), from('transcript', turnOf(copy), 'msg_1', key)),
        [false, false],
      );
    }
    assert.deepEqual(countsOf(history), { sessions: 1, boots: 1, requests: 1 });
  });

  it("keeps the better account of a boot under the first one's id, and books the other's turns to it", () => {
    const { record, history } = openStore();
    const partial = bootOf(BASE_ROWS, { fidelity: 'partial' });
    const exact = bootOf(LOADED, { session_id: partial.session_id });
    assert.deepEqual(
      record(
        from('transcript', partial, REPLY_ID),
        turnOf(exact),
        from('proxy', exact, REPLY_ID),
        turnOf(exact),
        from('transcript', partial, REPLY_ID),
      ),
      [true, true, false, true, false],
    );
    assert.deepEqual(
      history.boots({}, 5).map(({ id, fidelity }) => [id, fidelity]),
      [[partial.id, 'exact']],
    );
    assert.deepEqual(
      findUnused(history, {}).map(({ name, sessions, cost_usd }) => [name, sessions, cents(cost_usd)]),
      [['tides', 1, 0.2]],
    );
  });

  it('lets a late server join its boot, and does not lose it to a second scan', () => {
    const { record, history } = openStore();
    const early = bootOf(BASE_ROWS, { pending_servers: ['tides'] });
    const whole = bootOf(LOADED, { id: early.id, time: early.time, session_id: early.session_id });
    const revision = { ...from('transcript', whole, REPLY_ID), retry: true, revised: true };
    record(from('transcript', early, REPLY_ID), revision, turnOf(whole), from('transcript', early, REPLY_ID));
    assert.deepEqual(history.trend({}), [{ ...whole, source: 'transcript' }]);
    assert.deepEqual(
      history.extensionSets({}).map(({ sessions, costUsd }) => [sessions, cents(costUsd)]),
      [[1, 0.1]],
    );
    assert.equal(history.usageTotal({}).boots, 1);
  });

  it("lets no revision replace another source's account that is whole, or one of higher fidelity", () => {
    for (const [source, fidelity] of [
      ['proxy', 'exact'],
      ['transcript', 'rebuilt'],
    ]) {
      const { record, history } = openStore();
      const first = bootOf(LOADED);
      const second = bootOf(BASE_ROWS, { session_id: first.session_id, fidelity });
      record(from(source, first, REPLY_ID), {
        ...from('transcript', second, REPLY_ID),
        retry: true,
        revised: true,
      });
      assert.deepEqual(history.trend({}), [{ ...first, source }]);
    }
  });

  it('leaves an extension set to the boot that still has it when another is revised', () => {
    const { record, history } = openStore();
    const [plain, early] = [bootOf(), bootOf(BASE_ROWS, { pending_servers: ['tides'] })];
    const whole = bootOf(LOADED, { id: early.id, time: early.time, session_id: early.session_id });
    record(plain, early, observedBoot(whole, { retry: true, revised: true }));
    assert.deepEqual(
      history.extensionSets({}).map(({ boot, sessions }) => [boot.id, sessions]),
      [
        [plain.id, 1],
        [early.id, 1],
      ],
    );
  });

  it('completes a half-written reply, whichever source has the whole of it and whenever that comes', () => {
    const boot = bootOf();
    const half = turnOf(boot, { usage: usageOf({ cache_read: 10_000, output: 1 }) });
    const whole = turnOf(boot, {
      usage: usageOf({ cache_read: 10_000, output: 400 }),
      calls: [row('tool', 'Bash', 1)],
    });
    for (const source of ['transcript', 'proxy']) {
      const reports = [from('transcript', half, 'msg_1'), from(source, whole, 'msg_1')];
      for (const ordered of [reports, reports.toReversed()]) {
        const { record, history } = openStore();
        assert.deepEqual(record(...ordered, reports[0]), [true, false, false]);
        const { requests, output_tokens, cost_usd } = history.usageTotal({});
        assert.deepEqual(
          [requests, output_tokens, cents(cost_usd), history.calls({})[0].calls],
          [1, 400, 1.5, 1],
        );
      }
    }
  });

  it('gives a live source, once, what a catch-up stored just before it', () => {
    const { record, history } = openStore();
    const boot = bootOf();
    for (const event of [boot, turnOf(boot)]) {
      const past = { ...from('transcript', event, 'msg_1'), isPast: true };
      assert.deepEqual(
        record(
          past,
          past,
          from('proxy', { ...event, id: bootOf().id }, 'msg_1'),
          from('transcript', event, 'msg_1'),
        ),
        [true, false, true, false],
      );
    }
    assert.deepEqual(countsOf(history), { sessions: 1, boots: 1, requests: 1 });
  });

  it('writes a batch and its positions together, or neither', () => {
    const { recorder, history, troubles } = openStore();
    const boot = bootOf();
    const entries = [boot, turnOf(boot)].map((event) => entryOf(from('transcript', event, 'msg_1')));
    const positions = [{ path: '/home/ana/a.jsonl', state: { offset: 90 } }];
    const unwritable = entryOf(turnOf(boot, { status: 'no number' }));
    assert.equal(recorder.batch([...entries, unwritable], positions), undefined);
    assert.deepEqual(
      [troubles.length, countsOf(history).boots, history.positions()(positions[0].path)],
      [1, 0, undefined],
    );
    assert.deepEqual(
      recorder.batch([...entries, ...entries], positions).map(({ isNew }) => isNew),
      [true, true, false, false],
    );
    assert.deepEqual(history.positions()(positions[0].path), { offset: 90 });
    recorder.batch([], [{ ...positions[0], state: null }]);
    assert.equal(history.positions()(positions[0].path), undefined);
  });

  it('does not let a scan bring back what retention removed', () => {
    const { record, recorder, dataDir } = openStore();
    const events = [40, 5].flatMap((days) => {
      const boot = bootOf(BASE_ROWS, { time: noon(addDays(dayOf(Date.now()), -days)) });
      return [boot, turnOf(boot)].map((event) => from('transcript', event, `msg_${days}`));
    });
    record(...events);
    recorder.close();
    openStore({ dataDir, retentionDays: 30 }).recorder.close();
    const store = openStore({ dataDir });
    assert.deepEqual(store.record(...events), [false, false, false, false]);
    assert.deepEqual(countsOf(store.history), { sessions: 1, boots: 1, requests: 1 });
    assert.deepEqual(store.history.turns(events[1].sessionId), []);
  });

  it('counts once what two processes write at the same time', async () => {
    const dataDir = scratch();
    const script = fileURLToPath(new URL('scanner.ts', import.meta.url));
    const runs = await Promise.all(
      [1, 2].map(() => promisify(execFile)(process.execPath, ['--import', 'tsx', script, dataDir])),
    );
    assert.equal(Number(runs[0].stdout) + Number(runs[1].stdout), 100 * 21);
    assert.deepEqual(countsOf(openStore({ dataDir }).history), { sessions: 100, boots: 100, requests: 2000 });
  });
});
