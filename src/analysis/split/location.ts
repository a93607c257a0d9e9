import { posix } from 'node:path';
import { shortName } from '../../model/names.js';
import type { MemoryFile } from './recogniser.js';
import { environmentOf } from './recognisers/environment.js';
import type { Row } from './row.js';

// The service may run on another machine than the client, so all of this goes by the paths alone.

/** What a request reveals of where its client runs. Paths have forward slashes, and none at the end. */
export interface Location {
  workingDirectory?: string;
  /** The root of the main checkout. */
  repository?: string;
  /** The root of the checkout in use, which in a worktree is not the main one. */
  checkout?: string;
  isWorktree: boolean;
  /** Whether only the places of memory files point to the repository. */
  isGuess: boolean;
  /** The name of the auto-memory folder: the main checkout's path, with `-` for all but letters and digits. */
  memorySlug?: string;
  memoryPaths: string[];
  home?: string;
  /** The client's own folder, usually `~/.claude`. */
  configFolder?: string;
}

const USUAL_HOME =
  /^(?:(?:[a-z]:|\/mnt\/[a-z]|\/[a-z])?\/Users\/[^/]+|(?:\/var|\/usr)?\/home\/[^/]+|\/root)(?=\/|$)/i;
/** Claude Code's folder, and the personal files of OpenCode and pi. */
const IN_HOME = /^(.+)\/(?:\.claude\/$|(?:\.config\/opencode|\.pi\/agent)\/[^/]+$)/;
const AUTO_MEMORY = /^(.*)\/projects\/([^/]+)\/memory(?=\/|$)/;
const MEMORY_PROMPT = /(?:file-based memory|Memory directory)[^`\n]{0,100}`([^`\n]{1,4096})`/;
const OWN_WORKTREE = /^(.+?)\/\.claude\/worktrees\/[^/]+/;
/** A file that the client loads for being in a folder, and not for being imported. */
const FOLDER_MEMORY = /^(.*?)\/(?:\.claude\/rules\/|(?:\.claude\/)?(?:CLAUDE|AGENTS)(?:\.local)?\.md$)/;
/** Usual names for a folder of repositories, which may have a CLAUDE.md for them all. A container's `/src` is none. */
const MANY_PROJECTS =
  /.\/(?:code|dev|develop(?:er|ment)|documents|git(?:hub)?|projects?|repos|sources?|src|work(?:spaces?)?)$/i;

const isOnWindows = (path: string) => /^(?:[a-z]:|[\\/]{2})/i.test(path);
const normalised = (path: string) =>
  (isOnWindows(path) ? path.replaceAll('\\', '/') : path).replace(/(?<=.)\/$/, '');
export const slugOf = (path: string): string => path.replace(/[^a-z\d]/gi, '-').toLowerCase();

/** The part of a path below a folder, which is empty for the folder itself. Windows does not mind the case. */
function below(folder: string | undefined, path: string): string | undefined {
  if (folder === undefined) return undefined;
  const [start, wanted] = [`${path}/`.slice(0, folder.length + 1), `${folder}/`];
  const isSame = isOnWindows(path) ? start.toLowerCase() === wanted.toLowerCase() : start === wanted;
  return isSame ? path.slice(start.length) : undefined;
}

const holds = (folder: string | undefined, path: string) => below(folder, path) !== undefined;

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
    [`${configFolder ?? ''}/`, ...memoryPaths.slice(0, 1)]
      .map((path) => IN_HOME.exec(path)?.[1])
      .find(Boolean) ?? USUAL_HOME.exec(workingDirectory ?? '')?.[0];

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

/** Some boots name no working directory. It is this folder, or one below it that has no memory file. */
function innermostFolder(files: MemoryFile[]): string | undefined {
  return files
    .filter(({ scope }) => scope.includes('project instructions'))
    .flatMap(({ path }) => FOLDER_MEMORY.exec(normalised(path))?.[1] ?? [])
    .filter((folder) => !MANY_PROJECTS.test(folder) && USUAL_HOME.exec(folder)?.[0] !== folder)
    .sort((a, b) => b.length - a.length)[0];
}

function memoryFolderOf(rows: Row[]): string {
  const sections = rows.filter(({ category, name }) => category === 'system_prompt' && /memory/i.test(name));
  const folders = sections.flatMap(({ text }) => MEMORY_PROMPT.exec(text)?.[1] ?? []).map(normalised);
  return folders.find((folder) => AUTO_MEMORY.test(folder)) ?? '';
}

/** The repository and the checkout, by the surest sign that there is. `stated` is a root that the client gives. */
function rootsOf(cwd: string, stated: string | undefined, location: Location): Partial<Location> {
  const { memorySlug, isWorktree } = location;
  const [ownWorktree, owner] = OWN_WORKTREE.exec(cwd) ?? [];
  if (ownWorktree) return { repository: owner, checkout: ownWorktree, isWorktree: true };
  if (stated && holds(stated, cwd)) return { repository: stated, checkout: stated };

  const folders = foldersWithMemory(cwd, location);
  if (memorySlug === undefined) {
    // A package lies some way below its repository's root. A repository lies right in a folder of them.
    const root = folders.reduceRight<string | undefined>(
      (inner, outer) => (inner === undefined || below(outer, inner)?.includes('/') ? outer : inner),
      undefined,
    );
    return root === undefined
      ? {}
      : { repository: isWorktree ? undefined : root, checkout: root, isGuess: true };
  }

  const slug = memorySlug.toLowerCase();
  const ancestor = cwd.slice(0, slug.length);
  const repository = slugOf(ancestor) === slug && holds(ancestor, cwd) ? ancestor : undefined;
  if (repository && !isWorktree) return { repository, checkout: repository };
  const checkout = folders.find((folder) => !`${slug}-`.startsWith(`${slugOf(folder)}-`));
  return { repository, checkout: checkout ?? cwd };
}

/** The working directory and those above it that have a memory file and may be a repository, outermost first. */
function foldersWithMemory(cwd: string, { memoryPaths, home = '' }: Location): string[] {
  const folders = new Set(memoryPaths.flatMap((path) => FOLDER_MEMORY.exec(path)?.[1] ?? []));
  return [...folders]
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
  // Started in the home folder, the client's own files are still not the project's.
  const isPersonal = inHome?.startsWith('.claude/') && holds(root, home ?? '');
  if (root !== undefined && !isPersonal) return shortName(path.slice(root.length + 1));
  if (inHome !== undefined) return shortName(`~/${inHome}`);

  const from = repository ?? checkout;
  const isNear = from?.split('/', 2).join() === path.split('/', 2).join();
  return shortName(from && isNear ? posix.relative(`/${from}`, `/${path}`) : path);
}
