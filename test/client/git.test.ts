import assert from 'node:assert/strict';
import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { findCheckout, projectFolderOf, verifiedMainRootOf } from '../../src/client/git.js';
import { readMachine } from '../../src/client/machine.js';
import { scratch } from '../support/scratch.js';

/** The files of the worktree `fix`, which the repository in `gitFolder` lists. */
const worktreeOf = (gitFolder) => ({
  'fix/.git': `gitdir: ../${gitFolder}/worktrees/fix\n`,
  [`${gitFolder}/worktrees/fix/commondir`]: '../..\n',
  [`${gitFolder}/worktrees/fix/gitdir`]: `${relative(`${gitFolder}/worktrees/fix`, 'fix/.git')}\n`,
});

function rootsOfFix(files) {
  const top = realpathSync(scratch(files));
  const checkout = findCheckout(join(top, 'fix'));
  return {
    project: relative(top, projectFolderOf(checkout)),
    trust: relative(top, verifiedMainRootOf(checkout)),
  };
}

describe('the git roots of a folder', () => {
  const listed = worktreeOf('harbour/.git');

  it('are the main checkout for a worktree that it lists', () => {
    assert.deepEqual(rootsOfFix(listed), { project: 'harbour', trust: 'harbour' });
  });

  it('give a worktree that is not listed the name, and not the trust', () => {
    const files = {
      ...listed,
      'harbour/.git/worktrees/fix/gitdir': '../../../../other/.git',
      'other/.git': '',
    };
    assert.deepEqual(rootsOfFix(files), { project: 'harbour', trust: 'fix' });
  });

  it('follow a worktree to a bare repository', () => {
    assert.deepEqual(rootsOfFix(worktreeOf('harbour.git')), { project: 'harbour', trust: 'harbour.git' });
    assert.deepEqual(rootsOfFix(worktreeOf('harbour/.bare')), { project: 'harbour', trust: 'harbour/.bare' });
  });

  it("are a submodule's own", () => {
    const files = { 'fix/.git': 'gitdir: ../.git/modules/fix\n', '.git/modules/fix/HEAD': '' };
    assert.deepEqual(rootsOfFix(files), { project: 'fix', trust: 'fix' });
  });

  it('follow a .git file only in the form that git writes', () => {
    const files = { ...listed, 'fix/.git': '../harbour/.git/worktrees/fix\n' };
    assert.deepEqual(rootsOfFix(files), { project: 'fix', trust: 'fix' });
  });

  it('are found from any depth', () => {
    const deep = `harbour${'/a'.repeat(70)}`;
    const top = scratch({ 'harbour/.git/HEAD': '', [`${deep}/file`]: '' });
    assert.equal(readMachine({ workingDirectory: join(top, deep) }).repository, join(top, 'harbour'));
  });

  it('name no project after a home that is a repository, from a folder below it', () => {
    const home = scratch({ '.git/HEAD': '', 'notes/file': '' });
    assert.equal(readMachine({ workingDirectory: join(home, 'notes'), home }).repository, undefined);
    assert.equal(findCheckout(join(home, 'notes')).root, home);
  });
});
