// The one rule by which `unused`, `scan`, `recap`, the page and `trim` decide what is worth turning off, and what that
// saves. They differ only in the boot that they give it: `trim` one that it has measured, the others the latest real one.

import { dirname } from 'node:path';
import { plural } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { isDenyRule } from '../../client/deny-rules.js';
import { hasEntry } from '../../client/entries.js';
import { leversFor, type Lever, type LeverContext } from '../../client/levers.js';
import { findProtections, type ProtectionFacts, type WhyProtected } from '../../client/needs/protection.js';
import type { Setup } from '../../client/setup.js';
import type { Objection } from '../../model/advice.js';
import type { Boot, ComponentKey } from '../../model/boot.js';
import { isListedByNameOnly } from '../../model/digest.js';
import {
  extensionKey,
  extensionsOf,
  extensionTitle,
  hostOf,
  partsOf,
  type Extension,
} from '../../model/extension.js';
import type { SettingEntry } from '../../model/trim.js';
import { turnedOff } from '../trims.js';
import { findDoubts } from './doubts.js';
import type { Evidence } from './evidence.js';
import type { History } from './history.js';
import { netSavings, objectionToSaving } from './net-savings.js';

/** A component with its size by the estimator. `trim` has no other count, and every command is to give one figure. */
export interface SizedComponent extends ComponentKey {
  tokens: number;
}

export interface ExtensionVerdict {
  extension: Extension;
  /** The settings that may turn it off, best first. */
  levers: Lever[];
  /** Whether the way to turn it off is a deny rule. */
  isDenied: boolean;
  /** What turning it off saves in each boot, less what its setting adds. */
  tokens: number;
  /** The sessions that could have called it. */
  sessions: number;
  /** Undefined if turning it off is advised. */
  objection?: Objection;
  /** Judges a plugin's or a server's parts, for when it turns out that the whole cannot go. */
  judgeParts: () => ExtensionVerdict[];
}

export interface JudgeFacts {
  evidence: Pick<Evidence, 'sessionsWith'>;
  minSessions: number;
  whyProtected: WhyProtected;
  client: LeverContext;
  isListingFull: boolean;
  /** What the first deny rule would add to a boot, besides its own line. */
  denyNoteTokens: number;
  /** Whether the settings have changed since the boot, so that the next one will be without this. */
  isTurnedOff?: (extension: Extension) => boolean;
  /** Whether the user can turn it off with a command of the client, which `trim` cannot type for them. */
  hasCommand?: (extension: Extension) => boolean;
  /** Why an entry would have no effect in the file that it is for, if it would have none. */
  whyOverridden?: (entry: SettingEntry) => string | undefined;
}

/**
 * Judges the widest things among these components. Extensions nest: a plugin holds a server, which holds tools. Where
 * one must stay, its parts are judged too. The tools and agents for ordinary work get no verdict.
 */
export const judgeExtensions = (components: SizedComponent[], facts: JudgeFacts): ExtensionVerdict[] =>
  verdictsOn(casesAtDepth(0, components, facts), facts);

/** An extension with what is known of it before its saving is worked out. */
interface Case extends Omit<ExtensionVerdict, 'tokens'> {
  rows: SizedComponent[];
}

/** With these the whole stays, but a part of it may still go. */
const JUDGED_IN_PARTS: Objection['reason'][] = ['used', 'kept', 'needed', 'no_lever'];

function casesAtDepth(depth: number, components: SizedComponent[], facts: JudgeFacts): Case[] {
  const groups = new Map<string, { extension: Extension; rows: SizedComponent[] }>();
  for (const row of components) {
    const extension = extensionsOf(row)[depth];
    if (!extension || facts.whyProtected(extension)?.is === 'essential') continue;
    const group = groups.get(extensionKey(extension)) ?? { extension, rows: [] };
    group.rows.push(row);
    groups.set(extensionKey(extension), group);
  }
  for (const { extension, rows } of groups.values()) {
    const host = hostOf(extension);
    if (host) groups.get(extensionKey(host))?.rows.push(...rows);
  }

  return [...groups.values()].flatMap(({ extension, rows }) => {
    const parts = () => casesAtDepth(depth + 1, rows, facts);
    const levers = leversFor(extension, facts.client).filter(({ entry }) => !facts.whyOverridden?.(entry));
    const one: Case = {
      extension,
      rows,
      levers,
      isDenied: levers[0] !== undefined && isDenyRule(levers[0].entry) && !facts.hasCommand?.(extension),
      sessions: facts.evidence.sessionsWith(
        extension,
        extension.kind === 'plugin' ? partsOf(extension, rows) : [],
      ),
      judgeParts: () => verdictsOn(parts(), facts),
    };
    one.objection = reasonToStay(one, facts) ?? lackOfWay(one, facts) ?? doubtAbout(one, facts);
    return one.objection && JUDGED_IN_PARTS.includes(one.objection.reason) ? [one, ...parts()] : [one];
  });
}

function verdictsOn(cases: Case[], { isListingFull, denyNoteTokens }: JudgeFacts): ExtensionVerdict[] {
  // A full listing gives the room of a skill to the descriptions that it had left out.
  const isFreed = ({ category }: SizedComponent) => category !== 'skill' || !isListingFull;
  const savings = netSavings(
    cases.map(({ rows, isDenied, objection }) => ({
      tokens: sum(rows.filter(isFreed).map(({ tokens }) => tokens)),
      isDenied,
      isSure: objection === undefined,
    })),
    denyNoteTokens,
  );
  return cases.map(({ rows, objection, ...one }, at) => {
    const tokens = savings[at] ?? 0;
    // Only the name of a deferred tool is sent, and a deny rule would send that name again.
    const isOneName =
      one.extension.kind.endsWith('tool') && rows.every((row) => row.category === 'deferred_tool');
    const toSaving = objectionToSaving(isOneName ? 0 : tokens);
    const toSize = toSaving && !rows.every(isFreed) ? FULL_LISTING : toSaving;
    // A doubt is only worth the user's thought if there is something to gain.
    const isMoot = objection?.reason === 'doubtful' && toSize?.reason === 'no_gain';
    return { ...one, tokens, objection: isMoot ? toSize : (objection ?? toSize) };
  });
}

const FULL_LISTING: Objection = {
  reason: 'listing_full',
  why: 'the skill listing is full, so other descriptions may take its room',
};

function reasonToStay({ extension, sessions }: Case, facts: JudgeFacts): Objection | undefined {
  const protection = facts.whyProtected(extension);
  if (facts.isTurnedOff?.(extension)) return { reason: 'turned_off', why: 'it is turned off already' };
  if (protection?.is === 'used') return { reason: 'used', why: 'it, or a part of it, may be in use' };
  if (protection?.is === 'kept') return { reason: 'kept', why: 'you have chosen to keep it' };
  if (protection?.is === 'needed') return { reason: 'needed', why: protection.why };
  if (sessions >= facts.minSessions) return undefined;
  const missing = facts.minSessions - sessions;
  const known = extension.kind === 'tool' ? 'known to be loaded' : 'loaded';
  const why = `${known} in ${plural(sessions, 'session')}; ${plural(missing, 'more session')} will tell`;
  return { reason: 'too_few_sessions', why };
}

function lackOfWay({ extension, levers }: Case, facts: JudgeFacts): Objection | undefined {
  const host = hostOf(extension);
  if (host) {
    const why = `hidden alone, its text moves into the ${extensionTitle(host)}, so it can only go with that tool`;
    return { reason: 'backfires', why };
  }
  if (levers.length > 0 || facts.hasCommand?.(extension)) return undefined;
  const [overridden] = leversFor(extension, facts.client);
  const lack = extension.kind === 'skill' ? "no setting hides a plugin's skill" : 'no setting turns it off';
  return { reason: 'no_lever', why: (overridden && facts.whyOverridden?.(overridden.entry)) ?? lack };
}

function doubtAbout({ extension }: Case, { whyProtected }: JudgeFacts): Objection | undefined {
  const protection = whyProtected(extension);
  if (protection?.is === 'doubtful') return { reason: 'doubtful', why: protection.why };
  // A server's tools work together: one that has only been read from so far must still be able to write.
  const why = 'its server stays, and may be of less use without it';
  return extension.kind === 'mcp_tool' ? { reason: 'doubtful', why } : undefined;
}

/** One skill without a description may be the user's choice; several are the work of the listing's budget. */
export const hasFullListing = ({ components }: Boot): boolean =>
  components.filter(isListedByNameOnly).length > 2;

/** What must stay in a project: by its files, and by what its history shows or cannot tell. */
export function protectionsIn(
  history: History,
  { filter, extensionSets, called }: Evidence,
  facts: Omit<ProtectionFacts, 'called' | 'doubts'>,
): WhyProtected {
  const doubts = findDoubts(history, filter, extensionSets, facts.trialRows);
  return findProtections({ ...facts, called, doubts });
}

/** Tells what a trim or the user's own settings have turned off, which past boots still have. */
export function turnedOffIn(
  history: History,
  project: string,
  { layers }: Setup,
  client: LeverContext,
): (extension: Extension) => boolean {
  const trimmed = new Set(turnedOff(dirname(history.path), project).map(extensionKey));
  const isSet = ({ entry }: Lever) => layers.some(({ settings }) => hasEntry(settings, entry));
  return (extension) => trimmed.has(extensionKey(extension)) || leversFor(extension, client).some(isSet);
}
