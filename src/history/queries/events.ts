import { dayOf, type Day } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import { compareText } from '../../base/text.js';
import { componentKey, type Boot } from '../../model/boot.js';
import { causeKey, type Cause, type Change } from '../../model/diff/cause.js';
import { areTotalsComparable, comparedInBoth } from '../../model/diff/comparable.js';
import type { CauseTotal, Diff } from '../../model/diff/diff.js';
import type { Trim } from '../../model/trim.js';
import type { BootPair } from './changes.js';
import { diffWithTrims } from './trims.js';

// Gives each cause of a period's growth its tokens and its days. The net change compares the period's first and last
// boots, and says how much. The steps are the changes between them, and say when.

/** One cause of growth in a period, and the days on which it acted. */
export interface DatedCause extends CauseTotal {
  first_day: Day;
  last_day: Day;
}

/** `day` is the first on which it showed. `earliestDay` is set if it may have built up from an earlier day on. */
type DatedChange = Change & { day: Day; earliestDay?: Day };

/** With more steps than this, a total that moved for no visible reason is told as one change. */
const MOST_UNEXPLAINED_STEPS = 3;
/** Steps explain a net change if they add up to it within this share of their own sizes. */
const STEPS_ERROR_RATIO = 0.1;

const isUnexplained = ({ category }: Change) => category === 'unattributed';
const tokensOf = (changes: Change[]) => sum(changes.map(({ delta_tokens }) => delta_tokens));
const qwenTokensOf = (changes: Change[]) => sum(changes.map(({ delta_qwen_tokens }) => delta_qwen_tokens));

/** Whether a transcript's gaps keep the diff of two boots from accounting for their sizes. */
export const hasBlindSpots = ([first, last]: BootPair): boolean =>
  (first.fidelity === 'partial' || last.fidelity === 'partial') && !areTotalsComparable(first, last);

/** Gives the last of some changes what they lack to add up to a figure. */
const toppedUp = (changes: DatedChange[], tokens: number) =>
  changes.map((change, at) =>
    at === changes.length - 1
      ? { ...change, delta_tokens: change.delta_tokens + tokens - tokensOf(changes) }
      : change,
  );

/** A net change as one, which came between two days. */
const asOne = (net: Change, firstDay: Day, lastDay: Day): DatedChange[] => [
  { ...net, day: firstDay },
  { ...net, day: lastDay, delta_tokens: 0 },
];

/**
 * Shares a component's net change among the steps that moved it, so that an upgrade and a switch of model each get
 * their part. The shares go by Qwen3 tokens, which stay comparable when Claude's tokenizer changes.
 */
function shareText(net: Change, steps: DatedChange[], { after }: Diff): DatedChange[] {
  const lastDay = steps.at(-1)?.day ?? dayOf(after.time);
  if (net.delta_qwen_tokens === 0 || qwenTokensOf(steps) !== net.delta_qwen_tokens)
    return asOne(net, steps[0]?.day ?? lastDay, lastDay);
  const shares = steps.map((step) => ({
    ...step,
    delta_tokens: Math.round((net.delta_tokens * step.delta_qwen_tokens) / net.delta_qwen_tokens),
  }));
  return toppedUp(shares, net.delta_tokens);
}

/** Growth that no text shows has no Qwen3 tokens, so its steps stand as they are, or not at all. */
function shareUnexplained(net: Change, steps: DatedChange[], { before, after }: Diff): DatedChange[] {
  const smallest = Math.min(...steps.map(({ delta_tokens }) => Math.abs(delta_tokens)));
  const addsUp = Math.abs(net.delta_tokens - tokensOf(steps)) <= STEPS_ERROR_RATIO * smallest;
  if (steps.length > 0 && steps.length <= MOST_UNEXPLAINED_STEPS && addsUp)
    return toppedUp(steps, net.delta_tokens);
  return asOne(
    { ...net, cause: { ...net.cause, with_release: undefined } },
    dayOf(before.time),
    dayOf(after.time),
  );
}

/** The steps in the components that the period's two ends cannot compare, less what is known to have gone again. */
function unseenByEnds([first, last]: BootPair, stepsByKey: Map<string, DatedChange[]>): DatedChange[] {
  const isCompared = comparedInBoth(first, last);
  const inLast = new Set(last.components.map(componentKey));
  const categoriesInLast = new Set(last.components.map(({ category }) => category));
  return [...stepsByKey].flatMap(([key, steps]) => {
    const latest = steps.at(-1);
    if (!latest || isUnexplained(latest) || isCompared(latest) || qwenTokensOf(steps) === 0) return [];
    const isOutdated =
      categoriesInLast.has(latest.category) && inLast.has(key) === (latest.change === 'removed');
    return isOutdated ? [] : steps;
  });
}

/** All switches of model count as one cause, however often the user went back and forth. */
const mergedCauseKey = (cause: Cause) =>
  cause.kind === 'model' ? cause.kind : causeKey(cause) + (cause.with_release ?? '');

function byCause(
  changes: Pick<DatedChange, 'cause' | 'day' | 'earliestDay' | 'delta_tokens'>[],
  kinds: CauseTotal[],
): DatedCause[] {
  const kindOf = new Map(kinds.map((cause) => [causeKey(cause), cause.change]));
  const dated = new Map<string, DatedCause>();
  for (const { cause, day, earliestDay = day, delta_tokens } of changes.toSorted((a, b) =>
    compareText(a.day, b.day),
  )) {
    const earlier = dated.get(mergedCauseKey(cause));
    dated.set(mergedCauseKey(cause), {
      // Of the switches of model, only the last one stands.
      first_day: cause.kind === 'model' ? day : (earlier?.first_day ?? earliestDay),
      last_day: day,
      ...cause,
      change: kindOf.get(causeKey(cause)) ?? 'changed',
      delta_tokens: (earlier?.delta_tokens ?? 0) + delta_tokens,
    });
  }
  return [...dated.values()].sort((a, b) => compareText(a.first_day, b.first_day));
}

/**
 * `net` is the diff of `ends`. The causes add up to its changes, but for the date and the git status, so what came
 * and went again is left out. Where the ends have blind spots, the causes also have what only the steps show.
 */
export function datedCauses(ends: BootPair, net: Diff, steps: BootPair[], trims: Trim[]): DatedCause[] {
  // What no text explains has one key, whichever name its row has.
  const keyOf = (change: Change) => (isUnexplained(change) ? change.cause.kind : componentKey(change));
  const isOfSetup = ({ cause }: Change) => cause.kind !== 'environment';
  const stepsByKey = new Map<string, DatedChange[]>();
  for (const [before, after] of steps) {
    const shown = diffWithTrims(before, after, trims).changes.filter(
      (change) => isOfSetup(change) && !change.cause.within_error,
    );
    for (const change of shown) {
      // Within one release, a total can creep up over the boots between the two, in moves too small to be steps.
      const mayHaveCrept = isUnexplained(change) && before.client_version === after.client_version;
      const dated = {
        ...change,
        day: dayOf(after.time),
        earliestDay: dayOf((mayHaveCrept ? before : after).time),
      };
      stepsByKey.set(keyOf(change), [...(stepsByKey.get(keyOf(change)) ?? []), dated]);
    }
  }

  const changes = net.changes.filter(isOfSetup).flatMap((change) => {
    const share = isUnexplained(change) ? shareUnexplained : shareText;
    // A trim that was undone again explains nothing of what has changed in the end.
    const dated = (stepsByKey.get(keyOf(change)) ?? []).map((step) =>
      step.cause.kind === 'trim' ? { ...step, cause: change.cause } : step,
    );
    return share(change, dated, net);
  });
  const unseen = hasBlindSpots(ends) ? unseenByEnds(ends, stepsByKey) : [];

  // A diff names a new model even where it changed no text, if its boots show enough to say so.
  const newModel = net.causes.find(({ kind }) => kind === 'model');
  const modelOf = ({ profile }: Boot) => profile.model;
  const lastSwitch = steps.findLast(([before, after]) => modelOf(before) !== modelOf(after));
  const switches = newModel
    ? [{ cause: newModel, day: dayOf(lastSwitch?.[1].time ?? net.after.time), delta_tokens: 0 }]
    : [];
  return byCause([...changes, ...unseen, ...switches], net.causes).filter(
    ({ kind, delta_tokens }) => delta_tokens !== 0 || (kind === 'model' && newModel !== undefined),
  );
}
