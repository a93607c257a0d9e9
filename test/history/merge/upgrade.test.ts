import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Database from 'libsql';
import { openHistory } from '../../../src/history/queries/history.js';
import { gatherRecap } from '../../../src/history/queries/recap.js';
import { replayHistory } from '../../../src/history/queries/replay.js';
import { runProgram } from '../../support/program.js';
import { scratch } from '../../support/scratch.js';
import { bootOf, cents, entryOf, openStore, turnOf } from '../observations.js';
import { restore, TURNS } from '../stores/contents.js';
import { dump } from './dump.js';

// doubles.sql is what the release with schema 2 made of the transcripts in doubles/, and of the session `gone`.
// It read `synced` and its copy while they were being written.

const TRANSCRIPTS = fileURLToPath(new URL('../stores/doubles', import.meta.url));

const run = (dataDir, ...args) => runProgram([...args, '--data-dir', dataDir], { env: { TZ: 'UTC' } });

const sessionsIn = (history) =>
  Object.fromEntries(
    history
      .usageBy({}, 'session')
      .map(({ key, boots, requests, output_tokens }) => [key, [boots, requests, output_tokens]]),
  );

const AS_WRITTEN = {
  forked: [2, 6, 300],
  synced: [1, 1, 99],
  gone: [1, 2, 100],
  middle: [1, 1, 50],
  worktree: [1, 1, 50],
};

describe('a store of schema 2 that counted some requests twice', () => {
  it('is as a new scan would make it once its transcripts are read again, and keeps what has none', async () => {
    const [upgraded, fresh] = [restore('doubles'), scratch()];
    const history = openHistory(upgraded);
    assert.deepEqual(sessionsIn(history), AS_WRITTEN);
    assert.deepEqual(history.query((sql) => sql.all('SELECT * FROM positions'))(), []);
    const gone = [history.find('gone'), history.turns('gone')];

    const [{ stdout }] = await Promise.all(
      [upgraded, fresh].map((dataDir) => run(dataDir, 'scan', TRANSCRIPTS)),
    );
    assert.match(stdout, /0 new boots, 0 new requests/);
    assert.deepEqual(sessionsIn(history), {
      ...AS_WRITTEN,
      forked: [1, 3, 150],
      synced: [1, 1, 50],
      middle: [0, 1, 50],
    });
    assert.deepEqual([history.find('gone'), history.turns('gone')], gone);

    const expected = openHistory(fresh);
    const ofOthers = (rows) => rows.filter((one) => !/quay|2026-12-03/.test(JSON.stringify(one)));
    const { unused, ...tables } = dump(history);
    for (const [name, rows] of Object.entries(tables))
      assert.deepEqual(ofOthers(rows), dump(expected)[name], name);
    assert.equal(history.find('forked').id, expected.find('forked').id);
  });

  it('prices the turns that have no transcript, once their model has a price', async () => {
    const dataDir = restore('doubles');
    const config = join(scratch({ 'c.yaml': 'prices:\n  tide-7:\n    input: 2\n    output: 8\n' }), 'c.yaml');
    await run(dataDir, 'stats', '--config', config);
    const history = openHistory(dataDir);
    const { unpriced_requests, cost_usd, boot_cost_usd } = history.usageTotal({ project: 'quay' });
    // 8,197 tokens were written to the cache at $2.50 a million, 6 were sent at $2, and 100 came back at $8.
    assert.deepEqual([unpriced_requests, cents(cost_usd)], [0, 2.13045]);
    assert.ok(boot_cost_usd > 0.019 && history.misses({ project: 'quay' })[0].cost_usd > 0);
  });

  it('is read as it is while another program keeps it from being migrated', () => {
    const dataDir = restore('doubles');
    new Database(join(dataDir, 'history.db')).exec('PRAGMA journal_mode = WAL; BEGIN IMMEDIATE');
    const [locked, migrated] = [openHistory(dataDir, { waitMs: 0 }), openHistory(restore('doubles'))];
    assert.deepEqual([sessionsIn(locked), locked.hasUnpricedUse()], [AS_WRITTEN, false]);
    assert.deepEqual(locked.turns('forked'), migrated.turns('forked'));
    assert.deepEqual([...replayHistory(locked)], [...replayHistory(migrated)]);
    assert.doesNotThrow(() => gatherRecap(locked, {}));
  });
});

describe('a turn of schema 2 that is read again', () => {
  function costAfter(factor) {
    const { recorder, history } = openStore({ dataDir: restore('version-2') });
    const { observation, cost } = entryOf(TURNS[2]);
    recorder.write({ observation, cost: factor && { ...cost, totalUsd: cost.totalUsd * factor } });
    return cents(history.turns('session-2')[1].cost_usd);
  }

  it('gets a premium that was missed', () => assert.equal(costAfter(1.2), 0.672));

  it("keeps a price that was the user's own, or that the command does not know", () =>
    assert.deepEqual([costAfter(1.7), costAfter(null)], [0.56, 0.56]));
});

describe('the sums of schema 1', () => {
  it('are priced once their model has a price', () => {
    const { recorder, history } = openStore({ dataDir: restore('version-1') });
    recorder.priceStoredUse({ prices: { 'claude-next': { input: 10, output: 50 } } });
    // One request read its boot of 11,200 tokens from the cache, at $1 a million.
    const { unpriced_requests, cost_usd, boot_cost_usd } = history.usageTotal({ model: 'claude-next' });
    assert.deepEqual([unpriced_requests, cents(cost_usd), cents(boot_cost_usd)], [0, 1.12, 1.12]);
    assert.equal(history.hasUnpricedUse(), false);
  });
});

describe('a file of unwritten observations from an earlier release', () => {
  it('is added to the history', () => {
    const dataDir = restore('version-2');
    const boot = bootOf();
    const entries = [boot, turnOf(boot)]
      .map(entryOf)
      .map(({ observation, cost }) => ({ seen: observation, cost }));
    writeFileSync(join(dataDir, `unwritten-${randomUUID()}.json`), JSON.stringify(entries));
    const { history, troubles } = openStore({ dataDir });
    assert.deepEqual([troubles, history.find(boot.id), history.turns(boot.session_id).length], [[], boot, 1]);
    assert.ok(!readdirSync(dataDir).some((name) => name.startsWith('unwritten')));
  });
});
