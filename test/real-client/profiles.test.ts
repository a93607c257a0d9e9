import assert from 'node:assert/strict';
import { execFile, execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { until } from '../support/until.js';
import { startUpstream } from '../support/upstream.js';
import { RELEASES } from './support/releases.js';
import { createWorkspace } from './support/workspace.js';

for (const release of RELEASES) {
  describe(`Claude Code ${release.version} in a repository`, () => {
    let upstream, service;

    before(async () => {
      upstream = await startUpstream();
      service = await startProgram(['--upstream', upstream.url]);
      const { home, cwd, env } = createWorkspace(release);
      const git = (...args) =>
        execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
          cwd,
          env,
          stdio: 'ignore',
        });
      git('init');
      git('add', '.');
      git('commit', '-m', 'Start');
      git('worktree', 'add', '../fix');

      function claude(folder, ...args) {
        const options = {
          cwd: join(home, folder),
          env: { ...env, ANTHROPIC_BASE_URL: service.proxyUrl },
          timeout: 90_000,
        };
        const running = promisify(execFile)(release.command, ['-p', 'Hello.', ...args], options);
        running.child.stdin.end();
        return running;
      }
      await claude('harbour/docs');
      await claude('fix', '--agent', 'pilot');
    });

    after(() => Promise.all([service?.stop(), upstream.close()]));

    it("is in the repository's project from a subfolder and from a worktree", async () => {
      const boots = await service.booted(2);
      assert.deepEqual(
        boots.map(({ project }) => project),
        ['harbour', 'harbour'],
      );
    });

    it('uses the agent that --agent names', async () => {
      await until(
        async () => total(await service.samples('claude_tool_calls_total', { component: 'pilot' })) === 1,
      );
    });
  });
}
