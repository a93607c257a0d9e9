import { dayOf, startOf } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import type { Boot } from '../../model/boot.js';
import { extensionKey, extensionsOf } from '../../model/extension.js';
import { MAIN_AGENT, UNKNOWN } from '../../model/profile.js';
import type { Filter } from './filter.js';
import type { History } from './history.js';
import { calledKeys, sessionsOf, usdPerToken } from './unused.js';

const DAY_MS = 86_400_000;
const MONTH_DAYS = 30;

export interface SubagentCost {
  name: string;
  boots: number;
  /** Its latest boot. */
  boot: Boot;
  /** What its boot context cost over all its requests. */
  costUsd: number;
}

/** What the history knows of a project, for `trim`. */
export interface Evidence {
  /** The number of sessions in which the main agent booted. */
  sessions: number;
  /** From the first day of use in the period to today. */
  days: number;
  /** The keys of what was called. */
  called: Set<string>;
  /** The sessions whose boots had any of the extensions with these keys. */
  sessionsWith(keys: string[]): number;
  /** What one token of the main agent's boot costs in a month at this use. Null if nothing was priced. */
  monthlyUsdPerToken: number | null;
  /** The main agent's latest boot for each entrypoint, newest first. */
  latestBoots: Boot[];
  subagents: SubagentCost[];
}

/** With `isUserWide` the settings will hold in every project, so a call in any of them counts. */
export function gatherEvidence(
  history: History,
  filter: Filter,
  isUserWide: boolean,
  now = Date.now(),
): Evidence {
  const extensionSets = history.extensionSets(filter);
  const callFilter = isUserWide ? { ...filter, project: undefined } : filter;
  const main = extensionSets.filter(({ boot }) => boot.profile.agent === MAIN_AGENT);
  const loaded = main.map((extensionSet) => ({
    extensionSet,
    keys: new Set(extensionSet.boot.components.flatMap(extensionsOf).map(extensionKey)),
  }));
  const firstDay = history.usageBy(filter, 'day')[0]?.key ?? dayOf(now);
  const days = Math.max(1, Math.round((startOf(dayOf(now)) - startOf(firstDay)) / DAY_MS) + 1);
  const usd = sum(main.map(usdPerToken));
  const latestBy = (label: 'agent' | 'entrypoint', among = extensionSets) => [
    ...new Map(among.map(({ boot }) => [boot.profile[label], boot])).values(),
  ];

  return {
    sessions: sessionsOf(main),
    days,
    // A session whose requests name no folder may have been in this project.
    called: new Set(
      [callFilter, { ...filter, project: UNKNOWN }].flatMap((some) => [
        ...calledKeys(history, some, some === filter ? extensionSets : history.extensionSets(some)),
      ]),
    ),
    sessionsWith(keys) {
      // A partial boot has no rows for built-in tools, but its session's calls are all known.
      const isTool = keys.some((key) => key.startsWith('tool '));
      const had = loaded.filter(
        (one) =>
          keys.some((key) => one.keys.has(key)) || (isTool && one.extensionSet.boot.fidelity === 'partial'),
      );
      return sessionsOf(had.map(({ extensionSet }) => extensionSet));
    },
    monthlyUsdPerToken: usd > 0 ? (usd * MONTH_DAYS) / days : null,
    latestBoots: latestBy('entrypoint', main).sort((a, b) => b.time.localeCompare(a.time)),
    subagents: latestBy('agent')
      .filter(({ profile }) => profile.agent !== MAIN_AGENT)
      .map((boot) => {
        const ofAgent: Filter = { ...filter, agent: boot.profile.agent };
        const { boots, boot_cost_usd } = history.usageTotal(ofAgent);
        return { name: boot.profile.agent, boots, boot, costUsd: boot_cost_usd };
      }),
  };
}
