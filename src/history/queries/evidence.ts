// What the history knows of one project's use: what its sessions loaded, what they called, and what a token cost them.

import { once } from '../../base/once.js';
import { sum } from '../../base/sums.js';
import { compareText } from '../../base/text.js';
import { bestTokens, type Boot } from '../../model/boot.js';
import { extensionKey, extensionsOf, type ExtensionName } from '../../model/extension.js';
import { entryKey } from '../../model/names.js';
import { MAIN_AGENT, UNKNOWN } from '../../model/profile.js';
import { EXTENSION_CATEGORIES } from '../store/fingerprint.js';
import type { Filter } from './filter.js';
import type { History } from './history.js';
import { paceOf, usdPerMonth } from './pace.js';
import { sessionsByRelease } from './releases.js';
import type { ExtensionSet } from './usage.js';

export interface SubagentCost {
  name: string;
  boots: number;
  /** Its latest boot. */
  boot: Boot;
  /** What its boot context cost over all its requests. */
  costUsd: number;
}

export interface Evidence {
  filter: Filter;
  extensionSets: ExtensionSet[];
  /** The number of sessions in which the main agent booted. */
  sessions: number;
  /** The days of use that a figure for a month rests on. They are those of all projects, as in `scan`. */
  readonly days: number;
  /** The keys of what was called. */
  called: Set<string>;
  /** The number of sessions that could have called an extension, or any of these parts of it. */
  sessionsWith: (extension: ExtensionName, parts: ExtensionName[]) => number;
  /** What so many tokens of the main agent's boot cost in a month at this use. Null if nothing was priced. */
  monthlyUsdOf: (tokens: number) => number | null;
  /** The main agent's latest boot for each entrypoint, newest first. */
  latestBoots: Boot[];
  readonly subagents: SubagentCost[];
}

export interface EvidenceOptions {
  /** Whether a call in any project counts, as it must for settings that will hold in all of them. */
  isUserWide?: boolean;
  /** A boot that `trim` has just measured, which shows the built-in tools of its release. */
  trialBoot?: Boot;
  /** The sets that pass the filter, if the caller has them already. */
  extensionSets?: ExtensionSet[];
}

export const isOfMainAgent = ({ boot }: ExtensionSet): boolean => boot.profile.agent === MAIN_AGENT;

/** The keys of all that was called, with the servers and plugins that it belongs to. */
export function calledKeys(history: History, filter: Filter): Set<string> {
  // A subagent that booted was called, even if the call itself was not seen.
  const launched = history.bootedAgents(filter).map((agent) => entryKey('agent', agent));
  return new Set([...history.calls(filter), ...launched].flatMap(extensionsOf).map(extensionKey));
}

/** What one token of a boot cost, over all the requests that sent this extension set. */
export function usdPerToken({ boot, costUsd }: ExtensionSet): number {
  const rows = boot.components.filter(({ category }) => EXTENSION_CATEGORIES.includes(category));
  return costUsd / (sum(rows.map(bestTokens)) || 1);
}

/** A session's subagents load much what its main agent does, so agents are not added up. */
export function sessionsOf(extensionSets: ExtensionSet[]): number {
  const byAgent = new Map<string, number>();
  for (const { boot, sessions } of extensionSets) {
    byAgent.set(boot.profile.agent, (byAgent.get(boot.profile.agent) ?? 0) + sessions);
  }
  return Math.max(0, ...byAgent.values());
}

function keysIn({ components }: Boot): Set<string> {
  const keys = new Set<string>();
  for (const component of components) {
    for (const extension of extensionsOf(component)) keys.add(extensionKey(extension));
  }
  return keys;
}

function sessionCounter(history: History, filter: Filter, main: ExtensionSet[], trialBoot?: Boot) {
  const loaded = once(() => main.map(({ boot, sessions }) => ({ boot, sessions, keys: keysIn(boot) })));
  const releases = once(() =>
    history
      .query(
        sessionsByRelease,
        [],
      )(filter)
      .map(({ version, sessions, wholeBoot }) => {
        const known = loaded().filter(({ boot }) => boot.client_version === version);
        const more = [wholeBoot, trialBoot].filter((boot): boot is Boot => boot?.client_version === version);
        return { sessions, keySets: [...known.map(({ keys }) => keys), ...more.map(keysIn)] };
      }),
  );
  const sessionsIn = (groups: { sessions: number }[]) => sum(groups.map(({ sessions }) => sessions));

  return (extension: ExtensionName, parts: ExtensionName[]): number => {
    const key = extensionKey(extension);
    if (extension.kind !== 'tool') {
      // A request does not always tell which plugin a skill is of, so a boot with any of its parts counts.
      const wanted = [key, ...parts.map(extensionKey)];
      return sessionsIn(loaded().filter(({ keys }) => wanted.some((one) => keys.has(one))));
    }
    // A partial boot does not list its built-in tools, though all its calls are known. Releases differ in their tools,
    // so a session counts only if some boot shows that its release has this one.
    const mayHaveHad = loaded().filter(({ boot, keys }) => keys.has(key) || boot.fidelity === 'partial');
    const ofItsReleases = releases().filter(({ keySets }) => keySets.some((keys) => keys.has(key)));
    if (ofItsReleases.length > 0 && ofItsReleases.length === releases().length) return sessionsIn(mayHaveHad);
    return Math.min(sessionsIn(mayHaveHad), sessionsIn(ofItsReleases));
  };
}

function latestBy(label: 'agent' | 'entrypoint', extensionSets: ExtensionSet[]): Boot[] {
  return [...new Map(extensionSets.map(({ boot }) => [boot.profile[label], boot])).values()];
}

function subagentCosts(history: History, filter: Filter, extensionSets: ExtensionSet[]): SubagentCost[] {
  const ofSubagents = extensionSets.filter((extensionSet) => !isOfMainAgent(extensionSet));
  return latestBy('agent', ofSubagents).map((boot) => {
    const ofAgent: Filter = { ...filter, agent: boot.profile.agent };
    const { boots, boot_cost_usd } = history.usageTotal(ofAgent);
    return { name: boot.profile.agent, boots, boot, costUsd: boot_cost_usd };
  });
}

export function gatherEvidence(history: History, filter: Filter, options: EvidenceOptions = {}): Evidence {
  const { isUserWide = false, trialBoot, extensionSets = history.extensionSets(filter) } = options;
  const main = extensionSets.filter(isOfMainAgent);
  const allProjects = { ...filter, project: undefined };
  // A session whose requests name no folder may have been in this project.
  const callFilters = isUserWide ? [allProjects] : [filter, { ...filter, project: UNKNOWN }];
  const pace = once(() => paceOf(history, allProjects));
  const tokenUsd = sum(main.map(usdPerToken));
  return {
    filter,
    extensionSets,
    sessions: sessionsOf(main),
    get days() {
      return pace().days;
    },
    called: new Set(callFilters.flatMap((callFilter) => [...calledKeys(history, callFilter)])),
    sessionsWith: sessionCounter(history, filter, main, trialBoot),
    monthlyUsdOf: (tokens) => (tokenUsd > 0 ? usdPerMonth(tokenUsd, pace().days) * tokens : null),
    latestBoots: latestBy('entrypoint', main).sort((a, b) => compareText(b.time, a.time)),
    // Only the findings of `trim` need these, and each takes a query.
    get subagents() {
      return subagentCosts(history, filter, extensionSets);
    },
  };
}
