// Which files Claude Code takes its settings from, and in which order.

import { lstatSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { ClientEnvironment } from './environment.js';
import { folderEntries, isFolder } from './files.js';
import { configFolderOf, homeOf, stateFileOf } from './folders.js';
import { findCheckout, verifiedMainRootOf } from './git.js';

/** Where the client can get a setting from, weakest first. `global` is its state file, and `flag` is `--settings`. */
export type Layer = 'shell' | 'global' | 'user' | 'project' | 'local' | 'flag' | 'managed';

export interface SettingsFile {
  layer: Layer;
  path: string;
}

export const userSettingsIn = (configFolder: string): string => join(configFolder, 'settings.json');
export const projectSettingsIn = (folder: string): string => join(folder, '.claude', 'settings.json');
export const localSettingsIn = (folder: string): string => join(folder, '.claude', 'settings.local.json');

function managedSettingsIn(managedDir: string): string[] {
  const dropIns = join(managedDir, 'managed-settings.d');
  const names = folderEntries(dropIns)
    .map(({ name }) => name)
    .filter((name) => name.endsWith('.json') && !name.startsWith('.'));
  return [join(managedDir, 'managed-settings.json'), ...names.sort().map((name) => join(dropIns, name))];
}

/**
 * Whether the client looks for local settings at the top of a repository. It does so only where it can tell that the
 * folder is the user's own, which it cannot on Windows, and never in the home folder.
 */
function mayKeepLocalSettings(root: string, env: NodeJS.ProcessEnv): boolean {
  if (process.platform === 'win32') return false;
  try {
    const entries = [
      statSync(root),
      lstatSync(join(root, '.git')),
      lstatSync(join(root, '.claude'), { throwIfNoEntry: false }),
    ];
    const isOwn = entries.every((entry) => entry === undefined || entry.uid === process.geteuid?.());
    return isOwn && !isHome(root, env);
  } catch {
    // A bare repository has no `.git`, and a folder that we may not look into is not the user's.
    return false;
  }
}

function isHome(folder: string, env: NodeJS.ProcessEnv): boolean {
  const home = homeOf(env);
  return isFolder(home) && realpathSync(home) === realpathSync(folder);
}

/** The files that the client reads when it starts here, weakest first. Most of them do not exist. */
export function settingsFiles({ env, cwd, managedDir }: ClientEnvironment): SettingsFile[] {
  const userFile = userSettingsIn(configFolderOf(env));
  const files: SettingsFile[] = [
    { layer: 'global', path: stateFileOf(env) },
    { layer: 'user', path: userFile },
  ];
  // In the home folder, the project's file would be the user's own.
  if (projectSettingsIn(cwd) !== userFile) files.push({ layer: 'project', path: projectSettingsIn(cwd) });
  files.push({ layer: 'local', path: localSettingsIn(cwd) });

  // Later releases keep local settings at the top of the main checkout.
  const checkout = findCheckout(cwd);
  const mainRoot = checkout ? verifiedMainRootOf(checkout) : cwd;
  if (mainRoot !== cwd && mayKeepLocalSettings(mainRoot, env)) {
    files.push({ layer: 'local', path: localSettingsIn(mainRoot) });
  }

  for (const path of managedSettingsIn(managedDir)) files.push({ layer: 'managed', path });
  return files;
}
