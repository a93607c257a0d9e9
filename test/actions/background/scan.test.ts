import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scanQueueOf } from '../../../src/actions/background/queue.js';
import { scanQueuedPaths } from '../../../src/actions/background/scan.js';
import { scanInBackground } from '../../../src/actions/background/start.js';
import { readHistory } from '../../../src/actions/history.js';
import { scanIfDue } from '../../../src/actions/statusline/status.js';
import { DEFAULTS } from '../../../src/config/schema.js';
import { statusFolder, statusPath } from '../../../src/history/store/status-file.js';
import { createSession, save } from '../../sources/transcripts/session.js';
import { runProgram } from '../../support/program.js';
import { scratch } from '../../support/scratch.js';
import { until } from '../../support/until.js';

const PROJECTS = ['harbour', 'quay', 'lock', 'weir'];
const LONG_AGO = new Date(Date.now() - 3_600_000);

function setUp() {
  const home = scratch();
  const dataDir = join(home, 'data');
  const sessions = PROJECTS.map((name) =>
    createSession({ cwd: `/home/dev/${name}` })
      .ask()
      .reply(),
  );
  const files = sessions.map((session) => save(home, session));
  return {
    home,
    dataDir,
    sessions,
    files,
    queue: scanQueueOf(dataDir),
    scan: () => scanQueuedPaths({ ...DEFAULTS, dataDir }),
    requests: () => readHistory(dataDir, (history) => history.usageTotal({}).requests),
    holders: () => readdirSync(join(dataDir, 'scans', 'lock')),
  };
}

describe('the background scan', () => {
  it('is started once for four sessions, and again once it has been killed', async () => {
    const { home, dataDir, files, holders, queue } = setUp();
    // This stands in for a long scan: it notes its start, and waits.
    const program = join(home, 'scan.cjs');
    const starts = join(home, 'starts');
    writeFileSync(
      program,
      `require('fs').appendFileSync(${JSON.stringify(starts)}, process.pid + ' '); setTimeout(() => {}, 60000)`,
    );
    const started = () => readFileSync(starts, 'utf8').trim().split(' ');
    const askForAll = () => files.forEach((file) => scanInBackground(file, { program, dataDir }));

    const scans = [];
    for (const count of [1, 2]) {
      await until(() => {
        askForAll();
        return started().length >= count;
      });
      scans.push(...holders());
      process.kill(Number(scans.at(-1)), 'SIGKILL');
      assert.deepEqual(started(), scans);
    }
    assert.deepEqual(queue.begin().sort(), files.toSorted());
  });

  it('finishes the work of a scan that was killed', async () => {
    const { files, queue, scan, requests } = setUp();
    queue.add(files[0]);
    queue.lock.take();
    queue.begin();
    queue.lock.handTo(spawnSync(process.execPath, ['-v']).pid);
    await scan();
    assert.deepEqual([await requests(), queue.isEmpty()], [1, true]);
  });

  it('leaves the queue to a running holder, until that stops renewing the lock', async () => {
    const { dataDir, files, queue, scan, requests } = setUp();
    queue.add(files[0]);
    queue.lock.take();
    queue.lock.handTo(process.ppid);
    await scan();
    assert.equal(await requests(), 0);
    utimesSync(join(dataDir, 'scans', 'lock', String(process.ppid)), LONG_AGO, LONG_AGO);
    await scan();
    assert.equal(await requests(), 1);
  });

  it('also reads what is asked for while it runs', async () => {
    const { files, queue, scan, requests, holders } = setUp();
    queue.add(files[0]);
    const running = scan();
    queue.add(files[1]);
    await running;
    assert.deepEqual([await requests(), holders()], [2, []]);
  });

  it('keeps its paths when the history cannot be written', async () => {
    const { dataDir, files, queue, scan, holders } = setUp();
    queue.add(files[0]);
    writeFileSync(join(dataDir, 'history.db'), 'notes\n'.repeat(500));
    await assert.rejects(scan(), /history\.db/);
    assert.deepEqual([queue.begin(), holders()], [[files[0]], []]);
  });

  it('is due for an idle session only while work is left', () => {
    const { dataDir, files, queue } = setUp();
    const mark = `${statusPath(dataDir, 'idle')}.scanned`;
    mkdirSync(statusFolder(dataDir), { recursive: true });
    writeFileSync(mark, '');
    utimesSync(mark, LONG_AGO, LONG_AGO);
    utimesSync(files[0], new Date(0), new Date(0));
    const asked = [];
    const draw = () =>
      scanIfDue(dataDir, { id: 'idle', transcript: files[0], status: {} }, (path) => asked.push(path));
    draw();
    assert.deepEqual(asked, []);
    queue.add(files[1]);
    draw();
    assert.deepEqual(asked, [dirname(files[0])]);
  });

  it('reads the project of each status line, and prints no overview', async () => {
    const { home, dataDir, sessions, files, queue, requests, holders } = setUp();
    const run = (args, input) => runProgram([...args, '--data-dir', dataDir], { home, input });
    await Promise.all(
      sessions.map(({ id }, index) =>
        run(['statusline'], JSON.stringify({ session_id: id, transcript_path: files[index] })),
      ),
    );
    await until(() => queue.isEmpty() && holders().length === 0);
    assert.equal(await requests(), PROJECTS.length);
    queue.add(files[0]);
    assert.deepEqual([(await run(['scan', '--background'])).stdout, queue.isEmpty()], ['', true]);
  });
});
