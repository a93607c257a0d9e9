import { sum } from '../../base/sums.js';
import type { Config } from '../../config/schema.js';
import type { ByCategory } from '../../model/category.js';
import { createPricing, type Pricing, type RequestCost } from '../cost/pricing.js';
import { isFromOldSchema } from '../merge/rank.js';
import { profileOfRecord, type TurnRecord } from '../merge/records.js';
import { usageIn } from './billing.js';
import { canPriceOldSums, priceOldSums, type AveragePricer } from './price-old-sums.js';
import type { Sql } from './sql.js';
import { openTurnTable, turnsWhere } from './turn-table.js';
import { unpricedKinds } from './unpriced-kind.js';

// Gives stored turns the costs that they lack, once their model has a price. A cost that is stored never changes here.

export interface StoredUsePricer {
  /** Undefined for a turn that these prices do not cover. */
  turn: (turn: TurnRecord) => TurnRecord | undefined;
  average: AveragePricer;
}

const BATCH_TURNS = 2000;

type RequestToPrice = Parameters<Pricing['requestCost']>[0];

function requestOf(turn: TurnRecord): RequestToPrice {
  const { miss_cause: cause, miss_name, missed_tokens } = turn;
  return {
    time: new Date(turn.time_ms).toISOString(),
    profile: profileOfRecord(turn),
    usage: usageIn(turn),
    bootTokens: JSON.parse(turn.boot_tokens) as ByCategory,
    miss: cause === null ? undefined : { cause, name: miss_name ?? '', missedTokens: missed_tokens ?? 0 },
  };
}

export function createStoredUsePricer(config: Pick<Config, 'prices'>): StoredUsePricer {
  const pricing = createPricing(config);
  const listPricing = createPricing({ prices: {} });

  /** The old schemas kept only the model that was asked for. If that has a listed price, another must have answered. */
  function unlistedCostOf(request: RequestToPrice): RequestCost | null {
    const cost = pricing.requestCost(request);
    return cost?.totalUsd === listPricing.requestCost(request)?.totalUsd ? null : cost;
  }

  return {
    turn(turn) {
      const request = requestOf(turn);
      const cost = isFromOldSchema(turn.usage_rank) ? unlistedCostOf(request) : pricing.requestCost(request);
      if (!cost) return undefined;
      return {
        ...turn,
        cost_usd: turn.cost_usd ?? cost.totalUsd,
        boot_cost_usd: turn.boot_cost_usd ?? sum(Object.values(cost.bootUsd)),
        miss_usd: turn.miss_cause === null ? null : (turn.miss_usd ?? cost.missUsd ?? 0),
      };
    },
    average: ({ tokens, ...request }) =>
      unlistedCostOf({ ...request, usage: { start: tokens, charges: [{ tokens, webSearches: 0 }] } }),
  };
}

const turnsOfKind = (sql: Sql, kind: string, limit: number) =>
  turnsWhere(sql, 'unpriced_kind = :kind ORDER BY turns.id LIMIT :limit', { kind, limit });

/** A kind of unpriced turn that can be priced now. */
const priceableKind = (sql: Sql, price: StoredUsePricer) =>
  unpricedKinds(sql).find((kind) => turnsOfKind(sql, kind, 1).some((turn) => price.turn(turn) !== undefined));

export const canPriceStoredUse = (sql: Sql, price: StoredUsePricer): boolean =>
  priceableKind(sql, price) !== undefined || canPriceOldSums(sql, price.average);

/** Prices some of the stored use, and says whether that was all. Small batches keep the write lock short. */
export function priceSomeUse(sql: Sql, price: StoredUsePricer): boolean {
  const kind = priceableKind(sql, price);
  if (kind === undefined) {
    priceOldSums(sql, price.average);
    return true;
  }
  const table = openTurnTable(sql);
  for (const turn of turnsOfKind(sql, kind, BATCH_TURNS)) {
    const priced = price.turn(turn);
    if (priced) table.replace([turn], priced);
  }
  table.flush();
  return false;
}
