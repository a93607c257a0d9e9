import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { InputError } from '../../base/errors.js';
import { count, plural } from '../../base/numbers.js';
import { hasEntry, valueAt } from '../../client/entries.js';
import type { ClientEnvironment } from '../../client/environment.js';
import { settingsFiles } from '../../client/settings-files.js';
import type { SettingsSource, Setup } from '../../client/setup.js';
import { isAtLeast } from '../../client/version.js';
import type { Scope, SettingEntry } from '../../model/trim.js';

/** The settings file that a trim is for. */
export interface TargetFile {
  scope: Scope;
  path: string;
  /** The settings that win over it, weakest first. */
  stronger: SettingsSource[];
}

/** The first release that was seen to read local settings at the top of the main checkout. */
const READS_MAIN_CHECKOUT = '2.1.240';

export function targetOf(
  scope: Scope,
  environment: ClientEnvironment,
  { layers }: Setup,
  version: string,
): TargetFile {
  const ofScope = settingsFiles(environment).filter(({ layer }) => layer === scope);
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

/**
 * The source whose value would win over this entry in the target file. A trial would not show that, since it passes
 * its entries by `--settings`, which is stronger than the file.
 */
export function outrankedBy(entry: SettingEntry, { stronger }: TargetFile): string | undefined {
  if (entry.isItem) return undefined;
  return stronger.findLast(
    ({ settings }) => valueAt(settings, entry.path) !== undefined && !hasEntry(settings, entry),
  )?.source;
}

/** Status 1 says that git does not ignore the file; any other that it does, or that there is no repository. */
const isCommittable = (path: string) =>
  spawnSync('git', ['check-ignore', '--quiet', path], { cwd: dirname(dirname(path)) }).status === 1;

const NAMED_USERS = 3;

function whoseUse(users: string[]): string {
  if (users.length === 0) return 'The history has no session of this project, by you or by a teammate.';
  const others = users.length - NAMED_USERS;
  const names = users.slice(0, NAMED_USERS).join(', ') + (others > 0 ? ` and ${count(others)} more` : '');
  return (
    `It rests on the sessions of ${plural(users.length, 'user')} in this history (${names}). ` +
    'What only other teammates or CI call looks unused here, so ask them first.'
  );
}

/** Whom a change to the file reaches, as sentences. `users` are those whose sessions were looked at. */
export function reachOf({ scope, path }: TargetFile, { cwd }: ClientEnvironment, users: string[]): string[] {
  const folder = dirname(dirname(path));
  const sentences: string[] = [];
  if (scope === 'project') {
    sentences.push(
      'This file is shared with your team: once committed, it changes their sessions too.',
      'Teammates cannot override a deny rule or a disabled server in it: no other file can allow what it denies.',
      whoseUse(users),
    );
  }
  if (scope === 'user') {
    sentences.push('This file holds in all your projects, so a call in any of them counted as use.');
  }
  if (scope === 'local' && relative(folder, cwd) !== '') {
    sentences.push(`It holds in all folders and worktrees of ${folder}.`);
  }
  if (scope === 'local' && isCommittable(path)) {
    sentences.push('Git does not ignore this file; add it to .gitignore to keep it yours.');
  }
  const realPath = existsSync(path) ? realpathSync(path) : path;
  if (realPath !== path) sentences.push(`It is a link to ${realPath}.`);
  return sentences;
}
