// Finds the git repository that holds a folder, from git's own files and without starting git.

import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ancestorsOf, isLocalPath, readFileText, readLocalFile, statsOf } from './files.js';

export interface GitCheckout {
  /** The top of the checkout: the folder that has `.git` in it. */
  root: string;
  /** The git folder that all of the repository's checkouts share. For a worktree this is only what it claims. */
  sharedGitFolder: string;
  /** A worktree's own git folder, which git puts in `worktrees/` of the shared one. */
  worktreeGitFolder?: string;
}

/**
 * The nearest checkout at or above a folder. `mayBeRoot` can rule out a folder above it. A worktree's `.git` is a
 * file that names its own git folder, where the file `commondir` names the shared one.
 */
export function findCheckout(
  folder: string,
  mayBeRoot: (above: string) => boolean = () => true,
): GitCheckout | undefined {
  const root = ancestorsOf(folder).find(
    (one) => (one === folder || mayBeRoot(one)) && statsOf(join(one, '.git')) !== undefined,
  );
  if (root === undefined) return undefined;

  const dotGit = join(root, '.git');
  const worktreeGitFolder = pathNamedIn(dotGit, /^gitdir: (.+)/);
  // An ordinary checkout's `.git` is a folder, and a submodule has no `commondir`.
  const sharedGitFolder = worktreeGitFolder && pathNamedIn(join(worktreeGitFolder, 'commondir'));
  return sharedGitFolder ? { root, sharedGitFolder, worktreeGitFolder } : { root, sharedGitFolder: dotGit };
}

/** The path in one of git's one-line files. A local file may not lead to a network path. */
function pathNamedIn(file: string, form = /^(.+)/): string | undefined {
  const written = form.exec(readFileText(file))?.[1]?.trim();
  if (!written) return undefined;
  const path = resolve(dirname(file), written);
  return isLocalPath(path) || !isLocalPath(file) ? path : undefined;
}

/**
 * The folder after which the project is named: the main checkout. A bare repository has none, and is either
 * `name.git` or a hidden folder in `name`. A name grants nothing, so a worktree's claim is not checked.
 */
export function projectFolderOf({ sharedGitFolder }: GitCheckout): string {
  const isHidden = basename(sharedGitFolder).startsWith('.');
  return isHidden ? dirname(sharedGitFolder) : sharedGitFolder.replace(/\.git$/, '');
}

/**
 * The folder whose trust and local settings hold in a checkout. For a worktree that is the main checkout, but only
 * if the repository lists the worktree too: any folder could claim to belong to a trusted one.
 */
export function verifiedMainRootOf({ root, sharedGitFolder, worktreeGitFolder }: GitCheckout): string {
  if (worktreeGitFolder === undefined) return root;
  try {
    const own = realpathSync(worktreeGitFolder);
    const shared = realpathSync(sharedGitFolder);
    const listed = pathNamedIn(join(own, 'gitdir'));
    if (dirname(own) !== join(shared, 'worktrees') || listed === undefined) return root;
    if (realpathSync(listed) !== join(realpathSync(root), '.git')) return root;
    return basename(shared) === '.git' ? dirname(shared) : shared;
  } catch {
    // One of the folders no longer exists, so the claim cannot be checked.
    return root;
  }
}

const ORIGIN_URL = /^\[remote "origin"\][^[]{0,2000}?^[ \t]*url[ \t]*=[ \t]*(\S{1,2000})/m;
/** An address up to its path: scheme, login, host and port. It captures the host. */
const BEFORE_PATH = /^(?:[a-z+]+:\/\/)?(?:[^/]*@)?([^:/]*)(?::\d+(?=\/))?[:/]+/i;

/** The address of a main checkout's `origin` as host and path: the same by SSH and by HTTPS, and with no login. */
export function remoteAddressOf(mainRoot: string): string | undefined {
  const url = ORIGIN_URL.exec(readLocalFile(`${mainRoot}/.git/config`) ?? '')?.[1];
  return url
    ?.replace(BEFORE_PATH, '$1/')
    .replace(/(?:\.git)?\/?$/, '')
    .toLowerCase();
}
