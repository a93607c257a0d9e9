// Decides from the history and the files, before any trial, what might be taken out of the boot.

import { plural } from '../../base/numbers.js';
import { leversFor, type Lever, type LeverContext } from '../../client/levers.js';
import type { Evidence } from '../../history/queries/trim-evidence.js';
import { extensionKey, extensionsOf, extensionTitle, hostOf, type Extension } from '../../model/extension.js';
import type { Rejection } from '../../model/trim-report.js';
import type { WhyProtected } from '../../client/needs/protection.js';
import type { TrialRow } from './rows.js';
import { outrankedBy, type TargetFile } from './target.js';

/** Something that was never called, and the lever with which to try taking it out. */
export interface TrimCandidate extends Lever {
  extension: Extension;
  /** What to try if this has no effect: another lever, or the extension's parts. */
  alternatives(): TrimCandidate[];
}

/** Notes for the report why something unused is not offered. */
export type Reject = (extension: Extension, reason: Rejection['reason'], why: string) => void;

export interface CandidateFacts {
  evidence: Pick<Evidence, 'sessionsWith'>;
  minSessions: number;
  whyProtected: WhyProtected;
  client: LeverContext;
  target: TargetFile;
  /** A part of the named plugin that works with no call. */
  uncalledPartOf: (plugin: string) => string | undefined;
  /** A loaded plugin that would not load without the named one. */
  dependentOf: (plugin: string) => string | undefined;
  reject: Reject;
}

interface ExtensionRows {
  extension: Extension;
  rows: TrialRow[];
}

/**
 * The widest things among these rows that may go. Extensions nest: a plugin holds a server, which holds tools.
 * `depth` 0 is the outermost level. Where something must stay, its parts are judged one level down.
 */
export function findCandidates(rows: TrialRow[], facts: CandidateFacts, depth = 0): TrimCandidate[] {
  return groupsAt(depth, rows).flatMap((group) => candidatesIn(group, facts, depth));
}

function groupsAt(depth: number, rows: TrialRow[]): ExtensionRows[] {
  const groups = new Map<string, ExtensionRows>();
  for (const row of rows) {
    const extension = extensionsOf(row)[depth];
    if (!extension) continue;
    const group = groups.get(extensionKey(extension)) ?? { extension, rows: [] };
    group.rows.push(row);
    groups.set(extensionKey(extension), group);
  }
  return [...groups.values()];
}

function candidatesIn(
  { extension, rows }: ExtensionRows,
  facts: CandidateFacts,
  depth: number,
): TrimCandidate[] {
  const { evidence, minSessions, whyProtected, client, target, reject } = facts;
  const candidatesAmongParts = () => findCandidates(rows, facts, depth + 1);

  const protection = whyProtected(extension);
  if (protection && 'why' in protection) reject(extension, 'needed', protection.why);
  if (protection) return candidatesAmongParts();
  // A deferred built-in tool costs only its name, which is too little to give up a tool for.
  if (extension.kind === 'tool' && rows.every(({ category }) => category === 'deferred_tool')) return [];

  const sessions = evidence.sessionsWith(
    rows.flatMap((row) => extensionsOf(row).slice(depth)).map(extensionKey),
  );
  if (sessions < minSessions) {
    reject(extension, 'too_few_sessions', `loaded in ${plural(sessions, 'session')}, under --min-sessions`);
    return [];
  }

  const obstacle = obstacleTo(extension, facts);
  if (obstacle) {
    reject(extension, obstacle.reason, obstacle.why);
    return candidatesAmongParts();
  }

  function startingWith([lever, ...laterLevers]: Lever[]): TrimCandidate[] {
    if (lever) return [{ extension, ...lever, alternatives: () => startingWith(laterLevers) }];
    reject(extension, 'no_effect', `Claude Code ${client.version} loads it all the same`);
    return extension.kind === 'plugin' ? candidatesAmongParts() : [];
  }
  return startingWith(leversFor(extension, client).filter(({ entry }) => !outrankedBy(entry, target)));
}

/** What keeps an unused extension from going as a whole, if anything does. */
function obstacleTo(
  extension: Extension,
  facts: CandidateFacts,
): Pick<Rejection, 'reason' | 'why'> | undefined {
  const { evidence, minSessions, whyProtected, client, target } = facts;
  const host = hostOf(extension);
  if (host && !whyProtected(host) && evidence.sessionsWith([extensionKey(host)]) >= minSessions) {
    const why = `hidden alone, its text moves into the ${extensionTitle(host)}; it goes with that tool`;
    return { reason: 'backfires', why };
  }
  if (extension.kind === 'plugin') {
    const part = facts.uncalledPartOf(extension.name);
    if (part) return { reason: 'needed', why: `it has ${part}, which may be at work with no call` };
    const dependent = facts.dependentOf(extension.name);
    if (dependent) return { reason: 'needed', why: `the plugin ${dependent} depends on it` };
  }

  const levers = leversFor(extension, client);
  if (levers.some(({ entry }) => !outrankedBy(entry, target))) return undefined;
  const file = levers[0] && outrankedBy(levers[0].entry, target);
  if (file) return { reason: 'no_lever', why: `${file} sets it, and wins over ${target.scope} settings` };
  const why = extension.kind === 'skill' ? "no setting hides a plugin's skill" : 'no setting turns it off';
  return { reason: 'no_lever', why };
}
