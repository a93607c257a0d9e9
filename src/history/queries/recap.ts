import { dayOf, parseSince, type Day } from '../../base/day.js';
import { once } from '../../base/once.js';
import { sum } from '../../base/sums.js';
import { EVIDENCE_PERIOD } from '../../model/advice.js';
import { hasOwnSize, type Boot } from '../../model/boot.js';
import { jointCoverage, type Coverage } from '../../model/coverage.js';
import { hasLargeRecount, type SizeAccount } from '../../model/diff/recount.js';
import { largestFirst, type Diff } from '../../model/diff/diff.js';
import { MAIN_AGENT, profileKey, type Profile } from '../../model/profile.js';
import type { Trim, TrimOutcome } from '../../model/trim.js';
import type { BootPair } from './changes.js';
import { datedCauses, hasBlindSpots, type DatedCause } from './events.js';
import type { History } from './history.js';
import { periodTotals, uncountedBoots, type Totals, type UncountedBoots } from './stats.js';
import { isInForce } from './trim-effects.js';
import { diffWithTrims, outcomeOf, trimsIn } from './trims.js';
import { gatherSavings, type AdvisedUnused } from './unused.js';
import type { UsageFilter } from './usage.js';

/** How one main agent's boot moved in the period. Before, the causes and the recount add up to after. */
export interface ProfileGrowth extends SizeAccount {
  profile: Profile;
  /** Whether a new tokenizer counts the same text differently, which is not growth. */
  new_tokenizer: boolean;
  causes: DatedCause[];
}

/** The summary of a period: its cost, what grew, and what could be saved. This is the public JSON form. */
export interface Recap extends UncountedBoots {
  since: Day | null;
  until: Day;
  total: Totals;
  /** The largest changes first. */
  growth: ProfileGrowth[];
  /** Set-ups that also changed, by less. */
  more_changed: number;
  /** How much of the boots could be compared. */
  growth_coverage: Coverage;
  savings: AdvisedUnused[];
  /** The first day of the sessions that the savings rest on. */
  savings_since: Day | null;
  /** How many more sessions it takes before anything can be advised. */
  sessions_needed: number;
  savings_coverage: Coverage;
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
  const heads = history
    .profiles({ ...filter, agent: MAIN_AGENT }, MAX_PROFILES)
    .filter(hasOwnSize)
    .reverse();
  const latest = new Map(heads.map(({ id, profile }) => [profileKey({ ...profile, model: '' }), id]));
  return [...latest.values()].map((id) => history.stored(id)?.boot).filter((boot) => boot !== undefined);
}

const isNews = ({ causes }: Diff) =>
  causes.some(
    ({ kind, delta_tokens, within_error }) =>
      kind === 'model' || (kind !== 'environment' && delta_tokens !== 0 && !within_error),
  );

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

function growthOf(ends: BootPair, net: Diff, steps: BootPair[], trims: Trim[]): ProfileGrowth {
  const causes = datedCauses(ends, net, steps, trims);
  const delta_tokens = sum(causes.map((cause) => cause.delta_tokens));
  const hasEnvironment = net.causes.some((cause) => cause.kind === 'environment' && cause.delta_tokens !== 0);
  return {
    profile: net.after.profile,
    before_tokens: net.before_tokens,
    after_tokens: net.after_tokens,
    delta_tokens,
    recount_tokens: net.after_tokens - net.before_tokens - delta_tokens,
    recount_reasons: hasEnvironment ? [...net.recount_reasons, 'environment'] : net.recount_reasons,
    new_tokenizer: net.before.tokenizer !== net.after.tokenizer,
    causes,
  };
}

/** A set-up whose boot changed. Dating its causes takes many queries, so that waits until it is to be shown. */
interface Changed {
  delta_tokens: number;
  growth(): ProfileGrowth;
}

function changeOf(
  ends: BootPair,
  history: History,
  { since }: UsageFilter,
  trims: Trim[],
): Changed | undefined {
  const [first, last] = ends;
  const net = diffWithTrims(first, last, trims);
  const growth = once(() => growthOf(ends, net, history.stepsUpTo(last, since), trims));
  if (!hasBlindSpots(ends)) return isNews(net) ? { delta_tokens: net.delta_tokens, growth } : undefined;
  const { causes, delta_tokens } = growth();
  return causes.length > 0 || hasLargeRecount(growth()) ? { delta_tokens, growth } : undefined;
}

const coverageOf = (ends: BootPair): Coverage =>
  ends.some(({ fidelity }) => fidelity === 'partial') ? 'some' : 'all';

export function gatherRecap(history: History, filter: UsageFilter, now = Date.now()): Recap {
  const setups = latestSetups(history, filter);
  const trims = trimsIn(history);
  const compared = setups
    .map((boot): BootPair => [history.baseline(boot, filter.since) ?? boot, boot])
    .filter(([first, last]) => first.id !== last.id);
  const changed = compared
    .map((ends) => changeOf(ends, history, filter, trims))
    .filter((one) => one !== undefined);
  const growth = largestFirst(changed)
    .slice(0, GROWTH_SHOWN)
    .map((one) => one.growth());
  // A week without a call says little, so the savings rest on at least the period that `trim` goes by.
  const since = filter.since && [filter.since, parseSince(EVIDENCE_PERIOD, now)].sort()[0];
  const { savings, sessions_needed, coverage } = gatherSavings(
    history,
    { ...filter, since },
    { limit: SAVINGS_SHOWN },
  );
  return {
    since: filter.since ?? null,
    until: dayOf(now),
    total: periodTotals(history, filter),
    growth,
    more_changed: changed.length - growth.length,
    growth_coverage: jointCoverage(compared.map(coverageOf)),
    savings,
    savings_since: since ?? null,
    sessions_needed,
    savings_coverage: coverage,
    ...uncountedBoots(history, filter),
    trims: trims.flatMap((trim) => newsOf(trim, setups, history, filter)),
    misses: history.misses(filter),
  };
}
