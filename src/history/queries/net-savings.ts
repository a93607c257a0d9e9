// The one figure that every command gives for turning something off: the tokens that go, less what its setting adds.

import { count } from '../../base/numbers.js';
import { DENY_RULE_TOKENS } from '../../client/deny-rules.js';
import { MIN_SAVING_TOKENS, type Objection } from '../../model/advice.js';

export interface GrossSaving {
  tokens: number;
  /** Whether it takes a deny rule. */
  isDenied: boolean;
  /** Whether it is sure to be offered, if it saves enough. Only then can others rely on it to pay for the note. */
  isSure: boolean;
}

/**
 * Each deny rule pays for its own line. The note that the first one brings is paid once, a token at a time by whichever
 * saving is then the largest. So it takes a saving under the bar only when it takes all of them there.
 */
export function netSavings(savings: GrossSaving[], noteTokens: number): number[] {
  const accounts = savings.map((saving) => ({
    ...saving,
    tokens: saving.isDenied ? saving.tokens - DENY_RULE_TOKENS : saving.tokens,
  }));
  const payers = accounts.filter(({ isDenied, isSure }) => isDenied && isSure);
  for (let paid = 0; paid < noteTokens && payers.length > 0; paid++) {
    payers.reduce((largest, one) => (one.tokens > largest.tokens ? one : largest)).tokens--;
  }
  const isPaid = payers.some(({ tokens }) => tokens >= MIN_SAVING_TOKENS);
  return accounts.map(({ tokens, isDenied, isSure }) =>
    isDenied && !isSure && !isPaid ? tokens - noteTokens : tokens,
  );
}

/** What speaks against a net saving of this size, if anything does. */
export function objectionToSaving(tokens: number): Objection | undefined {
  if (tokens >= MIN_SAVING_TOKENS) return undefined;
  return tokens > 0
    ? { reason: 'small', why: `it saves under ${count(MIN_SAVING_TOKENS)} tokens` }
    : { reason: 'no_gain', why: 'its setting would add about as many tokens as it saves, or more' };
}
