import { dayOf, type Day } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import { sizeOf, type Boot } from '../../model/boot.js';
import { largestFirst, type Diff } from '../../model/diff/diff.js';
import { MAIN_AGENT, profileKey, type Profile } from '../../model/profile.js';
import type { Trim, TrimOutcome } from '../../model/trim.js';
import { datedCauses, hasBlindSpots, type DatedCause } from './events.js';
import type { History } from './history.js';
import { periodTotals, type Totals } from './stats.js';
import { diffWithTrims, isInForce, outcomeOf, trimsIn } from './trims.js';
import { findUnused, type Unused } from './unused.js';
import type { UsageFilter } from './usage.js';

/** How one main agent's boot moved in the period. */
export interface ProfileGrowth {
  profile: Profile;
  before_tokens: number;
  after_tokens: number;
  /** What the causes add up to. */
  delta_tokens: number;
  /** Whether a new tokenizer counts the same text differently, which is not growth. */
  new_tokenizer: boolean;
  causes: DatedCause[];
}

/** The summary of a period: its cost, what grew, and what could be saved. This is the public JSON form. */
export interface Recap {
  since: Day | null;
  until: Day;
  total: Totals;
  /** The largest changes first. */
  growth: ProfileGrowth[];
  /** Set-ups that also changed, by less. */
  more_changed: number;
  savings: Unused[];
  /** The trims of the period, and earlier ones that a later release works against. */
  trims: TrimOutcome[];
  /** Cache misses by cause, dearest first. */
  misses: ReturnType<History['misses']>;
}

const MAX_PROFILES = 10_000;
const GROWTH_SHOWN = 5;
const SAVINGS_SHOWN = 3;

/** The latest boot of each main agent, whatever its model. */
function latestSetups(history: History, filter: UsageFilter): Boot[] {
  const heads = history.profiles({ ...filter, agent: MAIN_AGENT }, MAX_PROFILES).reverse();
  const latest = new Map(heads.map(({ id, profile }) => [profileKey({ ...profile, model: '' }), id]));
  return [...latest.values()].map((id) => history.stored(id)?.boot).filter((boot) => boot !== undefined);
}

const isNews = ({ before, after, changes }: Diff) =>
  before.profile.model !== after.profile.model ||
  changes.some((change) => change.cause.kind !== 'environment' && change.delta_tokens !== 0);

/** A trim's outcome in the set-up that shows it best. Empty unless the trim is of the period, or backfires. */
function newsOf(
  trim: Trim,
  setups: Boot[],
  history: History,
  { project, since = '' }: UsageFilter,
): TrimOutcome[] {
  if (trim.undone_time !== null || (trim.scope !== 'user' && trim.project !== (project ?? trim.project)))
    return [];
  const outcomes = setups
    .filter((boot) => isInForce(trim, boot))
    .map((boot) => outcomeOf(history, trim, boot))
    .sort((a, b) => (b.realised_tokens ?? 0) - (a.realised_tokens ?? 0));
  const outcome =
    outcomes.find(({ backfire }) => backfire) ?? outcomes[0] ?? outcomeOf(history, trim, undefined);
  return outcome.backfire || outcome.day >= since ? [outcome] : [];
}

/** A set-up whose boot changed. `causes` is filled in early only where `delta_tokens` had to be summed from them. */
interface Changed {
  boot: Boot;
  net: Diff;
  delta_tokens: number;
  causes?: DatedCause[];
}

export function gatherRecap(history: History, filter: UsageFilter, now = Date.now()): Recap {
  const setups = latestSetups(history, filter);
  const trims = trimsIn(history);
  const causesOf = (boot: Boot, net: Diff) => datedCauses(net, history.stepsUpTo(boot, filter.since), trims);
  const changed = setups.flatMap<Changed>((boot) => {
    const net = diffWithTrims(history.baseline(boot, filter.since) ?? boot, boot, trims);
    if (!hasBlindSpots(net)) return isNews(net) ? { boot, net, delta_tokens: net.delta_tokens } : [];
    const causes = causesOf(boot, net);
    const delta_tokens = sum(causes.map((cause) => cause.delta_tokens));
    return causes.length > 0 ? { boot, net, delta_tokens, causes } : [];
  });
  const growth = largestFirst(changed)
    .slice(0, GROWTH_SHOWN)
    .map(({ boot, net, causes = causesOf(boot, net) }): ProfileGrowth => {
      return {
        profile: boot.profile,
        before_tokens: sizeOf(net.before),
        after_tokens: sizeOf(net.after),
        delta_tokens: sum(causes.map((cause) => cause.delta_tokens)),
        new_tokenizer: net.before.tokenizer !== net.after.tokenizer,
        causes,
      };
    });
  return {
    since: filter.since ?? null,
    until: dayOf(now),
    total: periodTotals(history, filter),
    growth,
    more_changed: changed.length - growth.length,
    savings: findUnused(history, filter)
      .filter((finding) => finding.still_loaded && finding.saves)
      .slice(0, SAVINGS_SHOWN),
    trims: trims.flatMap((trim) => newsOf(trim, setups, history, filter)),
    misses: history.misses(filter),
  };
}
