import { apportion, sum } from '../../base/sums.js';

// The estimates of a request's parts never add up exactly to the server's total. This shares out the gap,
// giving the most to the least certain estimates. A gap too large to be an error of estimation is left
// unexplained.

/** What an estimate rests on, which decides how far the server's total may move it. */
export type Basis = 'boot' | 'conversation' | 'overhead' | 'image' | 'guess';

export interface EstimatedPart {
  tokens: number;
  basis: Basis;
}

type ByBasis = Record<Basis, number>;

/** The usual error of each basis. A prompt can hold anything, so it is less sure than the boot's text. */
const BOOT_ERROR_RATIO = 0.005;
const CONVERSATION_ERROR_RATIO = 0.01;
const IMAGE_ERROR_TOKENS = 300;
const LEAST_GUESS_ERROR_TOKENS = 1000;

/** A prompt this long can explain a remainder, as an attachment can. */
const LONG_PROMPT_TOKENS = 10_000;
/** A remainder up to this share of the estimate is the estimator's own error. */
const SMALL_RATIO = 0.05;
/** The most that the boot is scaled while another row could explain the remainder. */
const EXPLAINED_RATIO = 0.01;

const byBasis = (make: (basis: Basis) => number): ByBasis => ({
  boot: make('boot'),
  conversation: make('conversation'),
  overhead: make('overhead'),
  image: make('image'),
  guess: make('guess'),
});
const totalOf = (sizes: ByBasis) => sum(Object.values(sizes));

/**
 * Whole tokens for each part, and the tokens that no part explains. Together they make the server's total.
 */
export function reconcile(parts: EstimatedPart[], total: number, overheadErrorRatio: number) {
  const sizes = byBasis((basis) => sum(parts.map((part) => (part.basis === basis ? part.tokens : 0))));
  const settled = settle(sizes, total - totalOf(sizes), overheadErrorRatio);
  const weights = parts.map(({ tokens, basis }) => tokens && (tokens * settled[basis]) / sizes[basis]);
  const unexplained = Math.max(0, Math.round(total - totalOf(settled)));
  return { shares: apportion(total - unexplained, weights), unexplained };
}

/** The tokens of each basis. Where they still exceed the total, the caller shrinks them all alike. */
function settle(sizes: ByBasis, gap: number, overheadErrorRatio: number): ByBasis {
  const uncertainty: ByBasis = {
    boot: BOOT_ERROR_RATIO * sizes.boot,
    conversation: CONVERSATION_ERROR_RATIO * sizes.conversation,
    overhead: overheadErrorRatio * sizes.overhead,
    image: sizes.image && IMAGE_ERROR_TOKENS,
    guess: sizes.guess && Math.max(sizes.guess, LEAST_GUESS_ERROR_TOKENS),
  };
  const shared = share(sizes, gap, uncertainty);

  const isLong = sizes.conversation >= Math.max(LONG_PROMPT_TOKENS, gap);
  const explainers = {
    ...uncertainty,
    boot: 0,
    overhead: 0,
    conversation: isLong ? uncertainty.conversation : 0,
  };
  if (totalOf(explainers) > 0) {
    const boot = sizes.boot + sizes.overhead;
    const isSmall = Math.abs(shared.boot + shared.overhead - boot) <= EXPLAINED_RATIO * boot;
    return isSmall ? shared : share(sizes, gap, explainers);
  }
  const isSmall = Math.abs(gap) <= Math.max(SMALL_RATIO * totalOf(sizes), 2 * uncertainty.overhead);
  return isSmall ? shared : sizes;
}

/** The likeliest split of a gap among independent errors: in proportion to their squares. */
function share(sizes: ByBasis, gap: number, uncertainty: ByBasis): ByBasis {
  const squares = byBasis((basis) => uncertainty[basis] ** 2);
  return byBasis((basis) => Math.max(0, sizes[basis] + (gap * squares[basis]) / totalOf(squares)));
}
