// What a deny rule adds to an interactive boot. That starts in auto mode, which sends a note that quotes each rule. A
// headless boot has no such note, so no trial shows this. The sizes were seen on 2.1.353.

import type { SettingEntry } from '../model/trim.js';
import { valueAt } from './entries.js';
import type { Setup } from './setup.js';
import { isAtLeast } from './version.js';

/** One rule's line, with a name of the usual length. */
export const DENY_RULE_TOKENS = 15;

/** The note's own text, which the first rule brings with it. */
const DENY_NOTE_TOKENS = 240;

/** Release 2.1.282 has no such note. */
const FIRST_WITH_NOTE = '2.1.283';

export const isDenyRule = ({ path }: SettingEntry): boolean => path.join('.') === 'permissions.deny';

/** What the note would add here. Nothing if the settings have a deny rule already, or rule out starting in auto mode. */
export function denyNoteTokensOf(version: string, { layers }: Setup): number {
  const valuesAt = (...path: string[]) =>
    layers.map(({ settings }) => valueAt(settings, path)).filter((value) => value !== undefined);
  const hasRule = valuesAt('permissions', 'deny').some((rules) => Array.isArray(rules) && rules.length > 0);
  const mode = valuesAt('permissions', 'defaultMode').at(-1) ?? 'auto';
  return isAtLeast(version, FIRST_WITH_NOTE) && mode === 'auto' && !hasRule ? DENY_NOTE_TOKENS : 0;
}

/** What these entries add together. `noteTokens` is from `denyNoteTokensOf`. */
export function tokensAddedWith(entries: SettingEntry[], noteTokens: number): number {
  const rules = entries.filter(isDenyRule).length;
  return rules > 0 ? noteTokens + rules * DENY_RULE_TOKENS : 0;
}
