import assert from 'node:assert/strict';
import { join } from 'node:path';
import { openStore } from '../../history/observations.js';
import { startObserver } from '../../support/observer.js';
import { bootRequest, prose } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';

/** The projects that one history gives to boots in these working directories, in this order. */
async function projectsOf(folders, setup = {}) {
  const observer = await startObserver();
  const { recorder } = openStore();
  for (const cwd of folders)
    observer.exchange({ ...bootRequest({ cwd, memory: {}, ...setup }), isLocal: true });
  return observer.boots().map((boot) => recorder.withDistinctProject(boot).boot.profile.project);
}

describe('a worktree that no longer exists', () => {
  const WORKTREES = [
    'code/locks/.worktrees/1',
    'code/locks/.worktrees/team/fix/src',
    'code/locks/.claude/worktrees/fix',
    'code/locks/worktrees/fix',
    'code/locks.worktrees/fix',
    'code/locks-worktrees/fix/src',
    'code/wt/locks/fix',
    'worktrees/locks/fix',
    '.claude-worktrees/locks/quiet-heron',
    '.cursor/worktrees/locks/abc',
    '.codex/worktrees/1f2e/locks',
    '.config/superpowers/worktrees/locks/fix',
    'conductor/workspaces/locks/oslo',
  ];
  for (const worktree of WORKTREES) {
    it(`is in its repository's project, whichever comes first: ${worktree}`, async () => {
      const onMac = [worktree, 'code/locks'].map((path) => `/Users/dev/${path}`);
      const onWindows = onMac.map((path) => `C:${path.replaceAll('/', '\\')}`).toReversed();
      assert.deepEqual(await projectsOf(onMac), ['locks', 'locks']);
      assert.deepEqual(await projectsOf(onWindows), ['locks', 'locks']);
    });
  }

  it('may be hidden in a repository of any name', async () => {
    const folders = [
      '/workspace/.worktrees/1',
      '/home/dev/agents/.worktrees/1',
      '/home/dev/.dots/.worktrees/1',
    ];
    assert.deepEqual(await projectsOf(folders), ['workspace', 'agents', '.dots']);
  });

  it('joins no other where its path names no repository', async () => {
    const folders = [
      'worktrees/a',
      '.worktrees/b',
      'code/worktrees/c',
      'git-worktrees/d',
      'worktrees/feature/e',
    ];
    assert.deepEqual(await projectsOf(folders.map((path) => `/home/dev/${path}`)), [...'abcde']);
  });

  it('is not named by a number alone', async () => {
    const folders = ['/home/dev/worktrees/1', '/home/dev/code/.worktrees/2', '/home/dev/code/2048'];
    assert.deepEqual(await projectsOf(folders), ['worktree 1', 'worktree 2', '2048']);
  });

  it('joins neither of two repositories with the name that its path gives', async () => {
    const folders = ['north/api', 'south/api', '.claude-worktrees/api/fix'].map(
      (path) => `/home/dev/${path}`,
    );
    assert.deepEqual(await projectsOf(folders), ['api', 'api (south)', 'api (worktrees)']);
  });

  it("goes by the auto-memory folder, unless that is the worktree's own", async () => {
    const withSlug = (slug) =>
      projectsOf(['/home/dev/yard/worktrees/fix\n - This is a git worktree'], {
        system: `${prose(90)}\n\n# Memory\nYou have a file-based memory at \`/home/dev/.claude/projects/${slug}/memory/\`.`,
      });
    assert.deepEqual(await withSlug('-home-dev-yard-cranes'), ['cranes']);
    assert.deepEqual(await withSlug('-home-dev-yard-worktrees-fix'), ['yard']);
  });

  it('is not assumed where git says that the folder is a repository of its own', async () => {
    const root = scratch({ 'yard/worktrees/cranes/.git/config': '' });
    assert.deepEqual(await projectsOf([join(root, 'yard/worktrees/cranes')]), ['cranes']);
  });
});

describe('checkouts of one name', () => {
  it('get the nearest folder that tells them apart, and never the login', async () => {
    const labels = {
      '/home/sam/work/env/cli': 'cli',
      '/home/sam/play/env/cli': 'cli (play)',
      '/home/sam/cli': 'cli (home)',
      '/home/sam/forks/sam/cli': 'cli (forks)',
      '/home/sam/play/cli': 'cli (play in home)',
      '/data/users/kim/tmp/cli': 'cli (tmp)',
    };
    assert.deepEqual(await projectsOf(Object.keys(labels)), Object.values(labels));
  });
});
