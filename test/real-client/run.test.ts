import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { prose } from '../support/requests.js';
import { RELEASES } from './support/releases.js';
import { defersTools, startScriptedUpstream } from './support/script.js';
import { createWorkspace } from './support/workspace.js';

const CLIENT = ['--', 'claude', '-p', 'Hello.'];

for (const release of RELEASES) {
  describe(`bootgauge run, with Claude Code ${release.version}`, () => {
    let upstream;
    beforeEach(async () => (upstream = await startScriptedUpstream()));
    afterEach(() => upstream.close());

    it('keeps tool search on, leaves the output to the client, and says what changed', async () => {
      const { bootgauge, cwd } = createWorkspace(release);
      const first = await bootgauge(['run', '--upstream', upstream.url, ...CLIENT]);
      assert.deepEqual([first.status, first.stdout], [0, 'OK\n'], first.stderr);
      assert.match(first.stderr, /Boot context: [\d,]+ tokens · harbour/);
      assert.ok(defersTools(upstream.seen.at(-1)));

      appendFileSync(join(cwd, 'CLAUDE.md'), `\n## Tides\n${prose(30)}\n`);
      const second = await bootgauge(['run', '--upstream', upstream.url, ...CLIENT]);
      assert.match(second.stderr, /\+\d+ tokens since the last boot: memory file CLAUDE\.md changed/);
    });

    it("chains to the shell's base URL, with tool search as it is without us", async () => {
      const { bootgauge, claude } = createWorkspace(release);
      await claude(upstream.url, ['-p', 'Hello.']);
      const direct = upstream.seen.at(-1);
      const { stderr } = await bootgauge(['run', ...CLIENT], { ANTHROPIC_BASE_URL: upstream.url });
      assert.match(stderr, /Boot context: [\d,]+ tokens/);
      assert.notEqual(upstream.seen.at(-1), direct);
      assert.equal(defersTools(upstream.seen.at(-1)), defersTools(direct));
    });

    it("chains to a settings file's base URL, and keeps the user's own --settings", async () => {
      const env = { ANTHROPIC_BASE_URL: upstream.url, ENABLE_TOOL_SEARCH: 'false' };
      const { bootgauge } = createWorkspace(release, { files: { '.claude/settings.json': { env } } });
      const { stderr } = await bootgauge(['run', ...CLIENT, '--settings', '{"model":"claude-sonnet-4-5"}']);
      assert.match(stderr, /Boot context: [\d,]+ tokens · harbour · claude-sonnet-4-5/);
      assert.equal(defersTools(upstream.seen.at(-1)), false);
    });
  });
}
