// Makes a baseline and a boot comparable. They can differ though the project has not changed: our releases name and
// cut components differently, and an MCP server may not have connected in time.
import { sum } from '../../base/sums.js';
import { componentKey, type Boot, type Component } from '../../model/boot.js';
import { CATEGORY_NAMES } from '../../model/category.js';
import { underLaterNames } from '../../model/diff/renames.js';
import { serverId } from '../../model/names.js';
import type { Baseline } from './baseline.js';
import { entriesOf, type BaselineComponent } from './portable.js';

/** A baseline has no digests, so a memory section is known by its heading. */
export const asComponent = (entry: BaselineComponent): Component => ({
  ...entry,
  origin: '',
  hash: entry.category === 'memory' ? entry.name : '',
  estimated_tokens: entry.tokens,
  claude_tokens: null,
});

const idOf = (entry: BaselineComponent) => `${componentKey(entry)} ${entry.qwen_tokens}`;

/** The entries that `others` lacks, or has at another size. */
function notIn(others: BaselineComponent[], entries: BaselineComponent[]): BaselineComponent[] {
  const ids = new Set(others.map(idOf));
  return entries.filter((entry) => !ids.has(idOf(entry)));
}

/**
 * Our first release cut some text into other components than we do today. Where a category has different components
 * but the same total, the text is taken to be the same, and today's entries replace the old ones.
 */
function recut(old: BaselineComponent[], current: BaselineComponent[]): BaselineComponent[] {
  const oldKeys = new Set(old.map(componentKey));
  return CATEGORY_NAMES.flatMap((category) => {
    const was = old.filter((one) => one.category === category);
    const now = current.filter((one) => one.category === category);
    const removed = notIn(now, was);
    const added = notIn(was, now);
    const isRecut = removed.length !== added.length || added.some((one) => !oldKeys.has(componentKey(one)));
    const gap = sum(added.map((one) => one.qwen_tokens)) - sum(removed.map((one) => one.qwen_tokens));
    // Each cut can move the count by a token.
    return isRecut && Math.abs(gap) <= Math.max(removed.length, added.length) ? now : was;
  });
}

/** The baseline, with its components named as the boot names them. */
export function underTodaysNames(before: Baseline, after: Baseline): Baseline {
  const renamed = entriesOf(
    underLaterNames(before.components.map(asComponent), after.components.map(asComponent)),
  );
  return { ...before, components: before.naming === undefined ? recut(renamed, after.components) : renamed };
}

const isAboutServers = ({ category, name }: BaselineComponent) =>
  category === 'reminder' && name.includes('MCP');

/** What a boot lacks because servers had not connected. */
export interface Absence {
  /** The baseline's entries for them, which count as if they were there. */
  assumed: BaselineComponent[];
  /** The servers of which the baseline knows nothing, not even that they were missing. */
  unknown: string[];
}

export function absenceIn({ pending_servers = [] }: Boot, before?: Baseline): Absence {
  const entriesFor = (server: string) =>
    (before?.components ?? []).filter(
      ({ category, group }) => category !== 'memory' && serverId(group) === serverId(server),
    );
  const accepted = (before?.unconnected ?? []).map(serverId);
  return {
    assumed: pending_servers.flatMap(entriesFor),
    unknown: pending_servers.filter(
      (server) => entriesFor(server).length === 0 && !accepted.includes(serverId(server)),
    ),
  };
}

/** The boot's entries as they would be had those servers connected, the client's text about servers included. */
export function withAbsentServers(after: Baseline, before: Baseline, { assumed }: Absence): Baseline {
  if (assumed.length === 0) return after;
  const own = after.components.filter((one) => !isAboutServers(one));
  const borrowed = before.components.filter(isAboutServers);
  return { ...after, components: [...own, ...borrowed, ...assumed] };
}
