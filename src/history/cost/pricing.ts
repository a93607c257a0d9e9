import { sum } from '../../base/sums.js';
import type { Config } from '../../config/schema.js';
import { sizeOf, type Boot } from '../../model/boot.js';
import type { ByCategory } from '../../model/category.js';
import { hasShortWindow } from '../../model/models.js';
import type { BootObservation, RequestObservation } from '../../model/observation.js';
import { premiumsIn, regionOfId } from '../../model/region.js';
import { inputTotal, TOKEN_TYPES, type Premium, type Tokens } from '../../model/usage.js';
import { createPriceList, type Rates } from './price-list.js';

export interface RequestCost {
  totalUsd: number;
  /** The part of it that carried the boot context. */
  bootUsd: ByCategory;
  /** What the tokens of its cache miss paid, less what reading them would have cost. */
  missUsd?: number;
}

/** One request's price in dollars for the boot context: written to the cache, and read from it. */
export interface BootCost {
  cold: number;
  warm: number;
}

/** Turns tokens into dollars. A result of null means "not known", which is never the same as free. */
export interface Pricing {
  /** The window that the client works with. For some releases that depends on the `boot`'s route. */
  contextWindow(
    model: string,
    longContext?: boolean,
    boot?: Pick<Boot, 'client_version' | 'source'>,
  ): number | null;
  /** For `tokens` of the boot: by default all of its boot context, calibrated or else estimated. */
  bootCost(observation: Pick<BootObservation, 'boot' | 'cacheTtl'>, tokens?: number): BootCost | null;
  /** For one request with these tokens, at standard speed: what it would have cost had the cache gone otherwise. */
  tokensUsd(tokens: Tokens, at: { model: string; time: string }): number | null;
  /** Also null for a request with no usage, such as one that the API refused. */
  requestCost(
    observation: Pick<RequestObservation, 'time' | 'profile' | 'usage' | 'bootTokens' | 'miss'>,
  ): RequestCost | null;
}

const MILLION = 1_000_000;
const LONG_WINDOW_TOKENS = 1_000_000;
const SHORT_WINDOW_TOKENS = 200_000;

/** The order in which a prompt is billed from its first token: the API puts longer-lived cache entries first. */
const PREFIX_ORDER = ['cache_read', 'cache_write_1h', 'cache_write_5m', 'input'] as const;

/** What the first `prefixTokens` of a request's input cost. */
function prefixUsd(prefixTokens: number, tokens: Tokens, rates: Rates): number {
  let left = prefixTokens;
  let usd = 0;
  for (const type of PREFIX_ORDER) {
    const taken = Math.min(left, tokens[type]);
    usd += (taken * rates[type]) / MILLION;
    left -= taken;
  }
  return usd;
}

const usdOf = (types: readonly (keyof Tokens)[], tokens: Tokens, rates: Rates) =>
  sum(types.map((type) => tokens[type] * rates[type])) / MILLION;

/** What the missed tokens paid over the price of a read. They come straight after those that were read. */
function missUsdOf(missedTokens: number, tokens: Tokens, rates: Rates): number {
  const unread = { ...tokens, cache_read: 0 };
  const paidTokens = Math.min(missedTokens, inputTotal(unread));
  return Math.max(prefixUsd(paidTokens, unread, rates) - (paidTokens * rates.cache_read) / MILLION, 0);
}

/** Adds the premium that a model's label shows. For a boot, which has no usage, that is all that is known. */
const premiumsOf = (model: string, known?: Premium[]) => premiumsIn(regionOfId(model), known);

export function createPricing({ prices }: Pick<Config, 'prices'>): Pricing {
  const list = createPriceList(prices);
  return {
    contextWindow(model, longContext = false, boot) {
      const listed = list.listedWindow(model);
      const usual = listed && hasShortWindow(model, boot) ? SHORT_WINDOW_TOKENS : listed;
      return list.configuredWindow(model) ?? (longContext ? LONG_WINDOW_TOKENS : usual) ?? null;
    },

    bootCost({ boot, cacheTtl }, tokens = sizeOf(boot)) {
      const { model } = boot.profile;
      const rates = list.rates(
        model,
        boot.time,
        boot.claude_total ?? boot.estimated_total,
        premiumsOf(model),
      );
      if (!rates) return null;
      return {
        cold: (tokens * rates[`cache_write_${cacheTtl}`]) / MILLION,
        warm: (tokens * rates.cache_read) / MILLION,
      };
    },

    tokensUsd(tokens, { model, time }) {
      const rates = list.rates(model, time, inputTotal(tokens), premiumsOf(model));
      return rates && usdOf(TOKEN_TYPES, tokens, rates);
    },

    requestCost({ time, profile, usage, bootTokens, miss }) {
      if (!usage) return null;
      const premiums = premiumsOf(profile.model, usage.premiums);
      const ratesOf = (promptTokens: number, model = usage.model) =>
        list.rates(list.billedModel(profile.model, model), time, promptTokens, premiums);
      const startRates = ratesOf(inputTotal(usage.start));
      if (!startRates) return null;
      let totalUsd = 0;
      let inputUsd = 0;
      for (const { model, tokens, webSearches, isSum } of usage.charges.filter(({ isFree }) => !isFree)) {
        const rates = ratesOf(isSum ? 0 : inputTotal(tokens), model);
        if (!rates) return null;
        totalUsd += usdOf(TOKEN_TYPES, tokens, rates) + (webSearches * rates.web_search) / 1000;
        inputUsd += usdOf(PREFIX_ORDER, tokens, rates);
      }
      const prefixTokens = sum(Object.values(bootTokens));
      const usd = Math.min(prefixUsd(prefixTokens, usage.start, startRates), inputUsd);
      const shares = Object.entries(bootTokens).filter(([, tokens]) => tokens > 0);
      return {
        totalUsd,
        bootUsd: Object.fromEntries(shares.map(([name, tokens]) => [name, (usd * tokens) / prefixTokens])),
        ...(miss && { missUsd: Math.min(missUsdOf(miss.missedTokens, usage.start, startRates), inputUsd) }),
      };
    },
  };
}
