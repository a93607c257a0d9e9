import type * as Prices from '@pydantic/genai-prices';
import type { ModelInfo, ModelPrice } from '@pydantic/genai-prices';
import { LRUCache } from 'lru-cache';
import { libraryOnFirstUse } from '../../base/library.js';
import { once } from '../../base/once.js';
import type { PriceOverride } from '../../config/settings/prices.js';
import { modelLabel, plainModelName } from '../../model/model-name.js';
import { regionOfId } from '../../model/region.js';
import type { Premium, Tokens } from '../../model/usage.js';

/** Dollars a million tokens of each type, and dollars a thousand web searches. */
export type Rates = Tokens & { web_search: number };

export interface PriceList {
  /** The rates on a day for a prompt of this many tokens, which picks the tier. Null when unpriced. */
  rates(model: string, time: string, promptTokens: number, premiums?: Premium[]): Rates | null;
  /** Of the model that was asked for and the one that the reply names, the one whose price holds. */
  billedModel(requested: string, served: string | undefined): string;
  configuredWindow(model: string): number | undefined;
  listedWindow(model: string): number | undefined;
}

const library = libraryOnFirstUse('@pydantic/genai-prices') as () => typeof Prices;

const PROVIDER = { providerId: 'anthropic' };

const LIST_KEYS = {
  input: 'input_mtok',
  output: 'output_mtok',
  cache_read: 'cache_read_mtok',
  cache_write_5m: 'cache_write_mtok',
  cache_write_1h: 'cache_write_1h_mtok',
  web_search: 'web_searches_kcount',
} as const;

const FABLE = { web_search: 10, context_window: 1_000_000 };
const FABLE_5_2 = { ...FABLE, input: 8, output: 40, cache_read: 0.2 };

/** Models that the library lacks, at Anthropic's prices. Its own entry wins once it has one. */
const UNLISTED = new Map<string, PriceOverride>([
  ['claude-fable-5-2', FABLE_5_2],
  ['claude-mythos-5', { ...FABLE, input: 10, output: 50, cache_read: 1 }],
  ['claude-mythos-5-1', { ...FABLE, input: 10, output: 50, cache_read: 0.25 }],
  ['claude-mythos-5-2', FABLE_5_2],
]);

/** The first models with a fast mode, which cost six times their usual rates in it. */
const FIRST_FAST_MODELS = new Set(['claude-opus-4-6', 'claude-opus-4-7']);

/** Before the 4.5 models, a provider's regional endpoints cost what its global one does. */
const ONE_PRICE_EVERYWHERE = /^claude-(?:[a-z]+-(?:3(?:-\d)?|4|4-1)|v?\d)$/;

function atTier(price: ModelPrice[string], promptTokens: number): number | undefined {
  if (typeof price !== 'object') return price;
  return price.tiers.findLast(({ start }) => promptTokens > start)?.price ?? price.base;
}

/** A model needs an input and an output price. Cache rates that nobody gave are Anthropic's usual multiples. */
function complete(rate: (field: keyof Rates) => number | undefined, factor: number): Rates | null {
  const input = rate('input');
  const output = rate('output');
  if (input === undefined || output === undefined) return null;
  return {
    input: input * factor,
    output: output * factor,
    cache_read: (rate('cache_read') ?? input / 10) * factor,
    cache_write_5m: (rate('cache_write_5m') ?? input * 1.25) * factor,
    cache_write_1h: (rate('cache_write_1h') ?? input * 2) * factor,
    web_search: rate('web_search') ?? 0,
  };
}

/** All that is known of one spelling of a model. */
interface ModelPrices {
  plainName: string;
  /** From the price library. */
  listed?: ModelInfo;
  /** From `UNLISTED`, where the library lacks the model. */
  unlisted?: PriceOverride;
  /** From the user's settings. */
  override?: PriceOverride;
}

const hasOwnRates = ({ override }: ModelPrices) => override?.input !== undefined;

/** A rate that the user has set is what their endpoint charges, so no region adds to it. */
function factorOf(premium: Premium, prices: ModelPrices): number {
  switch (premium) {
    case 'fast':
      return FIRST_FAST_MODELS.has(prices.plainName) ? 6 : 2;
    case 'us':
      return 1.1;
    case 'regional':
      return hasOwnRates(prices) || ONE_PRICE_EVERYWHERE.test(prices.plainName) ? 1 : 1.1;
    case 'govcloud':
      return hasOwnRates(prices) ? 1 : 1.2;
  }
}

export function createPriceList(overrides: Record<string, PriceOverride>): PriceList {
  // The library matches by prefix, and would price claude-opus-4-10 as claude-opus-4-1. We match whole names.
  const models = once(
    () =>
      new Map(
        library()
          .findProvider(PROVIDER)
          ?.models.map((model) => [plainModelName(model.id), model]),
      ),
  );
  // Of two prices for one model the later wins, and a region's price should not stand in for the general one.
  const isGeneral = (model: string) => Number(regionOfId(model) === undefined);
  const regionalFirst = Object.entries(overrides).sort(([a], [b]) => isGeneral(a) - isGeneral(b));
  const overridesBy = (nameOf: (model: string) => string) =>
    new Map(regionalFirst.map(([name, fields]) => [nameOf(name), fields]));
  const exactOverrides = overridesBy(modelLabel);
  const plainOverrides = overridesBy(plainModelName);

  const pricesByModel = new LRUCache<string, ModelPrices>({
    max: 200,
    memoMethod(model) {
      const plainName = plainModelName(model);
      const listed = models().get(plainName);
      const override = exactOverrides.get(modelLabel(model)) ?? plainOverrides.get(plainName);
      return { plainName, listed, unlisted: listed ? undefined : UNLISTED.get(plainName), override };
    },
  });

  const inForce = new LRUCache<string, ModelPrice>({ max: 200 });
  function listPrice({ id }: ModelInfo, time: string): ModelPrice {
    const key = `${id} ${time.slice(0, 10)}`;
    const price =
      inForce.get(key) ??
      library().calcPrice({}, id, { ...PROVIDER, timestamp: new Date(time) })?.model_price;
    inForce.set(key, price);
    return price ?? {};
  }

  return {
    rates(model, time, promptTokens, premiums = []) {
      const prices = pricesByModel.memo(model);
      const { listed, unlisted, override } = prices;
      const price = listed ? listPrice(listed, time) : {};
      const factor = premiums.reduce((product, premium) => product * factorOf(premium, prices), 1);
      return complete(
        (field) => override?.[field] ?? unlisted?.[field] ?? atTier(price[LIST_KEYS[field]], promptTokens),
        factor,
      );
    },
    billedModel(requested, served = requested) {
      const asked = pricesByModel.memo(requested);
      const named = pricesByModel.memo(served);
      // The user's price for a gateway's alias holds, whichever model is behind it.
      const isPricedAlias = hasOwnRates(asked) && !asked.listed && !asked.unlisted && !hasOwnRates(named);
      return asked.plainName === named.plainName || isPricedAlias ? requested : served;
    },
    configuredWindow: (model) => pricesByModel.memo(model).override?.context_window,
    listedWindow(model) {
      const { listed, unlisted } = pricesByModel.memo(model);
      return (listed ?? unlisted)?.context_window;
    },
  };
}
