import { sum } from '../../base/sums.js';
import { bestTokens, CORE, type Boot, type ComponentKey } from '../../model/boot.js';
import { causeKey } from '../../model/diff/cause.js';
import { entryKey } from '../../model/names.js';
import { MAIN_AGENT, profileKey } from '../../model/profile.js';
import { LOADOUT_CATEGORIES } from '../store/fingerprint.js';
import type { Filter } from './filter.js';
import type { History } from './history.js';
import { howToTurnOff, type Extension } from './turn-off.js';
import type { Loadout } from './usage.js';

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
}

/** Null for a built-in tool. */
function extensionOf({ category, name, plugin, group }: ComponentKey): Extension | null {
  if (category === 'skill' || category === 'agent') return { kind: category, name, plugin };
  return group === '' ? null : { kind: 'mcp_server', name: group, plugin };
}

const pluginOf = ({ plugin }: ComponentKey): Extension | null =>
  plugin === CORE ? null : { kind: 'plugin', name: plugin, plugin };

/** One unused extension in one loadout. */
interface Sighting {
  loadout: Loadout;
  tokens: number;
  /** Its share of the loadout's tokens, and so of its cost. */
  share: number;
  members: string[];
}

function sightingsIn(loadout: Loadout, called: Set<string>) {
  const rows = loadout.boot.components.filter(({ category }) => LOADOUT_CATEGORIES.includes(category));
  const loadoutTokens = sum(rows.map(bestTokens)) || 1;
  const sightings = new Map<string, Sighting & { extension: Extension }>();
  for (const row of rows) {
    const own = extensionOf(row);
    // A plugin of which nothing was called is one finding, so that no cost is counted twice.
    const extension = [pluginOf(row), own].find((one) => one && !called.has(causeKey(one)));
    if (!own || !extension) continue;
    const sighting = sightings.get(causeKey(extension)) ?? {
      extension,
      loadout,
      tokens: 0,
      share: 0,
      members: [],
    };
    sighting.tokens += bestTokens(row);
    sighting.share = sighting.tokens / loadoutTokens;
    if (extension !== own) sighting.members.push(own.name);
    sightings.set(causeKey(extension), sighting);
  }
  return sightings;
}

/** A session's subagents load much what its main agent does, so agents are not added up. */
function sessionsOf(sightings: Sighting[]): number {
  const byAgent = new Map<string, number>();
  for (const { loadout } of sightings) {
    const { agent } = loadout.boot.profile;
    byAgent.set(agent, (byAgent.get(agent) ?? 0) + loadout.sessions);
  }
  return Math.max(1, ...byAgent.values());
}

const distinct = (names: string[]) => [...new Set(names)].sort();

function findingOf(extension: Extension, sightings: Sighting[], isCurrent: (boot: Boot) => boolean): Unused {
  const costUsd = sum(sightings.map(({ loadout, share }) => loadout.costUsd * share));
  const isUnpriced = costUsd === 0 && sightings.some(({ loadout }) => loadout.unpricedRequests > 0);
  // Subagents boot too seldom to say what is set up now, unless it is theirs alone.
  const ofMain = sightings.filter(({ loadout }) => loadout.boot.profile.agent === MAIN_AGENT);
  const latest = (ofMain.length > 0 ? ofMain : sightings).findLast(({ loadout }) => isCurrent(loadout.boot));
  return {
    ...extension,
    tokens: (latest ?? sightings.at(-1))?.tokens ?? 0,
    cost_usd: isUnpriced ? null : costUsd,
    sessions: sessionsOf(sightings),
    still_loaded: latest !== undefined,
    projects: distinct(sightings.map(({ loadout }) => loadout.boot.profile.project)),
    members: distinct(sightings.flatMap(({ members }) => members)),
    turn_off: howToTurnOff(extension),
  };
}

/** The latest boot of each profile, whatever its model. */
function currentBoots(loadouts: Loadout[]): Set<Boot> {
  const latest = new Map<string, Boot>();
  for (const { boot } of loadouts) latest.set(profileKey({ ...boot.profile, model: '' }), boot);
  return new Set(latest.values());
}

/** What was loaded and never called, dearest first. A call by any agent or model of the project and user counts. */
export function findUnused(history: History, { project, user, since }: Filter): Unused[] {
  const filter = { project, user, since };
  const loadouts = history.loadouts(filter);
  // A subagent that booted was called, even if the call itself was not seen.
  const launched = loadouts.map(({ boot }) => entryKey('agent', boot.profile.agent));
  const used = [...history.calls(filter), ...launched].flatMap((call) => [pluginOf(call), extensionOf(call)]);
  const called = new Set(used.filter((extension) => extension !== null).map(causeKey));
  const found = new Map<string, { extension: Extension; sightings: Sighting[] }>();
  for (const loadout of loadouts) {
    for (const [key, { extension, ...sighting }] of sightingsIn(loadout, called)) {
      if (!found.has(key)) found.set(key, { extension, sightings: [] });
      found.get(key)?.sightings.push(sighting);
    }
  }
  const current = currentBoots(loadouts);
  return [...found.values()]
    .map(({ extension, sightings }) => findingOf(extension, sightings, (boot) => current.has(boot)))
    .sort((a, b) => (b.cost_usd ?? 0) - (a.cost_usd ?? 0) || b.tokens - a.tokens);
}
