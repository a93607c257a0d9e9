// Finds the hooks that print much into a boot, and whose they are.

import { valueAt } from '../../../client/entries.js';
import type { Setup } from '../../../client/setup.js';
import type { TrimFinding } from '../../../model/trim-report.js';
import type { SettingEntry } from '../../../model/trim.js';
import { gains } from '../rows.js';
import type { Trials } from '../trials.js';
import { finding } from './finding.js';

const LARGE_HOOK_TOKENS = 100;

export interface HookFacts {
  trials: Trials;
  setup: Setup;
  /** The plugins with hooks that run at boot, each with the entry that turns it off. */
  hookPlugins: { name: string; entry: SettingEntry }[];
  /** The boots to leave for other experiments. */
  spareBoots: number;
}

const OF_PLUGIN =
  "The plugin's hook prints this into every session. Unless the plugin has a setting for it, only its author can " +
  'shorten it. Turning the plugin off ends all else that it does too.';

/** For output that no trial has traced to a plugin. */
function adviceOnEvent(event: string, { layers }: Setup): string {
  const sources = layers.filter(({ settings }) => {
    const hooks = valueAt(settings, ['hooks', event]);
    return Array.isArray(hooks) && hooks.length > 0;
  });
  const editable = sources.filter(({ layer }) => layer !== 'managed').map(({ source }) => source);
  if (editable.length > 0) {
    return (
      `A hook prints this into every session. If it is one in ${editable.join(' or ')}, ` +
      'have it print less, or the path of a file to read.'
    );
  }
  return sources.length > 0
    ? 'A hook prints this into every session. Only managed settings have such a hook, and only an administrator can change those.'
    : 'A hook prints this into every session. No settings file of yours has it, so look for its plugin in /hooks.';
}

/** Hook output does not name its plugin, so each plugin with hooks is turned off for one boot. */
export async function hookFindings({
  trials,
  setup,
  hookPlugins,
  spareBoots,
}: HookFacts): Promise<TrimFinding[]> {
  const base = trials.base.rows;
  const unexplained = [...base.values()]
    .filter(({ category }) => category === 'hook')
    .map((row) => ({ ...row }));
  const found = [];
  for (const { name: plugin, entry } of hookPlugins) {
    if (trials.bootsLeft() <= spareBoots || !unexplained.some(({ tokens }) => tokens >= LARGE_HOOK_TOKENS))
      break;
    const gone = gains(await trials.run([entry], "looking for a hook's plugin"), base);
    for (const row of unexplained) {
      const tokens = gone.find(({ category, name }) => category === 'hook' && name === row.name)?.tokens ?? 0;
      row.tokens -= tokens;
      found.push(finding('hook', tokens, OF_PLUGIN, { heading: row.name, plugin }));
    }
  }
  for (const { name, tokens } of unexplained) {
    found.push(finding('hook', tokens, adviceOnEvent(name, setup), { heading: name }));
  }
  return found.filter(({ tokens }) => tokens >= LARGE_HOOK_TOKENS);
}
