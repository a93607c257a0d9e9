import { plainModelName } from '../../model/model-name.js';
import { USE_KINDS, type ModelUse, type RunningTotal } from '../../model/running-total.js';

// Sums and differences of use, kept apart by model and by kind of token.

/** By plain model name, since the client, the request and the reply each spell a model in their own way. */
export type UseByModel = Map<string, ModelUse>;

export const NO_USE: ModelUse = {
  input: 0,
  output: 0,
  cache_read: 0,
  cache_write_5m: 0,
  cache_write_1h: 0,
  searches: 0,
};

type Operation = (a: number, b: number) => number;

function combined(a: ModelUse, b: ModelUse, operation: Operation): ModelUse {
  const use = { ...NO_USE };
  for (const kind of USE_KINDS) use[kind] = operation(a[kind], b[kind]);
  return use;
}

export function combinedByModel(a: UseByModel, b: UseByModel, operation: Operation): UseByModel {
  const models = [...new Set([...a.keys(), ...b.keys()])];
  return new Map(
    models.map((model) => [model, combined(a.get(model) ?? NO_USE, b.get(model) ?? NO_USE, operation)]),
  );
}

export const less: Operation = (a, b) => Math.max(a - b, 0);

export function addUse(byModel: UseByModel, model: string, use: ModelUse): void {
  byModel.set(
    model,
    combined(byModel.get(model) ?? NO_USE, use, (a, b) => a + b),
  );
}

const writtenIn = (use: ModelUse) => use.cache_write_5m + use.cache_write_1h;

/** Never below zero. The cache writes are compared as one, since a total may not tell their lifetimes apart. */
export function useBeyond(total: ModelUse, part: ModelUse): ModelUse {
  const left = combined(total, part, less);
  const written = less(writtenIn(total), writtenIn(part));
  const forAnHour = Math.min(left.cache_write_1h, written);
  return { ...left, cache_write_5m: written - forAnHour, cache_write_1h: forAnHour };
}

export const fitsIn = (part: ModelUse, total: ModelUse): boolean => isEmpty(useBeyond(part, total));

export const isEmpty = (use: ModelUse): boolean => USE_KINDS.every((kind) => use[kind] === 0);

export function useByModelOf({ models }: Pick<RunningTotal, 'models'>): UseByModel {
  const byModel: UseByModel = new Map();
  for (const { model, use } of models) addUse(byModel, plainModelName(model), use);
  return byModel;
}
