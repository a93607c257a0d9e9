import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { runProgram } from '../support/program.js';
import { RELEASES } from './support/releases.js';
import { createWorkspace, mcpServer } from './support/workspace.js';

const SERVERS = ['acme.docs', 'my server', 'team__docs', '潮汐'];
const SKILLS = ['my skill', 'Tide (old)', '🚢', '水深'];
const DESCRIBED = '---\ndescription: Does a job.\n---\nDo it with care.\n';

const files = {
  'harbour/.mcp.json': { mcpServers: Object.fromEntries(SERVERS.map((name, n) => [name, mcpServer(n + 2)])) },
  'harbour/.claude/commands/quay/sweep.md': DESCRIBED,
  'harbour/api/CLAUDE.md': '# Routes\nThere are few.\n',
  ...Object.fromEntries(SKILLS.map((name) => [`harbour/.claude/skills/${name}/SKILL.md`, DESCRIBED])),
};

for (const release of RELEASES) {
  describe(`the names in a boot of Claude Code ${release.version}`, () => {
    let workspace;
    before(() => {
      workspace = createWorkspace(release, { files });
      const git = (...args) =>
        execFileSync('git', args, {
          cwd: workspace.cwd,
          env: { PATH: process.env.PATH, HOME: workspace.home },
          stdio: 'ignore',
        });
      git('init');
      git('add', '.');
      git('-c', 'user.name=dev', '-c', 'user.email=dev@example.com', 'commit', '-m', 'Begin');
      git('worktree', 'add', '../fix');
    });

    async function measureIn(folder) {
      const { home, pluginArgs } = workspace;
      const env = { PATH: `${release.binFolder}:${process.env.PATH}` };
      const args = ['measure', '--format', 'json', '--', ...pluginArgs];
      const { status, stdout, stderr } = await runProgram(args, { home, cwd: join(home, folder), env });
      assert.equal(status, 0, stderr);
      const { components, unrecognised_tokens } = JSON.parse(stdout);
      assert.equal(unrecognised_tokens, 0);
      return components;
    }

    it('are as they were configured, and a folder of commands is no plugin', async () => {
      const components = await measureIn('harbour');
      for (const server of SERVERS)
        assert.equal(
          components.filter(({ group, qwen_tokens }) => group === server && qwen_tokens > 0).length,
          3,
          server,
        );
      const pluginOf = (skill) =>
        components.find(({ category, name }) => category === 'skill' && name === skill)?.plugin;
      for (const skill of [...SKILLS, 'quay:sweep']) assert.equal(pluginOf(skill), 'core', skill);
      assert.equal(pluginOf('dock-kit:mooring'), 'dock-kit');
    });

    it("are from the repository's root, in a folder of a worktree", async () => {
      const memory = (await measureIn('fix/api')).filter(({ category }) => category === 'memory');
      const groups = new Set(memory.map(({ group }) => group));
      for (const group of ['CLAUDE.md', '.claude/rules/api.md', 'api/CLAUDE.md'])
        assert.ok(groups.has(group), group);
    });
  });
}
