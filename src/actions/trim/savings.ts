// Measures which candidates are worth offering, and what each of them saves.

import { count, plural } from '../../base/numbers.js';
import { apportion, sum } from '../../base/sums.js';
import { isDenyRule } from '../../client/deny-rules.js';
import { netSavings, objectionToSaving } from '../../history/queries/net-savings.js';
import { isOfferedOnRequest } from '../../model/advice.js';
import type { Extension } from '../../model/extension.js';
import type { CandidateFacts, Reject, TrimCandidate } from './candidates.js';
import { harmOf } from './harm.js';
import { gains, isSkillRow, rowsOfExtension, savingOf, tokensIn, type TrialRows } from './rows.js';
import { sift, type Sifted, type SiftInput } from './sift.js';

/** Hiding skills must save this share of their size. Less means that other descriptions took their room. */
const WORTHWHILE_SHARE = 0.1;

export interface MeasuredCandidate extends TrimCandidate {
  /** Its share of the measured saving, less what its entry adds to an interactive boot. */
  tokens: number;
}

export interface SavingsInput extends SiftInput, Pick<CandidateFacts, 'isRequested'> {
  /** What the first deny rule among the candidates adds to a boot, besides its own line. */
  denyNoteTokens: number;
}

/** The candidates that shrink the boot enough, and the boot with just those applied. */
export async function findSavings(
  candidates: TrimCandidate[],
  input: SavingsInput,
): Promise<{ measured: MeasuredCandidate[]; rows: TrialRows }> {
  const { trials, whyProtected, reject, spareBoots } = input;
  const base = trials.base.rows;
  const sifted = await sift(candidates, input);
  let left = worthwhile(withSavings(withoutFutileSkills(sifted, base, reject), sifted.rows, input), input);

  // To drop a candidate changes the shares of the others, so this goes on until none is dropped.
  for (;;) {
    const entries = left.map(({ entry }) => entry);
    const rows = await trials.run(entries, `the final ${plural(left.length, 'change')} together`);
    if (savingOf(base, rows) <= 0 || harmOf(base, rows, whyProtected)?.lost) break;
    const measured = withSavings(left, rows, input);
    left = trials.bootsLeft() > spareBoots ? worthwhile(measured, input) : measured;
    if (left.length === measured.length) return { measured, rows };
  }
  for (const { extension } of left) {
    reject(extension, 'no_effect', 'the changes saved nothing when measured together');
  }
  return { measured: [], rows: base };
}

function withSavings(
  candidates: TrimCandidate[],
  after: TrialRows,
  input: SavingsInput,
): MeasuredCandidate[] {
  const extensions = candidates.map(({ extension }) => extension);
  const shares = savingOfEach(extensions, input.trials.base.rows, after);
  const savings = netSavings(
    candidates.map(({ entry }, at) => ({
      tokens: shares[at] ?? 0,
      isDenied: isDenyRule(entry),
      isSure: true,
    })),
    input.denyNoteTokens,
  );
  return candidates.map((candidate, at) => ({ ...candidate, tokens: savings[at] ?? 0 }));
}

/** A measured saving can be less than the size that the judge went by, so it is held to the same bar. */
function worthwhile(
  measured: MeasuredCandidate[],
  { isRequested, reject }: SavingsInput,
): MeasuredCandidate[] {
  return measured.filter(({ extension, tokens }) => {
    const objection = objectionToSaving(tokens);
    if (!objection || (isOfferedOnRequest(objection) && isRequested(extension))) return true;
    reject(extension, objection.reason, objection.why);
    return false;
  });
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
function savingOfEach(extensions: Extension[], base: TrialRows, after: TrialRows): number[] {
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
