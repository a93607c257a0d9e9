import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isObject } from '../base/json.js';
import { configDirOf } from './settings-files.js';
import { lookUp, type Setup } from './setup.js';

// Behind any base URL, the client does not fetch the settings that an organisation manages on Anthropic's server.

export const SERVER_MANAGED_ADVICE =
  'bootgauge scan and serve --transcripts measure a client that is started alone';

/** Whether the account has such settings, as far as the client's files tell, and the sign that it does. */
export type ServerManaged = { applies: 'yes'; sign: string } | { applies: 'no' | 'unknown' };

function hasSettings(path: string): boolean {
  try {
    const settings: unknown = JSON.parse(readFileSync(path, 'utf8'));
    return isObject(settings) && Object.keys(settings).length > 0;
  } catch {
    return false;
  }
}

export function serverManaged(setup: Setup): ServerManaged {
  const env = {
    HOME: lookUp(setup, 'HOME')?.value,
    CLAUDE_CONFIG_DIR: lookUp(setup, 'CLAUDE_CONFIG_DIR')?.value,
  };
  const cache = join(configDirOf(env), 'remote-settings.json');
  if (hasSettings(cache)) return { applies: 'yes', sign: `your organisation has some, in ${cache}` };
  const account = setup.layers.find(({ layer }) => layer === 'global')?.settings.oauthAccount;
  const plan = isObject(account) ? String(account.organizationType) : '';
  if (/team|enterprise/.test(plan))
    return { applies: 'yes', sign: 'your Team or Enterprise plan may have some' };
  return { applies: /pro|max/.test(plan) && !lookUp(setup, 'ANTHROPIC_API_KEY') ? 'no' : 'unknown' };
}
