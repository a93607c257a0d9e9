// Works out from the paths in a request where its client runs: in which folder, repository and home. The service may
// run on another machine than the client, so no file is read here.

import { posix } from 'node:path';
import { shortName } from '../../model/names.js';
import type { MemoryFile } from './recogniser.js';
import { environmentOf } from './recognisers/environment.js';
import type { Row } from './row.js';
import { worktreePathOf } from './worktrees.js';

/** What a request reveals of where its client runs. Paths have forward slashes, and none at the end. */
export interface Location {
  workingDirectory?: string;
  /** The root of the main checkout. */
  repository?: string;
  /** The repository's name, where a worktree's path tells that but not where the main checkout is. */
  repositoryName?: string;
  /** The root of the checkout in use, which in a worktree is not the main one. */
  checkout?: string;
  isWorktree: boolean;
  /** Whether the repository is only a guess, from the folders that have memory files. */
  isGuess: boolean;
  /** The name of the auto-memory folder: the main checkout's path, with `-` for all but letters and digits. */
  memorySlug?: string;
  memoryPaths: string[];
  home?: string;
  /** The client's own folder, usually `~/.claude`. */
  configFolder?: string;
}

/** The start of a path that is a home folder on Windows, macOS or Linux. */
const USUAL_HOME =
  /^(?:(?:[a-z]:|\/mnt\/[a-z]|\/[a-z])?\/Users\/[^/]+|(?:\/var|\/usr)?\/home\/[^/]+|\/root)(?=\/|$)/i;
/** Captures the home folder from Claude Code's config folder, or from a personal file of OpenCode or pi. */
const IN_HOME = /^(.+)\/(?:\.claude\/$|(?:\.config\/opencode|\.pi\/agent)\/[^/]+$)/;
/** Captures the config folder and the slug from the path of Claude's own notes on a project. */
const AUTO_MEMORY = /^(.*)\/projects\/([^/]+)\/memory(?=\/|$)/;
/** Captures the auto-memory folder where the system prompt names it. */
const MEMORY_PROMPT = /(?:file-based memory|Memory directory)[^`\n]{0,100}`([^`\n]{1,4096})`/;
/** A worktree that the client has made inside the main checkout. Captures that checkout. */
const OWN_WORKTREE = /^(.+?)\/\.claude\/worktrees\/[^/]+/;
/** A memory file that the client loads because it is in a folder, not because it is imported. Captures the folder. */
const FOLDER_MEMORY = /^(.*?)\/(?:\.claude\/rules\/|(?:\.claude\/)?(?:CLAUDE|AGENTS)(?:\.local)?\.md$)/;
/**
 * Usual names for a folder of repositories, which may have one CLAUDE.md for them all. It does not match at the top
 * of the file system, since a container's `/src` is usually the repository itself.
 */
const MANY_PROJECTS =
  /.\/(?:code|dev|develop(?:er|ment)|documents|git(?:hub)?|projects?|repos|sources?|src|work(?:spaces?)?)$/i;

const isOnWindows = (path: string) => /^(?:[a-z]:|[\\/]{2})/i.test(path);
const normalised = (path: string) =>
  (isOnWindows(path) ? path.replaceAll('\\', '/') : path).replace(/(?<=.)\/$/, '');

/** A path as the client writes it in a folder's name, in lower case. */
export const slugOf = (path: string): string => path.replace(/[^a-z\d]/gi, '-').toLowerCase();

/** The part of a path below a folder, which is empty for the folder itself. Windows does not mind the case. */
function below(folder: string | undefined, path: string): string | undefined {
  if (folder === undefined) return undefined;
  const wanted = `${folder}/`;
  const start = `${path}/`.slice(0, wanted.length);
  const isSame = isOnWindows(path) ? start.toLowerCase() === wanted.toLowerCase() : start === wanted;
  return isSame ? path.slice(start.length) : undefined;
}

const holds = (folder: string | undefined, path: string) => below(folder, path) !== undefined;

/** `assumed` is the working directory to take if the request names none. */
export function locate(rows: Row[], files: MemoryFile[], assumed?: string): Location {
  const environment = environmentOf(rows);
  const given = environment.workingDirectory ?? assumed ?? innermostFolder(files);
  const workingDirectory = given && normalised(given);
  const pathWith = (scope: RegExp) => normalised(files.find((file) => scope.test(file.scope))?.path ?? '');
  const [, memoryRoot, memorySlug] =
    AUTO_MEMORY.exec(pathWith(/auto-memory/)) ?? AUTO_MEMORY.exec(memoryFolderOf(rows)) ?? [];
  const configFolder = memoryRoot ?? /^(.+?)\/(?:CLAUDE\.md$|rules\/)/.exec(pathWith(/global/))?.[1];
  const memoryPaths = files.map(({ path }) => normalised(path));
  const home =
    IN_HOME.exec(`${configFolder ?? ''}/`)?.[1] ??
    IN_HOME.exec(memoryPaths[0] ?? '')?.[1] ??
    USUAL_HOME.exec(workingDirectory ?? '')?.[0];

  const location: Location = {
    workingDirectory,
    isWorktree: environment.isWorktree,
    isGuess: false,
    memorySlug,
    memoryPaths,
    home,
    configFolder,
  };
  if (!workingDirectory || environment.isOutsideGit) return location;
  const root = environment.root && normalised(environment.root);
  return { ...location, ...rootsOf(workingDirectory, root, location) };
}

/** For a boot that names no working directory, the best guess: the innermost folder that has a memory file. */
function innermostFolder(files: MemoryFile[]): string | undefined {
  return files
    .filter(({ scope }) => scope.includes('project instructions'))
    .map(({ path }) => FOLDER_MEMORY.exec(normalised(path))?.[1])
    .filter((folder) => folder !== undefined)
    .filter((folder) => !MANY_PROJECTS.test(folder) && USUAL_HOME.exec(folder)?.[0] !== folder)
    .sort((a, b) => b.length - a.length)[0];
}

function memoryFolderOf(rows: Row[]): string {
  const sections = rows.filter(({ category, name }) => category === 'system_prompt' && /memory/i.test(name));
  const folders = sections.map(({ text }) => normalised(MEMORY_PROMPT.exec(text)?.[1] ?? ''));
  return folders.find((folder) => AUTO_MEMORY.test(folder)) ?? '';
}

/** The repository and the checkout, by the surest sign that there is. `stated` is a root that the client gives. */
function rootsOf(cwd: string, stated: string | undefined, location: Location): Partial<Location> {
  const { memorySlug, isWorktree } = location;
  const [ownWorktree, mainCheckout] = OWN_WORKTREE.exec(cwd) ?? [];
  if (ownWorktree) return { repository: mainCheckout, checkout: ownWorktree, isWorktree: true };
  const folders = foldersWithMemory(cwd, location);
  const statedRoot = holds(stated, cwd) ? stated : undefined;
  const byPath = rootsByPath(statedRoot ?? cwd, folders, location);
  if (byPath) return byPath;
  if (statedRoot) return { repository: statedRoot, checkout: statedRoot };
  if (memorySlug === undefined) {
    const root = likeliestRoot(folders);
    if (root === undefined) return {};
    return { repository: isWorktree ? undefined : root, checkout: root, isGuess: true };
  }

  // A slug is as long as the path that it spells, so that much of the working directory may be the main checkout.
  const slug = memorySlug.toLowerCase();
  const ancestor = cwd.slice(0, slug.length);
  const repository = slugOf(ancestor) === slug && holds(ancestor, cwd) ? ancestor : undefined;
  if (repository && !isWorktree) return { repository, checkout: repository };
  // In a worktree, the root is the outermost folder with a memory file that is not the main checkout or above it.
  const checkout = folders.find((folder) => !`${slug}-`.startsWith(`${slugOf(folder)}-`));
  return { repository, checkout: checkout ?? cwd };
}

/** The roots of a worktree that its path gives away. `folders` are those with a memory file, outermost first. */
function rootsByPath(cwd: string, folders: string[], location: Location): Partial<Location> | undefined {
  const worktree = worktreePathOf(cwd, location.home);
  if (!worktree) return undefined;
  const { holder, repository, repositoryName } = worktree;
  // The auto-memory folder is the surer sign, so it must agree. Earlier releases name it after the worktree itself.
  const slug = location.memorySlug?.toLowerCase();
  const isOfWorktree = slug === undefined || slug.startsWith(`${slugOf(holder)}-`);
  const agrees = repository
    ? slug === slugOf(repository)
    : slug?.endsWith(slugOf(`/${repositoryName ?? ''}`));
  if (!isOfWorktree && !agrees) return undefined;
  const checkout = folders.find((folder) => below(holder, folder)) ?? cwd;
  return { repository, repositoryName, checkout, isWorktree: true };
}

/**
 * Guesses the repository's root among nested folders, given outermost first. A folder that is two or more levels
 * below another is taken for a package in that repository. One that is right in another is taken for a repository
 * in a folder of them.
 */
function likeliestRoot(folders: string[]): string | undefined {
  let root: string | undefined;
  for (const outer of folders.toReversed()) {
    if (root === undefined || below(outer, root)?.includes('/')) root = outer;
  }
  return root;
}

/** The working directory and those above it that have a memory file and may be a repository, outermost first. */
function foldersWithMemory(cwd: string, { memoryPaths, home = '' }: Location): string[] {
  const folders = new Set(memoryPaths.map((path) => FOLDER_MEMORY.exec(path)?.[1]));
  return [...folders]
    .filter((folder) => folder !== undefined)
    .filter((folder) => holds(folder, cwd) && !holds(folder, home) && !MANY_PROJECTS.test(folder))
    .map((folder) => cwd.slice(0, folder.length))
    .sort((a, b) => a.length - b.length);
}

/** A name for a memory file that tells nothing of the machine, and is the same from anywhere in its repository. */
export function memoryGroup(fullPath: string, location: Location): string {
  const { repository, checkout = location.workingDirectory } = location;
  const path = normalised(fullPath).replace(/\/projects\/[^/]+\/memory\//, '/projects/*/memory/');
  const home = holds(location.home, path) ? location.home : USUAL_HOME.exec(path)?.[0];
  const inHome = below(home, path);
  const root = [checkout, repository].find((folder) => holds(folder, path));
  // The files in `~/.claude` are not the project's, even when the client is started in the home folder.
  const isPersonal = inHome?.startsWith('.claude/') && holds(root, home ?? '');
  if (root !== undefined && !isPersonal) return shortName(path.slice(root.length + 1));
  if (inHome !== undefined) return shortName(`~/${inHome}`);

  // A file under the same top folder as the repository is named by the way to it from there.
  const from = repository ?? checkout;
  const isNear = from?.split('/', 2).join() === path.split('/', 2).join();
  return shortName(from && isNear ? posix.relative(`/${from}`, `/${path}`) : path);
}
