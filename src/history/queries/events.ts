import { dayOf, type Day } from '../../base/day.js';
import { componentKey } from '../../model/boot.js';
import { causeKey, type Cause } from '../../model/diff/cause.js';
import type { CauseTotal, Diff } from '../../model/diff/diff.js';
import type { Trim } from '../../model/trim.js';
import type { BootPair } from './changes.js';
import { diffWithTrims } from './trims.js';

/** One cause of growth in a period, and the days on which it acted. */
export interface DatedCause extends CauseTotal {
  first_day: Day;
  last_day: Day;
}

/** All switches of model count as one cause, however often the user went back and forth. */
const mergedCauseKey = (cause: Cause) => (cause.kind === 'model' ? cause.kind : causeKey(cause));

/** Whether just one of the two boots is partial. Their diff then misses changes that the boots between them show. */
export const hasBlindSpots = ({ before, after }: Diff): boolean =>
  (before.fidelity === 'partial') !== (after.fidelity === 'partial');

/**
 * Gives each cause of a period's growth its tokens and its days. `net` compares the period's first and last boots,
 * and `steps` are the changes between them. Each component's net change is shared among the steps that moved it, so
 * an upgrade and a switch of model each get their own part, and what came and went again is left out. The shares go
 * by Qwen3 tokens, which stay comparable when Claude's tokenizer changes.
 */
export function datedCauses(net: Diff, steps: BootPair[], trims: Trim[]): DatedCause[] {
  const netChanges = new Map(net.changes.map((change) => [componentKey(change), change]));
  const netKinds = new Map(net.causes.map((cause) => [causeKey(cause), cause.change]));
  const dated = new Map<string, DatedCause>();
  function add(cause: Cause, day: Day, tokens: number): void {
    const earlier = dated.get(mergedCauseKey(cause));
    dated.set(mergedCauseKey(cause), {
      // Of the switches of model, only the last one stands.
      first_day: cause.kind === 'model' ? day : (earlier?.first_day ?? day),
      last_day: day,
      ...cause,
      change: netKinds.get(causeKey(cause)) ?? 'changed',
      delta_tokens: (earlier?.delta_tokens ?? 0) + tokens,
    });
  }

  let datedUnattributed = 0;
  for (const [before, after] of steps) {
    const day = dayOf(after.time);
    if (before.profile.model !== after.profile.model)
      add({ kind: 'model', name: after.profile.model }, day, 0);
    for (const change of diffWithTrims(before, after, trims).changes) {
      const whole = netChanges.get(componentKey(change));
      if (change.cause.kind === 'environment') continue;
      if (!whole) {
        if (hasBlindSpots(net)) add(change.cause, day, change.delta_tokens);
        continue;
      }
      // Growth that no text shows, such as the server's own, has no Qwen3 tokens.
      if (change.category === 'unattributed') {
        add(change.cause, day, change.delta_tokens);
        datedUnattributed += change.delta_tokens;
      } else if (whole.delta_qwen_tokens !== 0) {
        add(change.cause, day, (whole.delta_tokens * change.delta_qwen_tokens) / whole.delta_qwen_tokens);
      }
    }
  }
  // A step from one model to another cannot show unattributed growth, though the period's two ends can.
  const unattributed = net.changes.find(({ category }) => category === 'unattributed');
  if (unattributed && datedUnattributed === 0)
    add(unattributed.cause, dayOf(net.after.time), unattributed.delta_tokens);
  const hasSwitched = net.before.profile.model !== net.after.profile.model;
  return [...dated.values()]
    .map((cause) => ({ ...cause, delta_tokens: Math.round(cause.delta_tokens) }))
    .filter((cause) => cause.delta_tokens !== 0 || (cause.kind === 'model' && hasSwitched))
    .sort((a, b) => a.first_day.localeCompare(b.first_day));
}
