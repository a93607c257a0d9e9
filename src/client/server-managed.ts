// An organisation can manage settings on Anthropic's server. Behind any base URL, and so behind our proxy, the
// client does not fetch them. This tells whether the user would lose any.

import { join } from 'node:path';
import { isObject } from '../base/json.js';
import { readFileFields } from './files.js';
import { configFolderOf } from './folders.js';
import { BASE_URL, isFirstParty, isOn, PROVIDERS } from './route.js';
import { lookUp, type Setup } from './setup.js';

export const SERVER_MANAGED_ADVICE =
  'bootgauge scan and serve --transcripts measure a client that is started alone';

/** Whether the account has such settings, as far as the client's files tell. `sign` says how we know. */
export type ServerManaged = { applies: 'yes'; sign: string } | { applies: 'no' | 'unknown' };

interface FetchedSettings {
  path: string;
  settings: Record<string, unknown>;
}

/** The client's copy of the settings that it last fetched, unless that is empty. */
function cachedSettings(setup: Setup): FetchedSettings | undefined {
  const configFolder = configFolderOf({
    HOME: lookUp(setup, 'HOME')?.value,
    USERPROFILE: lookUp(setup, 'USERPROFILE')?.value,
    CLAUDE_CONFIG_DIR: lookUp(setup, 'CLAUDE_CONFIG_DIR')?.value,
  });
  const path = join(configFolder, 'remote-settings.json');
  const settings = readFileFields(path);
  return Object.keys(settings).length > 0 ? { path, settings } : undefined;
}

/** The server's settings that hold for the user's own sessions. None do with a gateway or a cloud provider. */
export function fetchedSettings(setup: Setup): FetchedSettings | undefined {
  const usesApi =
    isFirstParty(lookUp(setup, BASE_URL)) && !PROVIDERS.some((name) => isOn(lookUp(setup, name)));
  return usesApi ? cachedSettings(setup) : undefined;
}

export function serverManaged(setup: Setup): ServerManaged {
  const cached = cachedSettings(setup);
  if (cached) return { applies: 'yes', sign: `your organisation has some, in ${cached.path}` };
  const account = setup.layers.find(({ layer }) => layer === 'global')?.settings.oauthAccount;
  const plan = isObject(account) ? String(account.organizationType) : '';
  if (/team|enterprise/.test(plan)) {
    return { applies: 'yes', sign: 'your Team or Enterprise plan may have some' };
  }
  const usesPersonalPlan = /pro|max/.test(plan) && !lookUp(setup, 'ANTHROPIC_API_KEY');
  return { applies: usesPersonalPlan ? 'no' : 'unknown' };
}
