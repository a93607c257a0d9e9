export const TOKEN_TYPES = ['input', 'output', 'cache_read', 'cache_write_5m', 'cache_write_1h'] as const;

/** Tokens by the rate that they are billed at. */
export type Tokens = Record<(typeof TOKEN_TYPES)[number], number>;

/** One pass of a model that is billed. */
export interface Charge {
  /** Set where the pass has a model of its own, as an advisor and a fallback do. */
  model?: string;
  tokens: Tokens;
  webSearches: number;
  /** A refusal before any output: its tokens count, and cost nothing. */
  isFree?: true;
  /** The sum of several requests, so its size says nothing of the length of a prompt. */
  isSum?: true;
}

/** Where a cloud provider charges more than at its global endpoint: in one geography, or in AWS GovCloud. */
export type Region = 'regional' | 'govcloud';

/** What raises the price of every token: fast mode, inference in the US only, a provider's region. */
export type Premium = 'fast' | 'us' | Region;

/** What the server reported for one request, so far. */
export interface Usage {
  /** The request as sent, before any server tool or compaction; all 0 if unknown. Boots calibrate on this. */
  start: Tokens;
  /** The final top-level usage, then each iteration that it leaves out. */
  charges: Charge[];
  /** The model that the reply names, which need not be the one that was asked for. */
  model?: string;
  premiums?: Premium[];
}

export const inputTotal = (tokens: Tokens): number =>
  tokens.input + tokens.cache_read + tokens.cache_write_5m + tokens.cache_write_1h;
