// What one source of settings names. A setting that only lets a thing load, as `enabledPlugins` and
// `enabledMcpjsonServers` do, is how every unused thing got there, and so shows no need.

import { fieldsOf, stringOf } from '../../base/json.js';
import type { Extension } from '../../model/extension.js';
import { valueAt } from '../entries.js';
import { claimOnPattern, claimsOfRule, type Claim } from './claim.js';
import { claimsOfHooks } from './hooks.js';
import { claimOfInstructions } from './mentions.js';
import { claimsOfCommand, type CommandPlace } from './scripts.js';

/** A setting that turns on a feature, which works through a tool or skill of the client's. */
interface FeatureSetting extends Pick<Extension, 'kind' | 'name'> {
  /** Its keys, joined by dots. */
  setting: string;
  /** The only value that counts. Otherwise any counts that is not a way to say "off". */
  value?: string;
}

const FEATURE_SETTINGS: FeatureSetting[] = [
  { setting: 'ultracode', kind: 'tool', name: 'Workflow' },
  { setting: 'enableWorkflows', kind: 'tool', name: 'Workflow' },
  { setting: 'workflowSizeGuideline', kind: 'tool', name: 'Workflow' },
  { setting: 'effortLevel', value: 'ultracode', kind: 'tool', name: 'Workflow' },
  { setting: 'enableArtifact', kind: 'tool', name: 'Artifact' },
  { setting: 'agentPushNotifEnabled', kind: 'tool', name: 'PushNotification' },
  { setting: 'crossSessionInbound', kind: 'tool', name: 'SendMessage' },
  { setting: 'teammateMode', kind: 'tool', name: 'SendMessage' },
  { setting: 'env.CLAUDE_CODE_EXPERIMENTAL_AGENT_TEAMS', kind: 'tool', name: 'SendMessage' },
  { setting: 'env.CLAUDE_CODE_TASK_LIST_ID', kind: 'tool', name: 'TaskCreate' },
  { setting: 'env.CLAUDE_CODE_NEW_INIT', kind: 'skill', name: 'update-config' },
];

const COMMAND_SETTINGS = ['statusLine', 'subagentStatusLine', 'fileSuggestion'];

export const stringsOfSetting = (list: unknown): string[] =>
  [list].flat().filter((item) => typeof item === 'string');

/** `title` names the source, such as ".claude/settings.json". */
export function claimsOfSettings(
  settings: Record<string, unknown>,
  title: string,
  place: CommandPlace,
): Claim[] {
  const claims = claimsOfHooks(settings.hooks, `a hook in ${title}`, place);
  for (const list of ['allow', 'ask']) {
    const rules = stringsOfSetting(fieldsOf(settings.permissions)[list]);
    claims.push(...rules.flatMap((rule) => claimsOfRule(rule, `an ${list} rule in ${title} names it`)));
  }
  for (const name of stringsOfSetting(settings.agent)) {
    claims.push(claimOnPattern(['agent'], name, `${title} makes it the main agent`));
  }
  for (const text of stringsOfSetting(settings.claudeMd))
    claims.push(claimOfInstructions(text, `claudeMd in ${title}`));
  for (const [name, state] of Object.entries(fieldsOf(settings.skillOverrides))) {
    if (state === 'on') claims.push(claimOnPattern(['skill'], name, `${title} turns it on by name`));
  }
  for (const setting of COMMAND_SETTINGS) {
    const command = stringOf(fieldsOf(settings[setting]).command);
    if (command) claims.push(...claimsOfCommand(command, `${setting} in ${title}`, place));
  }
  for (const feature of FEATURE_SETTINGS.filter((one) => isTurnedOn(one, settings))) {
    const why = `${feature.setting.replace('env.', '')} in ${title} relies on it`;
    claims.push(claimOnPattern([feature.kind], feature.name, why));
  }
  return claims;
}

function isTurnedOn({ setting, value }: FeatureSetting, settings: Record<string, unknown>): boolean {
  const found = valueAt(settings, setting.split('.'));
  if (value !== undefined) return found === value;
  return typeof found === 'string' ? !/^(?:|0|false|off|refuse)$/.test(found) : Boolean(found);
}
