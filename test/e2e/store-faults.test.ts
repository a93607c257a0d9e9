import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Database from 'libsql';
import { restore } from '../history/stores/contents.js';
import { runProgram, startProgram } from '../support/program.js';
import { bootRequest } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { startUpstream } from '../support/upstream.js';

const WITHOUT_LIBSQL = {
  nodeArgs: ['--require', fileURLToPath(new URL('../history/no-libsql.cjs', import.meta.url))],
};

function hasNodeSqlite() {
  try {
    return 'isTransaction' in new (createRequire(import.meta.url)('node:sqlite').DatabaseSync)(':memory:');
  } catch {
    return false;
  }
}

/** Releases of SQLite round a sum differently in its last digit. */
const figuresOf = ({ stdout }) =>
  JSON.parse(stdout, (_, value) => (typeof value === 'number' ? value.toPrecision(12) : value));

describe('the service, with a store that it cannot use as usual', () => {
  let upstream;
  before(async () => (upstream = await startUpstream()));
  after(() => upstream.close());

  const serve = (dataDir, options) =>
    startProgram(
      ['--upstream', upstream.url, '--data-dir', dataDir, '--min-body-bytes', 1, '--retention-days', 0],
      options,
    );
  const stats = (dataDir, options) =>
    runProgram(['stats', '--since', 'all', '--format', 'json', '--data-dir', dataDir], options);

  async function boot(service, count) {
    assert.equal((await service.send(bootRequest())).status, 200);
    await service.booted(count);
  }

  it('answers while the store is locked, and hands its usage to the next start', async () => {
    const dataDir = scratch();
    const service = await serve(dataDir);
    const other = new Database(join(dataDir, 'history.db'));
    other.exec('BEGIN IMMEDIATE');
    await boot(service, 1);
    assert.equal((await fetch(`${service.webUrl}/healthz`)).status, 200);
    assert.equal((await service.stop()).status, 0);
    other.exec('COMMIT');
    await (await serve(dataDir)).stop();
    const { boots, requests } = JSON.parse((await stats(dataDir)).stdout).total;
    assert.deepEqual([boots, requests], [1, 1]);
  });

  it('fails at the end, and says why, when its usage can be kept nowhere', async () => {
    const service = await serve(join(scratch({ file: '' }), 'file'));
    await boot(service, 1);
    const { status, stdout } = await service.stop();
    assert.notEqual(status, 0);
    assert.match(stdout, /boots and requests lost: 2/);
  });

  it("goes on without libsql's binary: with Node's SQLite if there is one, else with no history", async () => {
    const dataDir = restore('released-0.1.0');
    const service = await serve(dataDir, WITHOUT_LIBSQL);
    await boot(service, 1);
    await boot(service, 2);
    const served = await service.stop();
    const read = await stats(dataDir, WITHOUT_LIBSQL);
    assert.deepEqual([served.status, served.stderr], [0, '']);
    if (hasNodeSqlite()) {
      assert.deepEqual([read.stderr, JSON.parse(read.stdout).total.boots], ['', 5]);
      assert.deepEqual(figuresOf(read), figuresOf(await stats(dataDir)));
    } else {
      assert.equal(served.stdout.match(/libsql has no binary/g).length, 1);
      assert.equal(read.status, 2);
      assert.match(
        read.stderr,
        /^bootgauge: cannot read the history .*libsql has no binary.*install Node 22\.16 or later.*\n$/,
      );
    }
  });
});
