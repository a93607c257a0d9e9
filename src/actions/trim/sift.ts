// Finds, in few boots, the candidates that can go without harm. All are tried at once. Only a group that does harm
// is divided and tried again, until the cause stands alone.

import { plural } from '../../base/numbers.js';
import { CORE } from '../../model/boot.js';
import { bundledIn } from '../../model/diff/bundled.js';
import { extensionKey, extensionsOf, extensionTitle, type Extension } from '../../model/extension.js';
import type { Reject, TrimCandidate } from './candidates.js';
import { harmOf, type Harm } from './harm.js';
import { isPlainWord } from '../../client/needs/mentions.js';
import type { WhyProtected } from '../../client/needs/protection.js';
import { gains, rowsOfExtension, savingOf, tokensIn, type TrialRows } from './rows.js';
import type { Trial, Trials } from './trials.js';

export interface SiftInput {
  trials: Trials;
  whyProtected: WhyProtected;
  reject: Reject;
  /** The boots to leave for other experiments. */
  spareBoots: number;
}

export interface Sifted {
  /** The candidates that take something out of the boot. */
  effective: TrimCandidate[];
  /** The boot without them. */
  rows: TrialRows;
}

export async function sift(candidates: TrimCandidate[], input: SiftInput): Promise<Sifted> {
  const { trials, whyProtected, reject, spareBoots } = input;
  const base = trials.base.rows;
  // One more boot is held back, to measure the final set.
  const bootsLeft = () => trials.bootsLeft() - spareBoots - 1;
  const giveUp = (group: TrimCandidate[]) => {
    for (const { extension } of group) {
      reject(extension, 'not_measured', 'no boots were left; apply the rest, and trim again');
    }
  };

  // The largest go first, so that running out of boots costs the least.
  let waiting = largestFirst(candidates, base);
  // At least one of the suspects does harm, and `harmedText` is the text of the rows that it harmed.
  let suspects: TrimCandidate[] = [];
  let harmedText = '';
  // Candidates with no effect stay in later trials too. The last suspect's trial is then the same as the trial
  // that showed the harm, and needs no new boot.
  const harmless: TrimCandidate[] = [];
  const effective: TrimCandidate[] = [];
  let rows = base;

  while (bootsLeft() > 0 && waiting.length + suspects.length > 0) {
    // One boot cannot settle several suspects, so it is better spent on those that wait.
    if (bootsLeft() === 1 && suspects.length > 1 && waiting.length > 0) {
      giveUp(suspects);
      suspects = [];
    }

    let group: TrimCandidate[];
    if (suspects.length > 1) {
      const likeliest = likeliestCauses(suspects, harmedText, trials.base);
      group = suspects.filter((one) => !likeliest.includes(one));
      suspects = likeliest;
    } else if (suspects.length === 1) {
      group = suspects;
      suspects = [];
    } else {
      group = waiting;
      waiting = [];
    }

    const entries = [...harmless, ...group].map(({ entry }) => entry);
    const trial = await trials.run(entries, `trying ${plural(group.length, 'change')}`);
    const harm = harmOf(rows, trial, whyProtected);
    const saving = savingOf(rows, trial);
    const alone = group.length === 1 ? group[0] : undefined;

    // A single change may make another row grow, as long as the boot shrinks and nothing protected goes.
    if (!harm || (alone && !harm.lost && saving > 0)) {
      const gone = gains(trial, base);
      for (const candidate of group) {
        if (rowsOfExtension(gone, candidate.extension).length > 0) effective.push(candidate);
        else waiting.push(...candidate.alternatives());
      }
      harmless.push(...group);
      rows = trial;
      continue;
    }

    // The cause is in this group, so the other suspects are cleared for now.
    waiting.push(...suspects);
    suspects = alone ? [] : group;
    harmedText = textHarmedBy(harm, rows, trial);
    if (alone && harm.lost) {
      reject(alone.extension, 'harms', `it takes the ${extensionTitle(harm.lost)} with it`);
    } else if (alone) {
      const why = `the boot grows by ${plural(-saving, 'token')}, in ${harm.grown[0]?.name ?? ''}`;
      reject(alone.extension, 'backfires', why);
    }
  }
  giveUp([...suspects, ...waiting]);
  return { effective, rows };
}

function largestFirst(candidates: TrimCandidate[], base: TrialRows): TrimCandidate[] {
  const rows = [...base.values()];
  return candidates
    .map((candidate) => ({ candidate, tokens: tokensIn(rowsOfExtension(rows, candidate.extension)) }))
    .sort((a, b) => b.tokens - a.tokens)
    .map(({ candidate }) => candidate);
}

/** The text of the rows that went or grew, from before and after. It often names the cause. */
function textHarmedBy(harm: Harm, before: TrialRows, after: TrialRows): string {
  const harmed = harm.lost ? rowsOfExtension([...before.values()], harm.lost) : harm.grown;
  return [...before.values(), ...after.values()]
    .filter(({ name }) => harmed.some((row) => row.name === name))
    .map(({ text }) => text)
    .join('\n');
}

/**
 * At most half of a group that did harm: those most likely to have done it. First comes what the harmed text
 * clearly names, then the client's own tools and skills, which refer to each other, then any name in that text.
 */
function likeliestCauses(group: TrimCandidate[], harmedText: string, { boot }: Trial): TrimCandidate[] {
  const bundled = bundledIn(boot.components, boot.client_version).flatMap(extensionsOf).map(extensionKey);
  const isNamed = ({ name }: Extension) => harmedText.includes(name);
  const isClearlyNamed = (one: Extension) => isNamed(one) && !isPlainWord(one.name);
  const isBuiltIn = (one: Extension) =>
    one.plugin === CORE && (one.kind === 'tool' || bundled.includes(extensionKey(one)));

  for (const isLikely of [isClearlyNamed, isBuiltIn, isNamed]) {
    const likely = group.filter(({ extension }) => isLikely(extension));
    if (likely.length > 0 && likely.length <= group.length / 2) return likely;
  }
  return group.slice(Math.ceil(group.length / 2));
}
