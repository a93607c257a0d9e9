import { TOKEN_TYPES, type Tokens, type Usage } from '../../model/usage.js';
import type { TurnRow } from './turn-row.js';

// A turn's columns hold its tokens by type. The column `billing` holds whatever else its price depends on, such as
// fast mode, web searches or a second model, so that it can be priced without its source.

const INPUT_TYPES = TOKEN_TYPES.filter((type) => type !== 'output');

/** Whether the columns tell all of the passes: there is one, of the request as sent, with nothing but tokens. */
function isPlain({ start, charges }: Usage): boolean {
  const [charge] = charges;
  if (!charge || charges.length > 1) return false;
  const hasOnlyTokens =
    charge.model === undefined && charge.webSearches === 0 && !charge.isFree && !charge.isSum;
  return hasOnlyTokens && INPUT_TYPES.every((type) => start[type] === charge.tokens[type]);
}

/** Null if there is nothing to add to the columns. */
export function packedBilling(usage: Usage, requestedModel: string): string | null {
  const billing: Partial<Usage> = { ...usage };
  if (usage.model === requestedModel) billing.model = undefined;
  if (isPlain(usage)) {
    billing.start = undefined;
    billing.charges = undefined;
  } else {
    // The output at the start is never billed, and differs from source to source.
    billing.start = { ...usage.start, output: 0 };
  }
  const json = JSON.stringify(billing);
  return json === '{}' ? null : json;
}

export const billedTokensOf = (turn: TurnRow): Tokens => ({
  input: turn.input_tokens,
  output: turn.output_tokens,
  cache_read: turn.cache_read_tokens,
  cache_write_5m: turn.cache_write_5m_tokens,
  cache_write_1h: turn.cache_write_1h_tokens,
});

export function usageIn(turn: TurnRow & { billing: string | null }): Usage {
  const tokens = billedTokensOf(turn);
  const billing = JSON.parse(turn.billing ?? '{}') as Partial<Usage>;
  return { start: tokens, charges: [{ tokens, webSearches: 0 }], ...billing };
}
