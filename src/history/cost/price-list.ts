import { calcPrice, findProvider, type ModelInfo, type ModelPrice } from '@pydantic/genai-prices';
import { LRUCache } from 'lru-cache';
import type { PriceOverride } from '../../config/settings/prices.js';
import { plainModelName } from '../../model/model-name.js';
import type { Tokens } from '../../model/usage.js';

/** Dollars a million tokens of each type, and dollars a thousand web searches. */
export type Rates = Tokens & { web_search: number };

export interface PriceList {
  /** The rates on a day for a prompt of this many tokens, which picks the tier. Null when unpriced. */
  rates(model: string, time: string, promptTokens: number): Rates | null;
  configuredWindow(model: string): number | undefined;
  listedWindow(model: string): number | undefined;
}

const PROVIDER = { providerId: 'anthropic' };

const LIST_KEYS = {
  input: 'input_mtok',
  output: 'output_mtok',
  cache_read: 'cache_read_mtok',
  cache_write_5m: 'cache_write_mtok',
  cache_write_1h: 'cache_write_1h_mtok',
  web_search: 'web_searches_kcount',
} as const;

function atTier(price: ModelPrice[string], promptTokens: number): number | undefined {
  if (typeof price !== 'object') return price;
  return price.tiers.findLast(({ start }) => promptTokens > start)?.price ?? price.base;
}

/** A model needs an input and an output price. Cache rates that nobody gave are Anthropic's usual multiples. */
function complete(rate: (field: keyof Rates) => number | undefined): Rates | null {
  const [input, output] = [rate('input'), rate('output')];
  if (input === undefined || output === undefined) return null;
  return {
    input,
    output,
    cache_read: rate('cache_read') ?? input / 10,
    cache_write_5m: rate('cache_write_5m') ?? input * 1.25,
    cache_write_1h: rate('cache_write_1h') ?? input * 2,
    web_search: rate('web_search') ?? 0,
  };
}

export function createPriceList(overrides: Record<string, PriceOverride>): PriceList {
  // The library matches by prefix, and would price claude-opus-4-10 as claude-opus-4-1. We match whole names.
  const models = new Map(findProvider(PROVIDER)?.models.map((model) => [plainModelName(model.id), model]));
  const exactOverrides = new Map(Object.entries(overrides));
  const plainOverrides = new Map([...exactOverrides].map(([name, fields]) => [plainModelName(name), fields]));
  const overrideOf = (model: string) =>
    exactOverrides.get(model) ?? plainOverrides.get(plainModelName(model));

  const inForce = new LRUCache<string, ModelPrice>({ max: 200 });
  function listPrice({ id }: ModelInfo, time: string): ModelPrice {
    const key = `${id} ${time.slice(0, 10)}`;
    const price =
      inForce.get(key) ?? calcPrice({}, id, { ...PROVIDER, timestamp: new Date(time) })?.model_price;
    inForce.set(key, price);
    return price ?? {};
  }

  return {
    rates(model, time, promptTokens) {
      const listed = models.get(plainModelName(model));
      const price = listed ? listPrice(listed, time) : {};
      const override = overrideOf(model);
      return complete((field) => override?.[field] ?? atTier(price[LIST_KEYS[field]], promptTokens));
    },
    configuredWindow: (model) => overrideOf(model)?.context_window,
    listedWindow: (model) => models.get(plainModelName(model))?.context_window,
  };
}
