import { randomBytes } from 'node:crypto';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError, systemCause } from '../../base/errors.js';
import { isObject } from '../../base/json.js';
import type { Setup } from '../../client/setup.js';

/**
 * Arguments that make these variables win over every settings file but a managed one. The client takes
 * one `--settings`, so the user's own is merged in. It may hold a key, so it goes in a private file
 * and not on the command line.
 */
export function overrideSettings(
  { flag, otherArgs }: Setup,
  env: Record<string, string>,
  more: object = {},
): { args: string[]; remove: () => void } {
  // Permission rules in a settings file are relative to its folder.
  const dir = flag.path?.endsWith('.json') ? dirname(flag.path) : tmpdir();
  const path = join(dir, `.bootgauge-${randomBytes(6).toString('hex')}.json`);
  const ownEnv = isObject(flag.settings.env) ? flag.settings.env : {};
  const settings = { ...flag.settings, ...more, env: { ...ownEnv, ...env } };
  try {
    writeFileSync(path, JSON.stringify(settings), { flag: 'wx', mode: 0o600 });
  } catch (error) {
    // A full disk leaves a part of the file.
    if (existsSync(path)) rmSync(path);
    throw new InputError(`cannot write the client's settings in ${dir}: ${systemCause(error)}`);
  }
  return { args: ['--settings', path, ...otherArgs], remove: () => rmSync(path, { force: true }) };
}
