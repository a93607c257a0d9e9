import { sum } from '../../base/sums.js';
import { bestTokens, type Boot, type Component } from '../../model/boot.js';
import { jointCoverage, type Coverage } from '../../model/coverage.js';
import { isListedByNameOnly } from '../../model/digest.js';
import {
  extensionKey,
  extensionsOf,
  hostOf,
  isEssential,
  neededBy,
  type Extension,
} from '../../model/extension.js';
import { entryKey } from '../../model/names.js';
import { MAIN_AGENT, profileKey } from '../../model/profile.js';
import { EXTENSION_CATEGORIES } from '../store/fingerprint.js';
import type { Filter } from './filter.js';
import type { History } from './history.js';
import { howToTurnOff } from './turn-off.js';
import type { ExtensionSet } from './usage.js';

/** Something that was loaded and never called. This is the public JSON form. */
export interface Unused extends Extension {
  /** Its size in the latest boot that had it. */
  tokens: number;
  /** What carrying it cost in the period. Null where that was with unpriced models alone. */
  cost_usd: number | null;
  /** The sessions that loaded it and never called it. */
  sessions: number;
  /** False once the latest boots are without it. */
  still_loaded: boolean;
  projects: string[];
  /** A plugin's servers, skills and agents. */
  members: string[];
  turn_off: string;
  /** False for a skill in a listing that is over its budget: other skills' descriptions would take its room. */
  saves: boolean;
}

/** The keys of all that was called, with the servers and plugins that it belongs to. */
export function calledKeys(history: History, filter: Filter, extensionSets: ExtensionSet[]): Set<string> {
  // A subagent that booted was called, even if the call itself was not seen.
  const launched = extensionSets.map(({ boot }) => entryKey('agent', boot.profile.agent));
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

/** The components of one unused extension in one extension set. */
interface Sighting {
  extension: Extension;
  extensionSet: ExtensionSet;
  rows: Component[];
  usdPerToken: number;
  isListingFull: boolean;
}

/**
 * The widest unused extension that a component is part of (its plugin, else its server, else itself), so that no
 * cost is counted twice. `spared` has the keys of what was called, and of what that needs.
 */
function unusedOwner(row: Component, spared: Map<string, string>): Extension | undefined {
  // A deferred built-in tool costs only its name, which is not worth the tool.
  if (row.category === 'deferred_tool' && row.group === '') return undefined;
  return extensionsOf(row)
    .map((one) => hostOf(one) ?? one)
    .find((one) => one.kind !== 'mcp_tool' && !isEssential(one) && !spared.has(extensionKey(one)));
}

function sightingsIn(extensionSet: ExtensionSet, spared: Map<string, string>): Map<string, Sighting> {
  const sightings = new Map<string, Sighting>();
  // One skill without a description may be the user's choice; several are the work of the listing's budget.
  const isListingFull = extensionSet.boot.components.filter(isListedByNameOnly).length > 2;
  const common = { extensionSet, usdPerToken: usdPerToken(extensionSet), isListingFull };
  for (const row of extensionSet.boot.components) {
    const extension = unusedOwner(row, spared);
    if (!extension) continue;
    const sighting = sightings.get(extensionKey(extension)) ?? { ...common, extension, rows: [] };
    sighting.rows.push(row);
    sightings.set(extensionKey(extension), sighting);
  }
  return sightings;
}

const distinct = (names: string[]) => [...new Set(names)].sort();
const tokensOf = ({ rows }: Sighting) => sum(rows.map(bestTokens));

const FULL_LISTING =
  'hiding it alone saves little, as the skill listing is full; bootgauge trim finds what does';

/** Sums up all sightings of one extension. `current` has each profile's latest boot. */
function findingOf(sightings: Sighting[], last: Sighting, current: Set<Boot>): Unused {
  const extensionSets = sightings.map(({ extensionSet }) => extensionSet);
  const costUsd = sum(sightings.map((one) => one.usdPerToken * tokensOf(one)));
  const isUnpriced = costUsd === 0 && extensionSets.some(({ unpricedRequests }) => unpricedRequests > 0);
  // Subagents boot too seldom to say what is set up now, unless it is theirs alone.
  const ofMain = sightings.filter(({ extensionSet }) => extensionSet.boot.profile.agent === MAIN_AGENT);
  const latest = (ofMain.length > 0 ? ofMain : sightings).findLast(({ extensionSet }) =>
    current.has(extensionSet.boot),
  );
  const shown = latest ?? last;
  const { extension, rows, isListingFull } = shown;
  const members = extension.kind === 'plugin' ? sightings.flatMap((one) => one.rows) : [];
  const saves = extension.kind !== 'skill' || !isListingFull;
  const hasInstructions = rows.some(({ category }) => category === 'mcp_instructions');
  return {
    ...extension,
    tokens: tokensOf(shown),
    cost_usd: isUnpriced ? null : costUsd,
    sessions: Math.max(1, sessionsOf(extensionSets)),
    still_loaded: latest !== undefined,
    projects: distinct(extensionSets.map(({ boot }) => boot.profile.project)),
    members: distinct(members.map(({ name, group }) => group || name)),
    turn_off: saves
      ? howToTurnOff(extension, hasInstructions, shown.extensionSet.boot.profile)
      : FULL_LISTING,
    saves,
  };
}

const listsSkills = ({ components }: Boot) => components.some(({ category }) => category === 'skill');

/** The latest boot of each profile, whatever its model. If a compaction dropped its skills, the one before it too. */
function currentBoots(extensionSets: ExtensionSet[]): Set<Boot> {
  const latest = new Map<string, Boot[]>();
  for (const { boot } of extensionSets) {
    const key = profileKey({ ...boot.profile, model: '' });
    const earlier = boot.after_compaction && !listsSkills(boot) ? (latest.get(key) ?? []) : [];
    latest.set(key, [...earlier.filter(listsSkills), boot]);
  }
  return new Set([...latest.values()].flat());
}

function coverageOf({ boot }: ExtensionSet): Coverage {
  if (boot.fidelity !== 'partial') return 'all';
  return boot.components.some(({ category }) => EXTENSION_CATEGORIES.includes(category)) ? 'some' : 'none';
}

export interface UnusedFindings {
  /** The dearest first. */
  unused: Unused[];
  coverage: Coverage;
}

export const findUnused = (history: History, filter: Filter): Unused[] =>
  gatherUnused(history, filter).unused;

/** What was loaded and never called. A call by any agent or model of the project and user counts. */
export function gatherUnused(history: History, { project, user, since }: Filter): UnusedFindings {
  const filter = { project, user, since };
  const extensionSets = history.extensionSets(filter);
  const spared = neededBy(calledKeys(history, filter, extensionSets));
  const found = new Map<string, { sightings: Sighting[]; last: Sighting }>();
  for (const extensionSet of extensionSets) {
    for (const [key, last] of sightingsIn(extensionSet, spared)) {
      const sightings = found.get(key)?.sightings ?? [];
      sightings.push(last);
      found.set(key, { sightings, last });
    }
  }
  const current = currentBoots(extensionSets);
  const unused = [...found.values()]
    .map(({ sightings, last }) => findingOf(sightings, last, current))
    .sort((a, b) => (b.cost_usd ?? 0) - (a.cost_usd ?? 0) || b.tokens - a.tokens);
  return { unused, coverage: jointCoverage(extensionSets.map(coverageOf)) };
}
