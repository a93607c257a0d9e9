import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { openHistory } from '../../src/history/queries/history.js';
import { replayHistory } from '../../src/history/queries/replay.js';
import { gatherStats } from '../../src/history/queries/stats.js';
import { findUnused } from '../../src/history/queries/unused.js';
import { BASE_ROWS, bootOf, observedBoot, cents, openStore, row, turnOf, usageOf } from './observations.js';
import { restore } from './stores/contents.js';

/** What release 0.1.0 printed for that store. */
const PRINTED = JSON.parse(readFileSync(new URL('stores/released-0.1.0.json', import.meta.url), 'utf8'));
const [ON_BEDROCK, IN_WORKTREE, IN_ROOT] = PRINTED.list;
const { user } = IN_ROOT.profile;

const open = () => openStore({ dataDir: restore('released-0.1.0') });
const later = (time, minutes) => new Date(Date.parse(time) + minutes * 60_000).toISOString();

/** A session of that store as its transcript gives it, and a third request that the proxy did not see. */
function transcriptOf({ session_id, time }) {
  const boot = bootOf(BASE_ROWS, {
    session_id,
    time,
    claude_total: 4010,
    profile: { user },
    source: 'transcript',
  });
  const ids = (n) => ({
    source: 'transcript',
    isPast: true,
    messageId: `${session_id} ${n}`,
    sourceKey: `line ${n}`,
  });
  const miss = { cause: 'unknown', name: '', missedTokens: 2000 };
  return [
    observedBoot(boot, ids(0)),
    turnOf(boot, { ...ids(0), usage: usageOf({ input: 10, cache_write_5m: 4000, output: 50 }) }),
    turnOf(boot, {
      ...ids(1),
      miss,
      usage: usageOf({ input: 10, cache_read: 4000, cache_write_5m: 200, output: 20 }),
    }),
    turnOf(boot, {
      ...ids(2),
      time: later(time, 30),
      usage: usageOf({ cache_read: 4200 }),
      calls: [row('tool', 'Bash', 1)],
    }),
  ];
}

describe('a store that release 0.1.0 wrote', () => {
  it('gives what that release printed, and a source and fidelity for each boot', () => {
    const { history } = open();
    const { rows, total } = gatherStats(history, {}, 'day');
    assert.deepEqual([rows, total], [PRINTED.stats[0].rows, PRINTED.stats[0].total]);
    assert.deepEqual(
      history.boots({}, 9).slice(1),
      [IN_WORKTREE, IN_ROOT].map((boot) => ({ ...boot, source: 'proxy', fidelity: 'exact' })),
    );
    const figures = ({ name, tokens, sessions, cost_usd }) => [name, tokens, sessions, cents(cost_usd)];
    assert.deepEqual(findUnused(history, {}).map(figures), PRINTED.unused[0].unused.map(figures));
  });

  it("loses a cloud account's number, and keeps that model's boots and sessions", () => {
    const { history, recorder } = open();
    const model = 'application-inference-profile/abc123';
    assert.equal(history.last({ model }).id, ON_BEDROCK.id);
    const { sessions, requests } = history.usageTotal({ model });
    assert.deepEqual([sessions, requests], [1, 2]);
    history.close();
    recorder.close();
    assert.ok(!readFileSync(history.path).includes('123456789012'));
  });

  it('is read while another program keeps it from being migrated', () => {
    const dataDir = restore('released-0.1.0');
    const other = new Database(join(dataDir, 'history.db'));
    other.exec('PRAGMA journal_mode = WAL; BEGIN IMMEDIATE');
    const history = openHistory(dataDir, { waitMs: 0 });
    assert.deepEqual(
      [history.usageTotal({}).requests, history.misses({}), history.sessions({}, 5)],
      [6, [], []],
    );
    other.exec('COMMIT');
    openStore({ dataDir }).record(...transcriptOf(IN_ROOT));
    assert.equal(history.turns(IN_ROOT.session_id).length, 3);
  });

  it('counts from a transcript only what the proxy had not, and gains its turns', () => {
    const { record, history } = open();
    assert.deepEqual(record(...transcriptOf(IN_ROOT)), [false, false, false, true]);
    assert.deepEqual(record(...transcriptOf(IN_ROOT)), [false, false, false, false]);
    const { sessions, boots, requests, cache_read_tokens } = history.usageTotal({});
    assert.deepEqual([sessions, boots, requests, cache_read_tokens], [3, 3, 7, 16_200]);
    assert.equal(history.turns(IN_ROOT.session_id).length, 3);
  });

  it('is replayed in order of time, to the totals of stats', () => {
    const { record, history } = open();
    record(...transcriptOf(IN_ROOT));
    const events = [...replayHistory(history)];
    const usage = events.filter(({ type }) => type === 'usage');
    const sumOf = (part) => usage.reduce((total, event) => total + part(event), 0);
    const total = history.usageTotal({});
    assert.deepEqual(
      events,
      events.toSorted((a, b) => a.timeMs - b.timeMs),
    );
    assert.deepEqual(
      [
        events.length - usage.length,
        sumOf((one) => one.requests),
        sumOf((one) => one.unpricedRequests),
        sumOf((one) => one.tokens.cache_read),
      ],
      [total.boots, total.requests, total.unpriced_requests, total.cache_read_tokens],
    );
    assert.equal(cents(sumOf((one) => one.costUsd)), cents(total.cost_usd));
    assert.equal(
      cents(sumOf((one) => Object.values(one.bootUsd).reduce((a, b) => a + b, 0))),
      cents(total.boot_cost_usd),
    );
    assert.deepEqual(
      [sumOf((one) => one.calls.length), sumOf((one) => one.miss?.missed_tokens ?? 0)],
      [1, 2000],
    );
  });

  describe('with a worktree as a project', () => {
    const fromWorktree = (history, rows = history.stored(IN_WORKTREE.id).boot.components) =>
      observedBoot(bootOf(rows, { profile: { user } }), { formerProject: 'fix-tides' });
    const projectsOf = (history) =>
      history.usageBy({}, 'project').map(({ key, sessions, requests }) => [key, sessions, requests]);

    it('joins it to its repository at the next boot from there', () => {
      const { record, history, troubles } = open();
      const observation = fromWorktree(history);
      record(observation);
      assert.deepEqual(projectsOf(history), [['harbour', 4, 6]]);
      const { id, profile } = history.previous(observation.boot);
      assert.deepEqual([id, profile.project, troubles], [IN_WORKTREE.id, 'harbour', []]);
      assert.equal(findUnused(history, { project: 'harbour' })[0].sessions, 4);
    });

    it('leaves it alone if its name is still in use, or its memory is that of another repository', () => {
      const inUse = open();
      inUse.record(
        bootOf(BASE_ROWS, { profile: { user, project: 'fix-tides' } }),
        fromWorktree(inUse.history),
      );
      const other = open();
      other.record(
        fromWorktree(other.history, [...BASE_ROWS, row('memory', 'Orchard', 50, { group: 'CLAUDE.md' })]),
      );
      for (const { history } of [inUse, other])
        assert.equal(history.usageTotal({ project: 'fix-tides' }).requests, 2);
    });
  });
});
