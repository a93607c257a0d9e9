// The offers that the user chooses from a plan, and what they save together.

import { InputError } from '../../base/errors.js';
import { plural } from '../../base/numbers.js';
import { withEntries } from '../../client/entries.js';
import { SWITCHES } from '../../client/levers.js';
import { harmOf } from './harm.js';
import type { Offer, Plan } from './plan.js';
import { savingOf, type TrialRows } from './rows.js';
import type { Trials } from './trials.js';

/** Offers that were booted together. */
export interface MeasuredChoice {
  offers: Offer[];
  settings: Record<string, unknown>;
  /** The boot with those settings. */
  rows: TrialRows;
  savedTokens: number;
}

/** The plan's changes, and the switches and estimates that `--with` names. */
export function offersChosenBy(names: string[], plan: Plan, onNotice: (message: string) => void): Offer[] {
  const optional = [...plan.switches, ...plan.estimates];
  const offered = optional.map(({ name }) => name);
  for (const name of names) {
    if (offered.includes(name)) continue;
    if (!Object.hasOwn(SWITCHES, name)) {
      throw new InputError(
        `--with ${name} is no switch or estimate; there are ${offered.join(', ') || 'none'}`,
      );
    }
    onNotice(`the switch ${name} saves nothing here, and is left out`);
  }
  return [...plan.changes, ...optional.filter(({ name }) => names.includes(name))];
}

/** Settings affect each other, so a choice other than the plan's own is booted too. One that does harm is refused. */
export async function measureChoice(offers: Offer[], plan: Plan, trials: Trials): Promise<MeasuredChoice> {
  const entries = offers.map(({ entry }) => entry);
  const rows = await trials.run(entries, `your ${plural(offers.length, 'change')} together`);
  const savedTokens = savingOf(trials.base.rows, rows);
  const lost = harmOf(trials.base.rows, rows, plan.whyProtected)?.lost;
  if (lost) throw new InputError(`together these changes take ${lost.name} out of the boot; choose others`);
  // An estimate is for something that a headless boot lacks, so no saving can be measured for it.
  if (savedTokens <= 0 && !offers.every((offer) => plan.estimates.includes(offer))) {
    throw new InputError('measured together, these changes save nothing; choose others');
  }
  return { offers, settings: withEntries({}, entries), rows, savedTokens };
}
