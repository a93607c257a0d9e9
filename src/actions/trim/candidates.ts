import { plural } from '../../base/numbers.js';
import { hasEntry, valueAt, waysToRemove, type LeverContext, type Way } from '../../client/levers.js';
import type { Evidence } from '../../history/queries/trim-evidence.js';
import { extensionKey, extensionsOf, extensionTitle, hostOf, type Extension } from '../../model/extension.js';
import type { SettingEntry } from '../../model/trim.js';
import type { Care } from './care.js';
import type { Target } from './target.js';
import type { Row } from './trials.js';

/** Something that was never called, and how it might be taken out. */
export interface Candidate extends Way {
  extension: Extension;
  /** What to try if this has no effect: another lever, or the extension's parts. */
  next(): Candidate[];
}

export interface Rejection extends Extension {
  reason:
    | 'backfires'
    | 'harms'
    | 'no_effect'
    | 'listing_full'
    | 'not_measured'
    | 'needed'
    | 'too_few_sessions'
    | 'no_lever';
  why: string;
}

export type Reject = (extension: Extension, reason: Rejection['reason'], why: string) => void;

export interface CandidateFacts {
  evidence: Pick<Evidence, 'sessionsWith'>;
  minSessions: number;
  care: Care;
  client: LeverContext;
  target: Target;
  /** A part of the named plugin that works with no call. */
  uncalledPartOf: (plugin: string) => string | undefined;
  /** A loaded plugin that would not load without the named one. */
  dependentOf: (plugin: string) => string | undefined;
  reject: Reject;
}

/** The file whose value would win over this entry in the target. The measurement alone would not show it. */
export const outrankedBy = (entry: SettingEntry, { stronger }: Target): string | undefined =>
  stronger.findLast(
    ({ settings }) =>
      !entry.isItem && valueAt(settings, entry.path) !== undefined && !hasEntry(settings, entry),
  )?.source;

/** The rows of each extension at one depth: plugins and what no plugin brought, then their parts. */
function groupsAt(depth: number, rows: Row[]) {
  const groups = new Map<string, { extension: Extension; rows: Row[] }>();
  for (const row of rows) {
    const extension = extensionsOf(row)[depth];
    if (!extension) continue;
    const group = groups.get(extensionKey(extension)) ?? { extension, rows: [] };
    group.rows.push(row);
    groups.set(extensionKey(extension), group);
  }
  return [...groups.values()];
}

/** The widest things among these rows that may go. Of what must stay, the parts are judged singly. */
export function findCandidates(all: Row[], facts: CandidateFacts, depth = 0): Candidate[] {
  const { evidence, minSessions, care, client, target, reject } = facts;
  return groupsAt(depth, all).flatMap(({ extension, rows }) => {
    const parts = () => findCandidates(rows, facts, depth + 1);
    const leave = (reason: Rejection['reason'], why: string, instead = parts) => {
      reject(extension, reason, why);
      return instead();
    };
    const reason = care(extension);
    if (reason?.is === 'needed')
      return leave('needed', `needed by ${reason.by === 'hook' ? 'a hook' : `the ${reason.by}`}`);
    if (reason) return parts();
    // A deferred built-in tool costs only its name, which is not worth the tool.
    if (extension.kind === 'tool' && rows.every(({ category }) => category === 'deferred_tool')) return [];

    const sessions = evidence.sessionsWith(
      rows.flatMap((row) => extensionsOf(row).slice(depth)).map(extensionKey),
    );
    if (sessions < minSessions)
      return leave(
        'too_few_sessions',
        `loaded in ${plural(sessions, 'session')}, under --min-sessions`,
        () => [],
      );
    const host = hostOf(extension);
    if (host && !care(host) && evidence.sessionsWith([extensionKey(host)]) >= minSessions) {
      return leave(
        'backfires',
        `hidden alone, its text moves into the ${extensionTitle(host)}; it goes with that tool`,
      );
    }
    const part = extension.kind === 'plugin' && facts.uncalledPartOf(extension.name);
    if (part) return leave('needed', `it has ${part}, which may be at work with no call`);
    const dependent = extension.kind === 'plugin' && facts.dependentOf(extension.name);
    if (dependent) return leave('needed', `the plugin ${dependent} depends on it`);

    const possible = waysToRemove(extension, client);
    const ways = possible.filter(({ entry }) => !outrankedBy(entry, target));
    if (ways.length === 0) {
      const file = possible[0] && outrankedBy(possible[0].entry, target);
      const lack =
        extension.kind === 'skill' ? "no setting hides a plugin's skill" : 'no setting turns it off';
      return leave('no_lever', file ? `${file} sets it, and wins over ${target.scope} settings` : lack);
    }
    const from = ([way, ...others]: Way[]): Candidate[] => {
      if (way) return [{ extension, ...way, next: () => from(others) }];
      const instead = extension.kind === 'plugin' ? parts : () => [];
      return leave('no_effect', `Claude Code ${client.version} loads it all the same`, instead);
    };
    return from(ways);
  });
}
