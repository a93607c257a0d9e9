import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { prose } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';
import { openReader } from './reading.js';
import { createSession, save, textOf } from './session.js';

const placeOf = (path) => {
  const { seen } = openReader(path)();
  return [...new Set(seen.map((one) => `${(one.boot ?? one).profile.project} ${one.repository?.key}`))];
};

/** Saves a session, and a subagent of it that works in `cwd`. `place` is the subagent's file, from the session's folder. */
function withSubagent(main, cwd, { place = `${main.id}/subagents`, mainText = textOf(main) } = {}) {
  const mainPath = save(scratch(), main, mainText);
  const path = join(dirname(mainPath), place, 'agent-a1.jsonl');
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, textOf(createSession({ id: main.id, agentId: 'a1', cwd }).ask().reply().ask().reply()));
  return { mainPath, path };
}

describe('a subagent that starts after a cd', () => {
  const started = (setup) => createSession(setup).ask().reply();

  for (const keeps of ['requests', 'snapshots', 'listings']) {
    it(`is in its session's project, though it is read first: ${keeps}`, () => {
      const main = started({ keeps });
      for (const place of [`${main.id}/subagents`, `${main.id}/subagents/workflows/run`, '.']) {
        const { path, mainPath } = withSubagent(main, '/tmp/copy', { place });
        assert.deepEqual(placeOf(path), placeOf(mainPath));
        assert.match(placeOf(path)[0], /^harbour /);
      }
    });
  }

  it('is in the repository that only the main boot names', () => {
    const memory =
      '# Memory\nYou have a file-based memory at `/home/dev/.claude/projects/-home-dev-harbour/memory/`.';
    const main = started({ cwd: '/home/dev/harbour/api', system: [prose(40), memory] });
    assert.match(placeOf(withSubagent(main, '/home/dev/harbour/api/db').path).join(), /^harbour \w+$/);
  });

  it("goes by the name of its folder when its session's file tells nothing", () => {
    const main = started();
    const expected = placeOf(save(scratch(), main));
    for (const cwd of ['/home/dev/harbour/vendor/ropes', '/home/dev/ropes'])
      assert.deepEqual(placeOf(withSubagent(main, cwd, { mainText: '' }).path), expected);
  });

  it("has the label that its session's settings give", () => {
    const settings = { env: { ANTHROPIC_CUSTOM_HEADERS: 'x-bootgauge-project: ferry' } };
    const main = started({ cwd: scratch({ '.claude/settings.json': JSON.stringify(settings) }) });
    assert.deepEqual(placeOf(withSubagent(main, '/tmp/copy').path), ['ferry undefined']);
  });
});
