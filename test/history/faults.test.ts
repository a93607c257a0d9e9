import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import Database from 'libsql';
import { InputError } from '../../src/base/errors.js';
import { openHistory } from '../../src/history/queries/history.js';
import { gatherRecap } from '../../src/history/queries/recap.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { BASE_ROWS, bootOf, openStore, row, turnOf } from './observations.js';

/** The bytes of a store that holds one boot and one turn. */
function soundStore() {
  const { record, recorder, history } = openStore();
  const boot = bootOf([...BASE_ROWS, row('skill', 'logbook', 100)]);
  record(boot, turnOf(boot));
  recorder.close();
  return readFileSync(history.path);
}

function altered(script) {
  const path = join(scratch({ 'history.db': soundStore() }), 'history.db');
  new Database(path).exec(`${script}; PRAGMA wal_checkpoint(TRUNCATE)`);
  return readFileSync(path);
}

describe('a history that cannot be used', () => {
  for (const [fault, bytesOf, cause] of [
    [
      'a newer schema',
      () => altered('PRAGMA user_version = 99'),
      /version 99\) is newer .* upgrade bootgauge/,
    ],
    ["another program's database", () => altered('PRAGMA user_version = 0'), /another program's database/],
    ['a file of another kind', () => Buffer.from('notes\n'.repeat(500)), /damaged; move it aside/],
    ['a file that was cut short', () => soundStore().subarray(0, 9000), /damaged; move it aside/],
  ]) {
    it(`is reported for each write and left untouched: ${fault}`, () => {
      const bytes = bytesOf();
      const { record, recorder, history, troubles } = openStore({
        dataDir: scratch({ 'history.db': bytes }),
      });
      const boot = bootOf();
      record(boot, turnOf(boot));
      assert.deepEqual(
        [recorder.latest(5), recorder.previous(boot), recorder.hasSource('x')],
        [[], undefined, false],
      );
      recorder.close();
      assert.equal(troubles.length, 3);
      for (const { reason, message } of troubles)
        assert.match(`${reason} ${message}`, new RegExp(`^store .*${cause.source}`));
      assert.throws(
        () => history.boots({}, 1),
        (error) => error instanceof InputError && cause.test(error.message),
      );
      assert.ok(readFileSync(history.path).equals(bytes));
    });
  }

  it('names a folder that is a file, and a file that is a folder', () => {
    const [trouble] = openStore({ dataDir: join(scratch({ file: '' }), 'file') }).troubles;
    assert.match(trouble.message, /its folder is a file/);
    const dataDir = scratch();
    mkdirSync(join(dataDir, 'history.db'));
    assert.match(openStore({ dataDir }).troubles[0].message, /it is not a file/);
  });

  it('refuses a figure or a name that has changed on the disk', () => {
    for (const [was, now] of [
      ['"boot_tokens":10100', '"boot_tokens":90100'],
      ['"logbook"', '"lugbook"'],
    ]) {
      const bytes = Buffer.from(soundStore().toString('latin1').replace(was, now), 'latin1');
      assert.throws(() => openHistory(scratch({ 'history.db': bytes })).last({}), /it is damaged/);
    }
  });

  it('never ends the process, whichever bytes are damaged', () => {
    const sound = soundStore();
    const written = [...sound.keys()].filter((at) => sound[at] !== 0);
    const places = fc.array(fc.nat(written.length - 1), { minLength: 1, maxLength: 3 });
    const property = fc.property(places, (indexes) => {
      const bytes = Buffer.from(sound);
      for (const index of indexes) bytes[written[index]] = 0xff;
      const { record, recorder, history } = openStore({ dataDir: scratch({ 'history.db': bytes }) });
      recorder.latest(5);
      record(bootOf());
      try {
        gatherRecap(history, {});
      } catch (error) {
        assert.ok(error instanceof InputError, error);
      }
      recorder.close();
      history.close();
    });
    fc.assert(property, { seed: 3, numRuns: 100 });
  });

  it('stops writing when a newer release migrates the store beside it', () => {
    const { record, history, troubles } = openStore();
    const other = new Database(history.path);
    other.exec('PRAGMA user_version = 99');
    record(bootOf());
    assert.match(troubles[0].message, /is newer/);
    assert.deepEqual(other.prepare('SELECT id FROM boots').all(), []);
  });

  it('keeps what it could not write while the store was locked, and writes it afterwards', async () => {
    const { record, history, troubles } = openStore();
    const other = new Database(history.path);
    other.exec('BEGIN IMMEDIATE');
    record(bootOf(), bootOf());
    assert.deepEqual(history.boots({}, 5), []);
    assert.match(troubles[1].message, /another program has locked it/);
    other.exec('COMMIT');
    await until(() => history.boots({}, 5).length === 2);
  });

  it('keeps for the next start what a lock outlasting the service held back, and writes it once', () => {
    const { record, recorder, history, dataDir, troubles } = openStore();
    const other = new Database(history.path);
    other.exec('BEGIN IMMEDIATE');
    const boot = bootOf();
    assert.deepEqual(record(boot, turnOf(boot)), [true, true]);
    assert.equal(recorder.close(), true);
    const [, file] = /saved in (.+) for the next start: 2$/.exec(troubles.at(-1).message);
    const bytes = readFileSync(file);
    other.exec('COMMIT');
    openStore({ dataDir });
    // As after a kill between the commit and the removal of the file.
    writeFileSync(file, bytes, { flag: 'wx' });
    assert.deepEqual(openStore({ dataDir }).troubles, []);
    const { boots, requests } = history.usageTotal({});
    assert.deepEqual([boots, requests, existsSync(file)], [1, 1, false]);
  });

  it('says what is lost when it cannot be kept either', () => {
    const { record, recorder, troubles } = openStore({ dataDir: join(scratch({ file: '' }), 'file') });
    record(bootOf());
    assert.equal(recorder.close(), false);
    assert.match(troubles.at(-1).message, /boots and requests lost: 1;/);
  });

  for (const [kind, bytesOf] of [
    ['damaged', () => 'notes\n'.repeat(500)],
    ['sound', soundStore],
  ]) {
    it(`starts a new history once a ${kind} file is moved aside`, async () => {
      const { record, history, dataDir } = openStore({ dataDir: scratch({ 'history.db': bytesOf() }) });
      record(bootOf());
      renameSync(history.path, join(dataDir, 'aside.db'));
      const boot = bootOf();
      await until(() => {
        record(boot);
        return history.last({});
      });
      assert.deepEqual(history.trend({}), [boot]);
    });
  }

  it('is read while it is read-only, and catches up once it is not', function () {
    if (!process.getuid) this.skip();
    execFileSync(process.execPath, [
      '--import',
      'tsx',
      fileURLToPath(new URL('read-only.ts', import.meta.url)),
    ]);
  });

  it('is not made by a reader', () => {
    const dataDir = scratch();
    assert.deepEqual(openHistory(dataDir).boots({}, 5), []);
    assert.deepEqual(readdirSync(dataDir), []);
  });
});
