// A trial is headless and signed out, so it lacks some things that real boots have. What removing those would save
// cannot be measured, and is estimated from the latest real boots.

import { bootComponents, CORE, type Boot, type Component } from '../../model/boot.js';
import { extensionKey, extensionsOf, rowId } from '../../model/extension.js';
import { isSyncedSkill, serverId } from '../../model/names.js';
import type { Trim } from '../../model/trim.js';
import type { TrialRow, TrialRows } from './rows.js';
import type { Trial } from './trials.js';

/** What the latest real boots had and the base trial lacks, unless a trim took it out. */
export function unmeasuredRows(base: Trial, latestBoots: Boot[], trims: Trim[]): TrialRow[] {
  const measured = [...base.rows.values()].flatMap(extensionsOf);
  const knownKeys = new Set([...measured, ...trims.flatMap(({ removed }) => removed)].map(extensionKey));
  const unconnected = (base.boot.pending_servers ?? []).map(serverId);
  const isAbsentOffline = ({ name, group }: Component) =>
    isSyncedSkill(name) || serverId(group).startsWith('claude_ai_') || unconnected.includes(serverId(group));
  // A plugin's parts load headless too, so any that are missing have been turned off.
  const isMissing = (component: Component) =>
    component.plugin === CORE && !extensionsOf(component).some((one) => knownKeys.has(extensionKey(one)));

  const rows: TrialRows = new Map();
  // The newest boot comes last, so that its sizes win.
  for (const boot of latestBoots.toReversed()) {
    const isOtherEntrypoint = boot.profile.entrypoint !== base.boot.profile.entrypoint;
    for (const component of bootComponents(boot)) {
      if ((isOtherEntrypoint || isAbsentOffline(component)) && isMissing(component)) {
        rows.set(rowId(component), { ...component, tokens: component.estimated_tokens, text: '' });
      }
    }
  }
  return [...rows.values()];
}
