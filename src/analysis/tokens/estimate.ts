import type { Tokenizer } from '../../model/boot.js';

/** Claude tokens under each tokenizer, unrounded. Which one applies may not be known until the usage is. */
export type Estimate = Record<Tokenizer, number>;

export const TOKENIZERS: readonly Tokenizer[] = ['claude-4.6', 'claude-4.7'];

export const byTokenizer = <T>(make: (tokenizer: Tokenizer) => T): Record<Tokenizer, T> => ({
  'claude-4.6': make('claude-4.6'),
  'claude-4.7': make('claude-4.7'),
});
