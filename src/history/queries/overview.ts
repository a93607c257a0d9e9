// The first answer that a scan gives: what the boot context costs in each project, what grew and what is unused.
import { dayOf, type Day } from '../../base/day.js';
import { sizeOf, type Fidelity } from '../../model/boot.js';
import { MAIN_AGENT } from '../../model/profile.js';
import type { TrimmedThing } from '../../model/trim.js';
import type { Filter } from './filter.js';
import type { History } from './history.js';
import { paceOf, usdPerMonth } from './pace.js';
import { gatherRecap, type Recap } from './recap.js';
import { gatherStats } from './stats.js';
import { refusedThings } from './trimmed.js';

export interface ProjectNow {
  project: string;
  /** The size of its main agent's latest boot. Null if the period has none whose size can be told. */
  boot_tokens: number | null;
  /** The day of that boot. */
  boot_day: Day | null;
  fidelity: Fidelity | null;
  sessions: number;
  /** What carrying the boot context cost, for all of the project's agents. */
  boot_cost_usd: number | null;
  boot_usd_per_month: number | null;
  /** The boot context's share of all that the project cost. */
  boot_cost_share: number | null;
}

/** This is the public JSON form. */
export interface Overview extends Recap {
  /** The days since the period's first day of use. The figures for a month are at the pace of these days. */
  days: number;
  /** The period's first and last days of use. `is_past` if the last is a month or more ago. */
  pace: { first_day: Day; last_day: Day; is_past: boolean };
  boot_usd_per_month: number | null;
  /** The project whose boot cost most is first. */
  projects: ProjectNow[];
  cache_misses: ReturnType<History['misses']>;
  /** What a trim turned off and Claude was refused in the period. */
  refused: TrimmedThing[];
}

export function gatherOverview(history: History, filter: Filter, now = Date.now()): Overview {
  const { days, firstDay, lastDay, isPast } = paceOf(history, filter, now);
  const perMonth = (usd: number | null) => (usd === null ? null : usdPerMonth(usd, days));

  const projects = gatherStats(history, filter, 'project').rows.map((row): ProjectNow => {
    const boot = history.lastWhole({ ...filter, project: row.key, agent: MAIN_AGENT });
    return {
      project: row.key,
      boot_tokens: boot ? sizeOf(boot) : null,
      boot_day: boot ? dayOf(boot.time) : null,
      fidelity: boot?.fidelity ?? null,
      sessions: row.sessions,
      boot_cost_usd: row.boot_cost_usd,
      boot_usd_per_month: perMonth(row.boot_cost_usd),
      boot_cost_share: row.boot_cost_share,
    };
  });
  const recap = gatherRecap(history, filter, now);
  return {
    ...recap,
    days,
    pace: { first_day: firstDay, last_day: lastDay, is_past: isPast },
    boot_usd_per_month: perMonth(recap.total.boot_cost_usd),
    projects: projects.sort((a, b) => (b.boot_cost_usd ?? 0) - (a.boot_cost_usd ?? 0)),
    cache_misses: history.misses(filter),
    refused: refusedThings(history, filter),
  };
}
