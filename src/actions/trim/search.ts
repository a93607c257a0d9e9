import { count, plural } from '../../base/numbers.js';
import { apportion, sum } from '../../base/sums.js';
import { CORE } from '../../model/boot.js';
import { bundledIn } from '../../model/diff/bundled.js';
import {
  extensionKey,
  extensionsOf,
  extensionTitle,
  isPartOf,
  type Extension,
} from '../../model/extension.js';
import type { Candidate, Reject } from './candidates.js';
import type { Care } from './care.js';
import { totalOf, type Row, type Rows, type Trial, type Trials } from './trials.js';

/** A heading or a sentence that the client rewords is no backfire. */
const TOLERATED_GROWTH_TOKENS = 25;
/** Hiding skills must save this share of their size. Less means that other descriptions took their room. */
const WORTHWHILE_SHARE = 0.1;

/** The rows that gained tokens from `before` to `after`, each with its gain. */
export const gains = (before: Rows, after: Rows): Row[] =>
  [...after]
    .map(([id, row]) => ({ ...row, tokens: row.tokens - (before.get(id)?.tokens ?? 0) }))
    .filter(({ tokens }) => tokens > 0);

/** A hook's output moves by itself, so it counts neither for a change nor against it. */
export const savingOf = (before: Rows, after: Rows): number => {
  const size = (rows: Rows) => totalOf([...rows.values()].filter(({ category }) => category !== 'hook'));
  return size(before) - size(after);
};

const partsOf = (rows: Row[], extension: Extension) =>
  rows.filter((row) => isPartOf(row, extensionKey(extension)));
const isSkill = ({ category }: Row) => category === 'skill';

/** What a trial did besides taking out what it should. */
export interface Harm {
  /** Something that had to stay, and went. */
  lost?: Extension;
  /** The rows that grew, largest gain first. */
  grown: Row[];
}

export function harmOf(before: Rows, after: Rows, care: Care): Harm | undefined {
  const [had = [], has = []] = [before, after].map((rows) => [...rows.values()].flatMap(extensionsOf));
  const left = new Set(has.map(extensionKey));
  const lost = had.findLast((one) => !left.has(extensionKey(one)) && care(one));
  // A skill that grows has got back the description that the listing's budget had dropped.
  const grown = gains(before, after).filter((row) => !isSkill(row) && row.category !== 'hook');
  if (!lost && totalOf(grown) <= TOLERATED_GROWTH_TOKENS) return undefined;
  return { lost, grown: grown.sort((a, b) => b.tokens - a.tokens) };
}

/**
 * Parts a group that did harm: those to try next, and those more likely to have done it. First suspect is what
 * the harmed text names, then the client's own tools and skills, which know of each other.
 */
function divide(group: Candidate[], harmedText: string, { boot }: Trial): [Candidate[], Candidate[]] {
  const bundled = bundledIn(boot.components, boot.client_version).flatMap(extensionsOf).map(extensionKey);
  const isNamed = ({ name }: Extension) => harmedText.includes(name);
  const suspicions = [
    (one: Extension) => isNamed(one) && !/^[A-Za-z][a-z]*$/.test(one.name),
    (one: Extension) => one.plugin === CORE && (one.kind === 'tool' || bundled.includes(extensionKey(one))),
    isNamed,
  ];
  const suspects =
    suspicions
      .map((isSuspect) => group.filter(({ extension }) => isSuspect(extension)))
      .find(({ length }) => length > 0 && length <= group.length / 2) ??
    group.slice(Math.ceil(group.length / 2));
  return [group.filter((one) => !suspects.includes(one)), suspects];
}

export interface Search {
  trials: Trials;
  care: Care;
  reject: Reject;
  /** The boots to leave for other experiments. */
  spareBoots: number;
}

const entriesOf = (candidates: Candidate[]) => candidates.map(({ entry }) => entry);

/** Tries all candidates at once. Only a group that does harm is divided, until the cause stands alone. */
async function sift(candidates: Candidate[], { trials, care, reject, spareBoots }: Search) {
  const base = trials.base.rows;
  const sizeOf = ({ extension }: Candidate) => totalOf(partsOf([...base.values()], extension));
  // The largest go first, so that running out of boots costs the least.
  let waiting = candidates
    .map((one) => ({ one, size: sizeOf(one) }))
    .sort((a, b) => b.size - a.size)
    .map(({ one }) => one);
  let [kept, suspects] = [[] as Candidate[], [] as Candidate[]];
  let [rows, harmedText] = [base, ''];

  const giveUp = (group: Candidate[]) => {
    for (const { extension } of group)
      reject(extension, 'not_measured', 'no boots were left; apply the rest, and trim again');
  };
  // Entries with no effect stay in later trials. A suspect that is found by elimination then needs no boot.
  const harmless: Candidate[] = [];

  // One boot is for the final set.
  for (let left; (left = trials.bootsLeft() - spareBoots - 1) > 0 && waiting.length + suspects.length > 0;) {
    if (left === 1 && suspects.length > 1 && waiting.length > 0) giveUp(suspects.splice(0));
    let group = suspects;
    if (suspects.length > 1) [group, suspects] = divide(suspects, harmedText, trials.base);
    else if (suspects.length === 1) suspects = [];
    else [group, waiting] = [waiting, []];

    const trial = await trials.run(
      entriesOf([...harmless, ...group]),
      `trying ${plural(group.length, 'change')}`,
    );
    const harm = harmOf(rows, trial, care);
    const saving = savingOf(rows, trial);
    const alone = group.length === 1 ? group[0] : undefined;
    if (!harm || (alone && !harm.lost && saving > 0)) {
      const gone = gains(trial, base);
      const effective = group.filter(({ extension }) => partsOf(gone, extension).length > 0);
      waiting.push(...group.filter((one) => !effective.includes(one)).flatMap((one) => one.next()));
      harmless.push(...group);
      [kept, rows] = [[...kept, ...effective], trial];
      continue;
    }
    waiting.push(...suspects);
    suspects = alone ? [] : group;
    const harmed = harm.lost ? partsOf([...rows.values()], harm.lost) : harm.grown;
    harmedText = [...rows.values(), ...trial.values()]
      .filter(({ name }) => harmed.some((row) => row.name === name))
      .map(({ text }) => text)
      .join('\n');
    if (alone && harm.lost)
      reject(alone.extension, 'harms', `it takes the ${extensionTitle(harm.lost)} with it`);
    else if (alone) {
      reject(
        alone.extension,
        'backfires',
        `the boot grows by ${plural(-saving, 'token')}, in ${harm.grown[0]?.name ?? ''}`,
      );
    }
  }
  giveUp([...suspects, ...waiting]);
  return { kept, rows };
}

/** The tokens that left the skill listing, and the share of them that other descriptions did not take. */
function listingSaving(base: Rows, after: Rows) {
  const freed = totalOf(gains(after, base).filter(isSkill));
  const saved = freed - totalOf(gains(base, after).filter(isSkill));
  return { freed, saved, share: freed > 0 ? Math.max(0, saved / freed) : 1 };
}

/** The candidates that shrink the boot, and the boot with just those applied. */
export async function findSavings(
  candidates: Candidate[],
  search: Search,
): Promise<{ kept: Candidate[]; rows: Rows }> {
  const { trials, care, reject } = search;
  const base = trials.base.rows;
  const sifted = await sift(candidates, search);
  const { freed, saved, share } = listingSaving(base, sifted.rows);
  const gone = gains(sifted.rows, base);
  const kept = sifted.kept.filter(({ extension }) => {
    if (share >= WORTHWHILE_SHARE || !partsOf(gone, extension).every(isSkill)) return true;
    const figures = `hiding ${count(freed)} tokens saved ${count(Math.max(0, saved))}`;
    reject(
      extension,
      'listing_full',
      `the skill listing is full, and other descriptions take its room: ${figures}`,
    );
    return false;
  });

  const rows = await trials.run(entriesOf(kept), `the final ${plural(kept.length, 'change')} together`);
  if (savingOf(base, rows) > 0 && !harmOf(base, rows, care)?.lost) return { kept, rows };
  for (const { extension } of kept)
    reject(extension, 'no_effect', 'the changes saved nothing when measured together');
  return { kept: [], rows: base };
}

/** Shares a measured saving among extensions by what each took out, so that the lines add up to the total. */
export function sharesOf(extensions: Extension[], base: Rows, after: Rows): number[] {
  const gone = gains(after, base);
  const { share } = listingSaving(base, after);
  const weights = extensions.map((extension) =>
    sum(partsOf(gone, extension).map((row) => row.tokens * (isSkill(row) ? share : 1))),
  );
  const saving = savingOf(base, after);
  const shares = apportion(saving, weights);
  if (!shares.includes(0) || saving < shares.length) return shares;
  // A skill that was listed by name alone would be rounded to nothing.
  return apportion(saving - shares.length, weights).map((tokens) => tokens + 1);
}
