import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { InputError } from '../../base/errors.js';
import { isAtLeast } from '../../client/inventory.js';
import type { ClientEnvironment } from '../../client/environment.js';
import { settingsFiles } from '../../client/settings-files.js';
import type { Setup } from '../../client/setup.js';
import type { Scope } from '../../model/trim.js';

/** The settings file that a trim is for. */
export interface Target {
  scope: Scope;
  path: string;
  /** The settings that win over it, weakest first. */
  stronger: Setup['layers'];
}

/** The first release that was seen to read local settings at the top of the main checkout. */
const READS_MAIN_CHECKOUT = '2.1.240';

export function targetOf(scope: Scope, place: ClientEnvironment, { layers }: Setup, version: string): Target {
  const files = settingsFiles(place);
  const ofScope = files.filter(({ layer }) => layer === scope);
  const file = isAtLeast(version, READS_MAIN_CHECKOUT) ? ofScope.at(-1) : ofScope[0];
  if (!file)
    throw new InputError("this folder's settings are the user's own; use --scope user or --scope local");
  const at = layers.findIndex(({ layer, source }) => layer === scope && source === file.path);
  if (at < 0)
    throw new InputError(
      `the client's --setting-sources leaves out ${scope} settings; choose another --scope`,
    );
  return { scope, path: file.path, stronger: layers.slice(at + 1) };
}

/** Status 1 says that git does not ignore the file; any other that it does, or that there is no repository. */
const isCommittable = (path: string) =>
  spawnSync('git', ['check-ignore', '--quiet', path], { cwd: dirname(dirname(path)) }).status === 1;

/** Whom a change to the file reaches, as sentences. */
export function reachOf({ scope, path }: Target, { cwd }: ClientEnvironment): string[] {
  const folder = dirname(dirname(path));
  const real = existsSync(path) ? realpathSync(path) : path;
  return [
    scope === 'project' &&
      'This file is shared with your team: once committed, it changes their sessions too.',
    scope === 'user' && 'This file holds in all your projects, so a call in any of them counted as use.',
    scope === 'local' &&
      relative(folder, cwd) !== '' &&
      `It holds in all folders and worktrees of ${folder}.`,
    scope === 'local' &&
      isCommittable(path) &&
      'Git does not ignore this file; add it to .gitignore to keep it yours.',
    real !== path && `It is a link to ${real}.`,
  ].filter((sentence) => sentence !== false);
}
