// Names the project of a boot, and gives the digests by which the history tells two projects of one name apart.

import { hash } from 'node:crypto';
import { createRecent } from '../../base/recent.js';
import { detached } from '../../base/text.js';
import { remoteAddressOf } from '../../client/git.js';
import { checkoutDigestOf } from '../../model/digest.js';
import type { BootObservation } from '../../model/observation.js';
import { COWORK_PROJECT, HOME_PROJECT, UNKNOWN } from '../../model/profile.js';
import { slugOf, type Location } from '../split/location.js';
import { numberedWorktreeName } from '../split/worktrees.js';
import { folderName, type Identity } from './identity.js';

/** Cowork gives each task a working directory with a random name, in a virtual machine or in the app's own folder. */
const COWORK_FOLDER = /^\/sessions\/[a-z]+(?:-[a-z\d]+)+(?:\/|$)|\/local-agent-mode-sessions\//;

/** How many of the folders above a repository may serve to tell it from another of its name. */
const MAX_FOLDERS_ABOVE = 6;

export interface Project extends Pick<BootObservation, 'repository' | 'formerProject'> {
  name: string;
}

/**
 * The root of each repository met so far. The key is a device id with either the root's slug (its path as the
 * auto-memory folder spells it) or the path of one of its worktrees.
 */
const knownRoots = createRecent<string>(1000);

const digest = (text: string) => hash('sha256', text).slice(0, 12);
const parentOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf('/')));

/** Windows does not mind the case of a path. */
const comparable = (path = '') => (/^(?:[a-z]:|\/\/)/i.test(path) ? path.toLowerCase() : path);

/** A project is a repository, with all of its worktrees and subfolders; outside one it is the folder. */
export function projectOf(identity: Identity, location: Location, isLocal = false): Project {
  if (identity.project !== undefined) return { name: identity.project };
  if (COWORK_FOLDER.test(location.workingDirectory ?? '')) return { name: COWORK_PROJECT };
  const root = rootOf(location, identity.device);
  if (root === undefined) return { name: UNKNOWN };

  const isHome = comparable(root) === comparable(location.home);
  const name = isHome ? HOME_PROJECT : (numberedWorktreeName(root) ?? folderName(root) ?? UNKNOWN);
  const [parent = '', ...ancestors] = isHome ? [] : foldersAbove(root, location.home);
  const isNameOnly = root === location.repositoryName;
  const former = folderName(location.workingDirectory);
  const remote = isLocal && !isNameOnly ? remoteAddressOf(root) : undefined;
  return {
    name,
    repository: {
      key: checkoutDigestOf(root),
      ...(remote && { remote: digest(remote) }),
      device: identity.device,
      parent,
      ancestors,
      ...(isNameOnly && { isNameOnly }),
    },
    ...(former !== undefined && former !== name && { formerProject: former }),
  };
}

/**
 * The names of the folders above a repository, nearest first. None reveals the login: a home folder is an empty name
 * and ends the list, and another folder that is named after the login is left out.
 */
function foldersAbove(root: string, home: string | undefined): string[] {
  const login = folderName(home)?.toLowerCase();
  const names: string[] = [];
  for (let folder = parentOf(root); folder.includes('/'); folder = parentOf(folder)) {
    if (names.length === MAX_FOLDERS_ABOVE) break;
    const isHome = comparable(folder) === comparable(home) || /\/(?:homes?|users)$/i.test(parentOf(folder));
    if (isHome) return [...names, ''];
    const name = folderName(folder);
    if (name !== undefined && name.toLowerCase() !== login) names.push(name);
  }
  return names;
}

/**
 * The root of the main checkout, as far as it can be told; else the repository's name alone, the checkout in use, or
 * the working directory.
 */
function rootOf(location: Location, device: string): string | undefined {
  const { repository, repositoryName, checkout, workingDirectory, memorySlug, isWorktree, isGuess } =
    location;
  if (repository !== undefined) {
    if (!isGuess) knownRoots.set(`${device} ${slugOf(repository)}`, detached(repository));
    return repository;
  }
  const fallback = repositoryName ?? checkout ?? workingDirectory;
  // A subagent has no auto-memory, but works where its main agent does.
  const worktreeKey = `${device} ${workingDirectory ?? ''}`;
  if (memorySlug === undefined) return (isWorktree ? knownRoots.get(worktreeKey) : undefined) ?? fallback;

  // The auto-memory folder is named after the main checkout, but has lost its slashes and its punctuation.
  const mayGuess = isWorktree && workingDirectory && repositoryName === undefined;
  const nearby = mayGuess ? rootNear(workingDirectory, memorySlug) : undefined;
  const root = knownRoots.get(`${device} ${memorySlug.toLowerCase()}`) ?? nearby;
  if (root !== undefined && isWorktree) knownRoots.set(detached(worktreeKey), detached(root));
  return root ?? fallback;
}

/** The folder that a slug spells, going by a path that is in it or near it. */
export function folderOfSlug(slug: string, path: string): string | undefined {
  // A slug is as long as the path that it spells.
  const start = path.slice(0, slug.length);
  const isAbove = slugOf(start) === slugOf(slug) && `${path}/`.startsWith(`${start}/`);
  return isAbove ? start : rootNear(path, slug);
}

/**
 * Guesses the main checkout's path from its slug: the nearest folder above the worktree with which the slug begins,
 * and the rest of the slug as one name in that folder.
 */
function rootNear(worktree: string, slug: string): string | undefined {
  for (let folder = parentOf(worktree); folder !== ''; folder = parentOf(folder)) {
    if (!slug.toLowerCase().startsWith(`${slugOf(folder)}-`)) continue;
    const name = slug.slice(folder.length + 1);
    return /^[a-z\d]/i.test(name) ? `${folder}/${name}` : undefined;
  }
  return undefined;
}
