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

/** All switches of model make one entry, however often the user went back and forth. */
const entryKeyOf = (cause: Cause) => (cause.kind === 'model' ? cause.kind : causeKey(cause));

/** Whether one end is a partial boot, which hides what its steps between better boots can still show. */
export const hasBlindSpots = ({ before, after }: Diff): boolean =>
  (before.fidelity === 'partial') !== (after.fidelity === 'partial');

/**
 * Dates and explains the net change of a period by its steps, so that an upgrade and a switch of model
 * each get their own part, and what came and went is not news. Steps are weighed in Qwen3 tokens, which
 * add up across tokenizers.
 */
export function datedCauses(net: Diff, steps: BootPair[], trims: Trim[]): DatedCause[] {
  const netChanges = new Map(net.changes.map((change) => [componentKey(change), change]));
  const netKinds = new Map(net.causes.map((cause) => [causeKey(cause), cause.change]));
  const entries = new Map<string, DatedCause>();
  function add(cause: Cause, day: Day, tokens: number): void {
    const entry = entries.get(entryKeyOf(cause));
    entries.set(entryKeyOf(cause), {
      // Of the switches of model, only the last one stands.
      first_day: cause.kind === 'model' ? day : (entry?.first_day ?? day),
      last_day: day,
      ...cause,
      change: netKinds.get(causeKey(cause)) ?? 'changed',
      delta_tokens: (entry?.delta_tokens ?? 0) + tokens,
    });
  }

  let datedUnseen = 0;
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
        datedUnseen += change.delta_tokens;
      } else if (whole.delta_qwen_tokens !== 0) {
        add(change.cause, day, (whole.delta_tokens * change.delta_qwen_tokens) / whole.delta_qwen_tokens);
      }
    }
  }
  // A step from one model to another cannot show such growth, though the period's two ends can.
  const unseen = net.changes.find(({ category }) => category === 'unattributed');
  if (unseen && datedUnseen === 0) add(unseen.cause, dayOf(net.after.time), unseen.delta_tokens);
  const hasSwitched = net.before.profile.model !== net.after.profile.model;
  return [...entries.values()]
    .map((entry) => ({ ...entry, delta_tokens: Math.round(entry.delta_tokens) }))
    .filter((entry) => entry.delta_tokens !== 0 || (entry.kind === 'model' && hasSwitched))
    .sort((a, b) => a.first_day.localeCompare(b.first_day));
}
