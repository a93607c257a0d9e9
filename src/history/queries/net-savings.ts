// The one figure that every command gives for turning something off: the tokens that go, less what its setting adds.

import { count } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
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
 * Each deny rule pays for its own line. The note that the first one brings is paid once, from what the largest savings
 * have above the bar. If they cannot pay it together, each is counted as if it were the only rule.
 */
export function netSavings(savings: GrossSaving[], noteTokens: number): number[] {
  const accounts = savings.map(({ tokens, isDenied, isSure }) => {
    const net = isDenied ? tokens - DENY_RULE_TOKENS : tokens;
    return { net, isDenied, spare: isDenied && isSure ? Math.max(0, net - MIN_SAVING_TOKENS) : 0 };
  });
  if (sum(accounts.map(({ spare }) => spare)) < noteTokens) {
    return accounts.map(({ net, isDenied }) => (isDenied ? net - noteTokens : net));
  }
  let unpaid = noteTokens;
  for (const account of accounts.toSorted((a, b) => b.spare - a.spare)) {
    const paid = Math.min(unpaid, account.spare);
    account.net -= paid;
    unpaid -= paid;
  }
  return accounts.map(({ net }) => net);
}

/** What speaks against a net saving of this size, if anything does. */
export function objectionToSaving(tokens: number): Objection | undefined {
  if (tokens >= MIN_SAVING_TOKENS) return undefined;
  return tokens > 0
    ? { reason: 'small', why: `it saves under ${count(MIN_SAVING_TOKENS)} tokens` }
    : { reason: 'no_gain', why: 'its setting would add about as many tokens as it saves, or more' };
}
