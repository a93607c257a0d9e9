import type { RecountReason } from './comparable.js';

/** How one size became another. `before_tokens`, `delta_tokens` and `recount_tokens` add up to `after_tokens`. */
export interface SizeAccount {
  before_tokens: number;
  after_tokens: number;
  /** Growth: what the causes add up to. */
  delta_tokens: number;
  /** The rest of the gap: the same text counted another way, or what one boot could not show. */
  recount_tokens: number;
  /** Empty where only calibration can account for it. */
  recount_reasons: RecountReason[];
}

/** Calibration alone seldom moves a boot's size by this share. */
const LARGE_RATIO = 0.02;

/** Whether the growth and the two sizes went different ways. */
export const disagreesWithSizes = ({ before_tokens, after_tokens, delta_tokens }: SizeAccount): boolean =>
  delta_tokens !== 0 && Math.sign(delta_tokens) !== Math.sign(after_tokens - before_tokens);

/** Whether some of the recount may be growth that a transcript does not show. */
export const mayHideGrowth = ({ recount_reasons }: SizeAccount): boolean =>
  recount_reasons.includes('not_recorded');

/** Whether the growth alone would mislead: the recount is large, or the two sizes went the other way. */
export const hasLargeRecount = (account: SizeAccount): boolean =>
  Math.abs(account.recount_tokens) > LARGE_RATIO * account.before_tokens || disagreesWithSizes(account);
