import { createHmac } from 'node:crypto';
import { printable } from '../../base/text.js';
import type { Config } from '../../config/schema.js';
import { CORE, type ComponentKey } from '../../model/boot.js';
import type { Category } from '../../model/category.js';
import { occasionOf } from '../../model/miss-occasion.js';
import type { Miss } from '../../model/observation.js';
import { MAIN_AGENT, UNKNOWN, type Profile } from '../../model/profile.js';

// Turns names into label values: printable, of bounded length, and hashed where the user asks for that.

export type LabelConfig = Pick<Config, 'maxLabelLength' | 'hashNames' | 'hashSalt'>;
export type ComponentLabels = Record<'component' | 'plugin' | 'group', string>;

/** The labels of whatever is past a cap. It is of many plugins, so it must not pass for `core`. */
export const OTHER = '(other)';
export const FOLDED: ComponentLabels = { component: OTHER, plugin: OTHER, group: '' };

const DIGEST_LENGTH = 12;
const SUFFIX_LENGTH = 8;

/** Values that bootgauge chooses, and that queries rely on. */
const OWN_VALUES = new Set(['', CORE, MAIN_AGENT, UNKNOWN, 'subagent']);

/** In these categories, a component with no group is named by the client or by bootgauge, so it is never hashed. */
const NOT_NAMED_BY_USERS = new Set<Category>([
  'tool',
  'deferred_tool',
  'environment',
  'api_overhead',
  'unattributed',
]);

const digest = (text: string, { hashSalt }: LabelConfig) =>
  createHmac('sha256', hashSalt ?? '')
    .update(text)
    .digest('hex');

/** Any text as a label value. Half a surrogate pair is not UTF-8, and would fail a whole export. */
export function labelValue(text: string, config: LabelConfig): string {
  const { maxLabelLength } = config;
  const start = printable(text.slice(0, 2 * maxLabelLength + 1)).replace(/\p{Surrogate}/gu, '\ufffd');
  const characters = Array.from(start);
  if (characters.length <= maxLabelLength) return start;
  const kept = characters.slice(0, maxLabelLength - SUFFIX_LENGTH - 1).join('');
  return `${kept}~${digest(text, config).slice(0, SUFFIX_LENGTH)}`;
}

const usersName = (name: string, config: LabelConfig) =>
  config.hashNames && !OWN_VALUES.has(name)
    ? digest(name, config).slice(0, DIGEST_LENGTH)
    : labelValue(name, config);

/** The model or the request field behind a miss is not a name of the user's. */
export function missLabels({ cause, name }: Pick<Miss, 'cause' | 'name'>, config: LabelConfig) {
  const isClientsName =
    ['model', 'settings', 'client_release'].includes(cause) || occasionOf({ cause, name });
  const label = isClientsName ? labelValue : usersName;
  return { cause, component: label(name, config) };
}

export const profileLabels = (profile: Profile, config: LabelConfig): Profile => ({
  project: usersName(profile.project, config),
  user: usersName(profile.user, config),
  agent: usersName(profile.agent, config),
  entrypoint: labelValue(profile.entrypoint, config),
  model: labelValue(profile.model, config),
});

export function componentLabels(key: ComponentKey, config: LabelConfig): ComponentLabels {
  const label = NOT_NAMED_BY_USERS.has(key.category) && key.group === '' ? labelValue : usersName;
  return {
    component: label(key.name, config),
    plugin: usersName(key.plugin, config),
    group: usersName(key.group, config),
  };
}
