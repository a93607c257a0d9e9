import assert from 'node:assert/strict';
import fs, { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { mock } from 'node:test';
import { readHistory } from '../../src/actions/history.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { scanOnce } from '../../src/service/catch-up.js';
import { createPageCatchUp } from '../../src/service/page-catch-up.js';
import { listTranscripts } from '../../src/sources/transcripts/folders.js';
import { createSession, save } from '../sources/transcripts/session.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';

const OLD_FILES = 200;
const LONG_AGO = new Date(Date.now() - 20 * 86_400_000);

/** Records the calls of this thread that look at a file, and lets them through. */
function spyOnFiles() {
  const spies = ['statSync', 'readdirSync', 'openSync', 'accessSync'].map((name) => mock.method(fs, name));
  syncBuiltinESMExports();
  return () => spies.flatMap((spy) => spy.mock.calls.map((call) => String(call.arguments[0])));
}

describe("the page's catching up", () => {
  let catchUp;
  afterEach(async () => {
    mock.restoreAll();
    syncBuiltinESMExports();
    await catchUp.stop();
  });

  it('finds every kind of change, and looks at no old file on the main thread', async () => {
    const home = scratch();
    const config = { ...DEFAULTS, dataDir: join(home, 'data') };
    const projects = join(home, '.claude', 'projects');
    const resumed = createSession().ask().reply();
    const folder = dirname(save(home, resumed));
    for (let index = 0; index < OLD_FILES; index++)
      writeFileSync(join(folder, `old-${index}.jsonl`), '{"type":"summary"}\n');
    mkdirSync(join(folder, resumed.id, 'subagents'), { recursive: true });
    for (const name of [resumed.id, join(resumed.id, 'subagents')])
      utimesSync(join(folder, name), LONG_AGO, LONG_AGO);
    await scanOnce(config, listTranscripts([projects]), [projects], {});
    const requests = () => readHistory(config.dataDir, (history) => history.usageTotal({}).requests);

    save(home, createSession().ask().reply());
    const lookedAt = spyOnFiles();
    const troubles = [];
    catchUp = createPageCatchUp(config, { onTrouble: (trouble) => troubles.push(trouble) });
    await catchUp.run();
    assert.equal(await requests(), 2);

    save(home, resumed.ask().reply());
    save(home, createSession({ id: resumed.id, agentId: 'a1' }).ask().reply());
    save(home, createSession({ cwd: '/home/dev/quay' }).ask().reply());
    await until(() => catchUp.run().then(async () => (await requests()) === 5));

    assert.ok(lookedAt().some((path) => path.includes('quay')));
    assert.deepEqual([lookedAt().filter((path) => path.includes('old-')), troubles], [[], []]);
  });
});
