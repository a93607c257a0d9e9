import { sum } from '../../base/sums.js';
import { CORE, type ComponentKey } from '../../model/boot.js';
import type { ByCategory, Category } from '../../model/category.js';
import type { BootObservation, MissCause, RequestObservation } from '../../model/observation.js';
import type { Joined } from '../../model/turn.js';
import { inputTotal, type Tokens } from '../../model/usage.js';
import type { RequestCost } from '../cost/pricing.js';

// Converts a request to a row of the table `turns`, and reads that row's JSON columns back.

/** The columns of `turns` that describe the request. Costs are null for a model with no price. */
export type TurnRow = {
  time_ms: number;
  status: number;
  context_tokens: number;
  input_tokens: number;
  output_tokens: number;
  cache_read_tokens: number;
  cache_write_5m_tokens: number;
  cache_write_1h_tokens: number;
  cost_usd: number | null;
  boot_cost_usd: number | null;
  pause_ms: number | null;
  cache_ttl: BootObservation['cacheTtl'] | null;
  calls: string | null;
  refused: string | null;
  joined: string | null;
  miss_cause: MissCause | null;
  miss_name: string | null;
  missed_tokens: number | null;
  miss_usd: number | null;
};

/** A component's key as stored. Most calls are of a built-in tool, which is stored as its name alone. */
type PackedKey = string | [category: Category, name: string, plugin: string, group: string];

const pack = ({ category, name, plugin, group }: ComponentKey): PackedKey =>
  category === 'tool' && plugin === CORE && group === '' ? name : [category, name, plugin, group];

function unpack(key: PackedKey): ComponentKey {
  if (typeof key === 'string') return { category: 'tool', name: key, plugin: CORE, group: '' };
  const [category, name, plugin, group] = key;
  return { category, name, plugin, group };
}

const packedCalls = (calls: ComponentKey[]): string | null =>
  calls.length > 0 ? JSON.stringify(calls.map(pack)) : null;

export const callsIn = ({ calls }: Pick<TurnRow, 'calls'>): ComponentKey[] =>
  (JSON.parse(calls ?? '[]') as PackedKey[]).map(unpack);

export const billedInputOf = (turn: TurnRow): number =>
  turn.input_tokens + turn.cache_read_tokens + turn.cache_write_5m_tokens + turn.cache_write_1h_tokens;

export const joinedIn = ({ joined }: Pick<TurnRow, 'joined'>): Joined[] =>
  (JSON.parse(joined ?? '[]') as [PackedKey, number][]).map(([key, tokens]) => ({ ...unpack(key), tokens }));

/** A request's boot cost is shared among the categories by their tokens. */
export function bootUsdByCategory(usd: number, tokens: ByCategory): ByCategory {
  const total = sum(Object.values(tokens));
  if (total === 0) return usd > 0 ? { unattributed: usd } : {};
  const shares = Object.entries(tokens).filter(([, part]) => part > 0);
  return Object.fromEntries(shares.map(([category, part]) => [category, (usd * part) / total]));
}

export function turnRowOf(observation: RequestObservation, cost: RequestCost | null): TurnRow {
  const { usage, calls, joined, miss, pauseMs } = observation;
  const billed = (type: keyof Tokens) => sum(usage?.charges.map(({ tokens }) => tokens[type]) ?? []);
  // A request with no usage was not billed, whatever its model.
  const unknownUsd = usage ? null : 0;
  return {
    time_ms: Date.parse(observation.time),
    status: observation.status,
    context_tokens: usage ? inputTotal(usage.start) : 0,
    input_tokens: billed('input'),
    output_tokens: billed('output'),
    cache_read_tokens: billed('cache_read'),
    cache_write_5m_tokens: billed('cache_write_5m'),
    cache_write_1h_tokens: billed('cache_write_1h'),
    cost_usd: cost?.totalUsd ?? unknownUsd,
    boot_cost_usd: cost ? sum(Object.values(cost.bootUsd)) : unknownUsd,
    pause_ms: pauseMs === undefined ? null : Math.round(pauseMs),
    cache_ttl: observation.cacheTtl ?? null,
    calls: packedCalls(calls),
    refused: observation.refused ? packedCalls(observation.refused) : null,
    joined: joined?.length ? JSON.stringify(joined.map((one) => [pack(one), one.tokens])) : null,
    miss_cause: miss?.cause ?? null,
    miss_name: miss?.name ?? null,
    missed_tokens: miss ? Math.round(miss.missedTokens) : null,
    miss_usd: (miss && cost?.missUsd) ?? null,
  };
}
