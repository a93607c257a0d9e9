import { isObject } from '../../base/json.js';
import { expected, type Setting } from '../setting.js';

const FIELDS = [
  'input',
  'output',
  'cache_read',
  'cache_write_5m',
  'cache_write_1h',
  'web_search',
  'context_window',
] as const;

/** Dollars a million tokens, dollars a thousand searches, and a window in tokens. */
export type PriceOverride = Partial<Record<(typeof FIELDS)[number], number>>;

const SHAPE = 'a table of models, such as {"my-model": {"input": 3, "output": 15}}';

function fromJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return expected(SHAPE);
  }
}

function overrideOf(model: string, fields: unknown): PriceOverride {
  if (!isObject(fields)) return expected(SHAPE);
  for (const [field, value] of Object.entries(fields)) {
    if (!FIELDS.some((known) => known === field)) {
      expected(`made of ${FIELDS.join(', ')}; "${model}" has "${field}"`);
    }
    if (field === 'context_window' && !(Number.isSafeInteger(value) && Number(value) > 0)) {
      expected(`a whole number above 0 for context_window of "${model}"`);
    }
    if (!(Number.isFinite(value) && Number(value) >= 0)) {
      expected(`a number, 0 or more, for ${field} of "${model}"`);
    }
  }
  return fields;
}

const prices: Setting<Record<string, PriceOverride>> = {
  doc: 'prices and context windows by model, over the bundled list',
  default: {},
  placeholder: 'json',
  parse(value) {
    const table = typeof value === 'string' ? fromJson(value) : value;
    if (!isObject(table)) return expected(SHAPE);
    return Object.fromEntries(
      Object.entries(table).map(([model, fields]) => [model, overrideOf(model, fields)]),
    );
  },
};

export const PRICE_SETTINGS = { prices };
