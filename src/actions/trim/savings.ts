// Measures which candidates are worth offering, and what each of them saves.

import { count, plural } from '../../base/numbers.js';
import { apportion, sum } from '../../base/sums.js';
import type { Extension } from '../../model/extension.js';
import type { Reject, TrimCandidate } from './candidates.js';
import { harmOf } from './harm.js';
import { gains, isSkillRow, rowsOfExtension, savingOf, tokensIn, type TrialRows } from './rows.js';
import { sift, type Sifted, type SiftInput } from './sift.js';

/** Hiding skills must save this share of their size. Less means that other descriptions took their room. */
const WORTHWHILE_SHARE = 0.1;

/** The candidates that shrink the boot, and the boot with just those applied. */
export async function findSavings(candidates: TrimCandidate[], input: SiftInput): Promise<Sifted> {
  const { trials, whyProtected, reject } = input;
  const base = trials.base.rows;
  const effective = withoutFutileSkills(await sift(candidates, input), base, reject);
  const entries = effective.map(({ entry }) => entry);
  const rows = await trials.run(entries, `the final ${plural(effective.length, 'change')} together`);
  if (savingOf(base, rows) > 0 && !harmOf(base, rows, whyProtected)?.lost) return { effective, rows };

  for (const { extension } of effective) {
    reject(extension, 'no_effect', 'the changes saved nothing when measured together');
  }
  return { effective: [], rows: base };
}

/** A skill listing that is over its budget gives any freed room to other skills, so hiding some saves little. */
function withoutFutileSkills({ effective, rows }: Sifted, base: TrialRows, reject: Reject): TrimCandidate[] {
  const { freed, saved, share } = listingSaving(base, rows);
  if (share >= WORTHWHILE_SHARE) return effective;

  const gone = gains(rows, base);
  const futile = effective.filter(({ extension }) => rowsOfExtension(gone, extension).every(isSkillRow));
  const why =
    'the skill listing is full, and other descriptions take its room: ' +
    `hiding ${count(freed)} tokens saved ${count(Math.max(0, saved))}`;
  for (const { extension } of futile) reject(extension, 'listing_full', why);
  return effective.filter((candidate) => !futile.includes(candidate));
}

/** The tokens that left the skill listing, and how many of them, and what share, other descriptions did not take. */
function listingSaving(base: TrialRows, after: TrialRows) {
  const freed = tokensIn(gains(after, base).filter(isSkillRow));
  const saved = freed - tokensIn(gains(base, after).filter(isSkillRow));
  return { freed, saved, share: freed > 0 ? Math.max(0, saved / freed) : 1 };
}

/** Divides a measured saving among extensions by what each took out, so that their figures add up to the total. */
export function savingOfEach(extensions: Extension[], base: TrialRows, after: TrialRows): number[] {
  const gone = gains(after, base);
  const { share } = listingSaving(base, after);
  const weights = extensions.map((extension) =>
    sum(rowsOfExtension(gone, extension).map((row) => row.tokens * (isSkillRow(row) ? share : 1))),
  );
  const saving = savingOf(base, after);
  const savings = apportion(saving, weights);
  if (!savings.includes(0) || saving < savings.length) return savings;
  // A skill that was listed by name alone would be rounded to nothing, so each gets one token first.
  return apportion(saving - savings.length, weights).map((tokens) => tokens + 1);
}
