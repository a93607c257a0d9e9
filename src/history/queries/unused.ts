// Lists what was loaded and never called, with what carrying it cost, and marks each with the judge's verdict.

import { sum } from '../../base/sums.js';
import { howToTurnOff } from '../../client/turn-off.js';
import { MIN_SESSIONS, type Objection, type Saving } from '../../model/advice.js';
import { bestTokens, type Boot, type Component } from '../../model/boot.js';
import { jointCoverage, type Coverage } from '../../model/coverage.js';
import {
  extensionKey,
  extensionsOf,
  hostOf,
  isEssential,
  neededBy,
  type Extension,
} from '../../model/extension.js';
import { EXTENSION_CATEGORIES } from '../store/fingerprint.js';
import { bestAdvice } from './best-advice.js';
import { calledKeys, isOfMainAgent, sessionsOf, usdPerToken } from './evidence.js';
import type { Filter } from './filter.js';
import type { History } from './history.js';
import { hasFullListing } from './judge.js';
import {
  currentBoots,
  currentProjects,
  type CurrentProject,
  type JudgingOptions,
} from './project-verdicts.js';
import type { ExtensionSet } from './usage.js';

/** Something that was loaded and never called. This is the public JSON form. */
export interface Unused extends Extension {
  /** Its latest size in the project where it is advised, or else in the one that paid most for it. */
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
  /** Whether turning it off is advised. If not, `reason` and `why` say why. */
  advised: boolean;
  reason: Objection['reason'] | null;
  why: string | null;
  /** Where it is advised: the saving in the project that gains most. */
  saving: Saving | null;
}

export interface AdvisedUnused extends Unused {
  saving: Saving;
}

/** What is advised in a period. This is the public JSON form. */
export interface Savings {
  /** The largest first. One may be a part of something that must stay, such as an agent of a plugin with hooks. */
  savings: AdvisedUnused[];
  /** How many more sessions it takes before anything can be advised in any project. */
  sessions_needed: number;
  coverage: Coverage;
}

export interface UnusedFindings extends Savings {
  /** The dearest first. */
  unused: Unused[];
}

/** The components of one unused extension in one extension set. */
interface Sighting {
  extension: Extension;
  extensionSet: ExtensionSet;
  rows: Component[];
  usdPerToken: number;
}

/** One extension's sightings, oldest first. */
interface Sighted {
  sightings: Sighting[];
  last: Sighting;
}

/** A component counts for the widest wanted extension that it is part of, so that no cost is counted twice. */
function sightingsOf(
  extensionSets: ExtensionSet[],
  isWanted: (extension: Extension, row: Component) => boolean,
): Map<string, Sighted> {
  const found = new Map<string, Sighted>();
  for (const extensionSet of extensionSets) {
    const tokenUsd = usdPerToken(extensionSet);
    for (const row of extensionSet.boot.components) {
      const owners = extensionsOf(row).map((one) => hostOf(one) ?? one);
      const extension = owners.find((one) => isWanted(one, row));
      if (!extension) continue;
      const known = found.get(extensionKey(extension));
      if (known?.last.extensionSet === extensionSet) {
        known.last.rows.push(row);
        continue;
      }
      const last = { extension, extensionSet, rows: [row], usdPerToken: tokenUsd };
      const sightings = known?.sightings ?? [];
      sightings.push(last);
      found.set(extensionKey(extension), { sightings, last });
    }
  }
  return found;
}

const distinct = (names: string[]) => [...new Set(names)].sort();
const tokensOf = ({ rows }: Sighting) => sum(rows.map(bestTokens));
const costOf = (sightings: Sighting[]) => sum(sightings.map((one) => one.usdPerToken * tokensOf(one)));
const projectOf = ({ extensionSet }: Sighting) => extensionSet.boot.profile.project;

/** What every finding of one report is made from. */
interface Period {
  extensionSets: ExtensionSet[];
  /** Each profile's latest boot. */
  current: Set<Boot>;
  projects: Map<string, CurrentProject>;
  advice: Map<string, Saving>;
}

/** The sightings in the latest boots. Subagents boot too seldom to say what is set up now, unless it is theirs alone. */
function currentAmong(sightings: Sighting[], current: Set<Boot>): Sighting[] {
  const ofMain = sightings.filter(({ extensionSet }) => isOfMainAgent(extensionSet));
  return (ofMain.length > 0 ? ofMain : sightings).filter(({ extensionSet }) =>
    current.has(extensionSet.boot),
  );
}

/** Its size and its verdict can differ much between projects. This is its latest boot in the one that paid most. */
function inDearestProject(candidates: Sighting[], sightings: Sighting[]): Sighting | undefined {
  const costs = new Map<string, number>();
  for (const one of sightings) costs.set(projectOf(one), (costs.get(projectOf(one)) ?? 0) + costOf([one]));
  const costIn = (sighting: Sighting) => costs.get(projectOf(sighting)) ?? 0;
  return candidates.toSorted((a, b) => costIn(a) - costIn(b)).at(-1);
}

/** Its latest size, in whichever project it has the same text. */
function latestTokensLike(shown: Sighting, candidates: Sighting[]): number {
  const textSizeOf = ({ rows }: Sighting) => sum(rows.map(({ qwen_tokens }) => qwen_tokens));
  return tokensOf(candidates.findLast((one) => textSizeOf(one) === textSizeOf(shown)) ?? shown);
}

const FULL_LISTING =
  'hiding it alone saves little, as the skill listing is full; bootgauge trim --all finds what does';
const NOT_LOADED: Objection = { reason: 'not_loaded', why: 'no longer loaded' };
const NOT_JUDGED: Objection = { reason: 'doubtful', why: 'it is loaded only for, or with, something else' };

function findingOf({ sightings, last }: Sighted, period: Period): Unused {
  const key = extensionKey(last.extension);
  const advice = period.advice.get(key);
  const loaded = currentAmong(sightings, period.current);
  const candidates = loaded.length > 0 ? loaded : sightings;
  const shown =
    loaded.findLast((one) => projectOf(one) === advice?.project) ??
    inDearestProject(candidates, sightings) ??
    last;
  const { extension, rows, extensionSet } = shown;
  const judged = period.projects.get(projectOf(shown))?.judged();
  const objection = loaded.length > 0 ? (judged?.verdicts.get(key)?.objection ?? NOT_JUDGED) : NOT_LOADED;

  const extensionSets = sightings.map((one) => one.extensionSet);
  const costUsd = costOf(sightings);
  const isUnpriced = costUsd === 0 && extensionSets.some(({ unpricedRequests }) => unpricedRequests > 0);
  const members = extension.kind === 'plugin' ? sightings.flatMap((one) => one.rows) : [];
  const projects = distinct(sightings.map(projectOf));
  const saves = extension.kind !== 'skill' || !hasFullListing(extensionSet.boot);
  // The verdict is that of one project, and `sessions` counts those of all.
  const where =
    objection.reason === 'too_few_sessions' && projects.length > 1 ? `in ${projectOf(shown)}, ` : '';
  const loadedAs = { rows, profile: extensionSet.boot.profile };
  return {
    ...extension,
    tokens: latestTokensLike(shown, candidates),
    cost_usd: isUnpriced ? null : costUsd,
    sessions: Math.max(1, sessionsOf(extensionSets)),
    still_loaded: loaded.length > 0,
    projects,
    members: distinct(members.map(({ name, group }) => group || name)),
    turn_off:
      saves && judged ? howToTurnOff(extension, loadedAs, judged.client, projects.length > 1) : FULL_LISTING,
    saves,
    advised: advice !== undefined,
    reason: advice ? null : objection.reason,
    why: advice ? null : where + objection.why,
    saving: advice ?? null,
  };
}

function coverageOf({ boot }: ExtensionSet): Coverage {
  if (boot.fidelity !== 'partial') return 'all';
  return boot.components.some(({ category }) => EXTENSION_CATEGORIES.includes(category)) ? 'some' : 'none';
}

interface SavingsOptions extends JudgingOptions {
  /** How many of the largest savings are wanted. */
  limit?: number;
}

function judgePeriod(history: History, filter: Filter, options: SavingsOptions) {
  const { limit = Infinity, minSessions = MIN_SESSIONS } = options;
  const extensionSets = history.extensionSets(filter);
  const called = calledKeys(history, filter);
  const projects = currentProjects(history, filter, extensionSets, options);
  const ready = projects.filter(({ sessions }) => sessions >= minSessions);
  const period: Period = {
    extensionSets,
    current: currentBoots(extensionSets),
    projects: new Map(projects.map((project) => [project.name, project])),
    advice: bestAdvice(ready, called, limit),
  };

  const sighted = sightingsOf(period.advice.size > 0 ? extensionSets : [], (extension) =>
    period.advice.has(extensionKey(extension)),
  );
  const savings: AdvisedUnused[] = [];
  for (const [key, saving] of period.advice) {
    const sightings = sighted.get(key);
    if (sightings) savings.push({ ...findingOf(sightings, period), saving });
  }
  const summary: Savings = {
    savings,
    sessions_needed: Math.max(0, minSessions - Math.max(0, ...projects.map(({ sessions }) => sessions))),
    coverage: jointCoverage(extensionSets.map(coverageOf)),
  };
  return { period, called, summary };
}

/** Only what is advised, which is quicker to find than all that `gatherUnused` lists. */
export const gatherSavings = (
  history: History,
  { project, user, since }: Filter,
  options: SavingsOptions = {},
): Savings => judgePeriod(history, { project, user, since }, options).summary;

export const findUnused = (history: History, filter: Filter): Unused[] =>
  gatherUnused(history, filter).unused;

/** What was loaded and never called. A call by any agent or model of the project and user counts. */
export function gatherUnused(
  history: History,
  { project, user, since }: Filter,
  options: JudgingOptions = {},
): UnusedFindings {
  const { period, called, summary } = judgePeriod(history, { project, user, since }, options);
  const spared = neededBy(called);
  function isListed(extension: Extension, { category, group }: Component): boolean {
    // A deferred built-in tool costs only its name, which is not worth the tool.
    if (category === 'deferred_tool' && group === '') return false;
    return extension.kind !== 'mcp_tool' && !isEssential(extension) && !spared.has(extensionKey(extension));
  }
  const unused = [...sightingsOf(period.extensionSets, isListed).values()]
    .map((sighted) => findingOf(sighted, period))
    .sort((a, b) => (b.cost_usd ?? 0) - (a.cost_usd ?? 0) || b.tokens - a.tokens);
  return { unused, ...summary };
}
