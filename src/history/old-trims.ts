// The first release recorded what a trim took out and which entries it wrote, but not which entry belongs to what.
// This file pairs them, by the settings that that release could write.

import { fieldsOf } from '../base/json.js';
import type { ExtensionName } from '../model/extension.js';
import { serverId } from '../model/names.js';
import type { SettingEntry, Trim, TrimChange } from '../model/trim.js';

export type OldTrim = Omit<Trim, 'changes'>;

const SWITCH_NAMES = new Map([
  ['autoMemoryEnabled', 'auto-memory'],
  ['includeGitInstructions', 'git-instructions'],
  ['skillListingMaxDescChars', 'short-descriptions'],
]);

function turnsOff({ path, value }: SettingEntry, { kind, name }: ExtensionName): boolean {
  const [setting, key = ''] = path;
  const isServer = (other: unknown) => typeof other === 'string' && serverId(other) === serverId(name);
  const denies = (rule: string) => setting === 'permissions' && value === rule;
  switch (kind) {
    case 'tool':
    case 'mcp_tool':
      return denies(name) || (setting === 'disableWorkflows' && name === 'Workflow');
    case 'mcp_server':
      if (setting === 'disabledMcpjsonServers') return isServer(value);
      if (setting === 'deniedMcpServers') return isServer(fieldsOf(value).serverName);
      return denies(`mcp__${serverId(name)}`);
    case 'plugin':
      return setting === 'enabledPlugins' && (key === name || key.startsWith(`${name}@`));
    case 'skill':
      return setting === 'skillOverrides' && key === name;
    case 'agent':
      return denies(`Agent(${name.replace(/[\\()]/g, '\\$&')})`);
  }
}

export function changesInOldRecord({ removed, edit }: OldTrim): TrimChange[] {
  const entries = edit.entries.map(({ path, value, isItem }) => ({ path, value, isItem }));
  const unrecorded = { tokens: null, parts: [], restored_time: null };
  const changes: TrimChange[] = removed.map((extension) => ({
    ...extension,
    entry: entries.find((entry) => turnsOff(entry, extension)) ?? null,
    ...unrecorded,
  }));
  for (const entry of entries) {
    const name = SWITCH_NAMES.get(entry.path.join('.'));
    if (name !== undefined) changes.push({ kind: 'switch', name, entry, ...unrecorded });
  }
  return changes;
}
