// The offers that the user chooses from a plan, and what they save together.

import { InputError } from '../../base/errors.js';
import { plural } from '../../base/numbers.js';
import { tokensAddedWith } from '../../client/deny-rules.js';
import { withEntries } from '../../client/entries.js';
import { SWITCHES } from '../../client/levers.js';
import { harmOf, withoutDoubts } from './harm.js';
import type { Offer, Plan } from './plan.js';
import { savingOf, type TrialRows } from './rows.js';
import type { Trials } from './trials.js';

/** Offers that were booted together. */
export interface MeasuredChoice {
  offers: Offer[];
  settings: Record<string, unknown>;
  /** The boot with those settings. */
  rows: TrialRows;
  /** What the settings add to an interactive boot, which no trial shows. */
  addedTokens: number;
  /** What the trial saved, less `addedTokens`. */
  savedTokens: number;
}

/** The plan's changes, and whatever else `--with` names. */
export function offersChosenBy(names: string[], plan: Plan, onNotice: (message: string) => void): Offer[] {
  const optional = [...plan.doubtful, ...plan.switches, ...plan.estimates];
  const offered = optional.map(({ name }) => name);
  for (const name of names) {
    if (offered.includes(name) || plan.changes.some((change) => change.name === name)) continue;
    const rejection = plan.rejected.find((one) => one.name === name);
    if (rejection) throw new InputError(`--with ${name} cannot be chosen: ${rejection.why}`);
    if (!Object.hasOwn(SWITCHES, name)) {
      throw new InputError(
        `--with ${name} is nothing that trim offers here; "bootgauge trim --all" lists that`,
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
  // An estimate is outside the total, and so is what its entry adds.
  const measured = offers.filter((offer) => !plan.estimates.includes(offer));
  const addedTokens = tokensAddedWith(
    measured.map(({ entry }) => entry),
    plan.denyNoteTokens,
  );
  const savedTokens = savingOf(trials.base.rows, rows) - addedTokens;
  const hasDoubt = offers.some(({ doubt }) => doubt !== null);
  const lost = harmOf(
    trials.base.rows,
    rows,
    hasDoubt ? withoutDoubts(plan.whyProtected) : plan.whyProtected,
  )?.lost;
  if (lost) throw new InputError(`together these changes take ${lost.name} out of the boot; choose others`);
  if (savedTokens <= 0 && measured.length > 0) {
    throw new InputError('measured together, these changes save nothing; choose others');
  }
  return { offers, settings: withEntries({}, entries), rows, addedTokens, savedTokens };
}
