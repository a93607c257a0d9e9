import { sum } from '../../base/sums.js';
import { componentKey, type Boot, type Component } from '../../model/boot.js';
import { CATEGORY_NAMES } from '../../model/category.js';
import { underLaterNames } from '../../model/diff/renames.js';
import { serverId } from '../../model/names.js';
import type { Baseline } from './baseline.js';
import { entriesOf, type BaselineComponent } from './portable.js';

// A baseline and a boot can differ where the project has not: in what we call things, and in who had connected.

/** A baseline has no digests, so a memory section is known by its heading. */
export const asComponent = (entry: BaselineComponent): Component => ({
  ...entry,
  origin: '',
  hash: entry.category === 'memory' ? entry.name : '',
  estimated_tokens: entry.tokens,
  claude_tokens: null,
});

/** Where the first release cut the same text of a category at other places, today's entries stand in for its own. */
function recut(old: BaselineComponent[], current: BaselineComponent[]): BaselineComponent[] {
  const id = (entry: BaselineComponent) => `${componentKey(entry)} ${entry.qwen_tokens}`;
  const [oldIds, currentIds] = [new Set(old.map(id)), new Set(current.map(id))];
  const oldKeys = new Set(old.map(componentKey));
  return CATEGORY_NAMES.flatMap((category) => {
    const [was, now] = [old, current].map((all) => all.filter((one) => one.category === category)) as [
      BaselineComponent[],
      BaselineComponent[],
    ];
    const [gone, come] = [
      was.filter((one) => !currentIds.has(id(one))),
      now.filter((one) => !oldIds.has(id(one))),
    ];
    const isRecut = gone.length !== come.length || come.some((one) => !oldKeys.has(componentKey(one)));
    const gap = sum(come.map((one) => one.qwen_tokens)) - sum(gone.map((one) => one.qwen_tokens));
    // Each cut can move the count by a token.
    return isRecut && Math.abs(gap) <= Math.max(gone.length, come.length) ? now : was;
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
  carried: BaselineComponent[];
  /** Those of which the baseline knows nothing, not even that they were missing. */
  unknown: string[];
}

export function absenceIn({ pending_servers = [] }: Boot, before?: Baseline): Absence {
  const entriesFor = (server: string) =>
    (before?.components ?? []).filter(
      ({ category, group }) => category !== 'memory' && serverId(group) === serverId(server),
    );
  const accepted = (before?.unconnected ?? []).map(serverId);
  return {
    carried: pending_servers.flatMap(entriesFor),
    unknown: pending_servers.filter(
      (server) => entriesFor(server).length === 0 && !accepted.includes(serverId(server)),
    ),
  };
}

/** The boot's entries as they would be had those servers connected, the client's text about servers included. */
export function withCarried(after: Baseline, before: Baseline, { carried }: Absence): Baseline {
  if (carried.length === 0) return after;
  const [own, borrowed] = [
    after.components.filter((one) => !isAboutServers(one)),
    before.components.filter(isAboutServers),
  ];
  return { ...after, components: [...own, ...borrowed, ...carried] };
}
