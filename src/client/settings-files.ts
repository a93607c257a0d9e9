// Which files Claude Code takes its settings from, and in which order.

import { join } from 'node:path';
import type { ClientEnvironment } from './environment.js';
import { folderEntries } from './files.js';
import { configFolderOf, stateFileOf } from './folders.js';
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
  if (mainRoot !== cwd) files.push({ layer: 'local', path: localSettingsIn(mainRoot) });

  for (const path of managedSettingsIn(managedDir)) files.push({ layer: 'managed', path });
  return files;
}
