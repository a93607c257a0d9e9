import type { RequestCost } from '../../history/cost/pricing.js';
import type { TurnRecord } from '../../history/merge/records.js';
import { billedInputOf, bootUsdByCategory } from '../../history/store/turn-row.js';
import type { ComponentKey } from '../../model/boot.js';
import type { ByCategory } from '../../model/category.js';
import type { Miss, RequestObservation } from '../../model/observation.js';
import { TOKEN_TYPES } from '../../model/usage.js';
import type { GaugeConfig } from './boot-gauges.js';
import type { TurnAmounts } from './increase.js';
import { componentLabels, FOLDED, labelValue, missLabels, OTHER } from './labels.js';
import type { ProfileState } from './profiles.js';
import { gauge } from './series.js';

// Counts each finished request into its profile's metrics: status, tokens, cost, cache misses, calls and timing.

/** The most HTTP statuses with a series of their own. The API has a dozen; a gateway could send any of 900. */
const MAX_STATUSES = 20;
const MAX_MISS_SERIES = 20;
/** The most windows of a subscription's allowance that are kept. A real one has only a few. */
const MAX_QUOTA_WINDOWS = 8;

const HOUR_MS = 3_600_000;

/** Starts at 0 the series that any profile will have, so that `increase()` sees their first step. */
export function startTraffic({ labels, counters, ofModel }: ProfileState): void {
  counters.add('claude_api_requests_total', { ...labels, status: '200' }, 0);
  for (const type of TOKEN_TYPES) counters.add('claude_api_tokens_total', { ...labels, token_type: type }, 0);
  ofModel.observe('claude_api_time_to_first_token_seconds', { model: labels.model });
  ofModel.observe('claude_api_duration_seconds', { model: labels.model });
}

/** An unpriced model never gets these series: a 0 would say that it is free. */
export function countCost({ labels, counters }: ProfileState, { totalUsd, bootUsd }: RequestCost): void {
  counters.add('claude_api_cost_usd_total', labels, totalUsd);
  for (const [category, usd] of Object.entries(bootUsd)) {
    counters.add('claude_boot_spend_usd_total', { ...labels, category }, usd);
  }
}

function countCalls(
  { labels: { project, user }, ofCaller }: ProfileState,
  calls: ComponentKey[],
  config: GaugeConfig,
) {
  for (const call of calls) {
    const own = { project, user, ...componentLabels(call, config) };
    const hasRoom = ofCaller.hasRoom('claude_tool_calls_total', own, config.maxComponents);
    ofCaller.add('claude_tool_calls_total', hasRoom ? own : { project, user, ...FOLDED });
  }
}

function countMiss(
  { labels, counters }: ProfileState,
  miss: Miss,
  usd: number | undefined,
  config: GaugeConfig,
) {
  const own = { ...labels, ...missLabels(miss, config) };
  const hasRoom =
    config.detail === 'component' &&
    counters.hasRoom('claude_cache_miss_tokens_total', own, Math.min(MAX_MISS_SERIES, config.maxComponents));
  const series = hasRoom || own.component === '' ? own : { ...own, component: OTHER };
  counters.add('claude_cache_miss_tokens_total', series, miss.missedTokens);
  if (usd !== undefined) counters.add('claude_cache_miss_usd_total', series, Math.max(usd, 0));
}

/** A reading says nothing once its window, such as `5h` or `7d`, has passed. */
function noteQuota(
  { labels: { user }, quotas }: ProfileState,
  observation: RequestObservation,
  config: GaugeConfig,
) {
  for (const { window, usedRatio } of observation.quota ?? []) {
    if (quotas.size >= MAX_QUOTA_WINDOWS && !quotas.has(window)) continue;
    const [, length = 7, unit] = /^(\d+)([hd])/.exec(window) ?? [];
    quotas.set(window, {
      series: gauge('claude_quota_used_ratio', { user, window: labelValue(window, config) }, usedRatio),
      untilMs: Date.parse(observation.time) + Number(length) * (unit === 'h' ? 1 : 24) * HOUR_MS,
    });
  }
}

/** Counts what has been `added` to a turn, which for a new one is all of it. */
export function countTurn(
  state: ProfileState,
  turn: TurnRecord,
  added: TurnAmounts,
  config: GaugeConfig,
): void {
  const { labels, counters, ofModel } = state;

  const own = { ...labels, status: String(turn.status) };
  const hasRoom = counters.hasRoom('claude_api_requests_total', own, MAX_STATUSES);
  counters.add('claude_api_requests_total', hasRoom ? own : { ...labels, status: OTHER }, added.requests);
  for (const type of TOKEN_TYPES) {
    counters.add('claude_api_tokens_total', { ...labels, token_type: type }, added.tokens[type]);
  }

  // A request with no usage costs 0 whatever its model, and so does not show that the model has a price.
  const hasUsage = billedInputOf(turn) + turn.output_tokens > 0;
  if (turn.cost_usd === null)
    ofModel.add('bootgauge_unpriced_requests_total', { model: labels.model }, added.requests);
  else if (hasUsage) {
    const bootUsd = bootUsdByCategory(added.bootUsd, JSON.parse(turn.boot_tokens) as ByCategory);
    countCost(state, { totalUsd: added.costUsd, bootUsd });
  }

  if (turn.miss_cause !== null) {
    const miss = { cause: turn.miss_cause, name: turn.miss_name ?? '', missedTokens: added.missedTokens };
    countMiss(state, miss, turn.miss_usd === null ? undefined : added.missUsd, config);
  }
  if (config.detail === 'component') countCalls(state, added.calls, config);
}

/** Only the proxy sees the quota and the timing. It reports each request once, whoever has counted its tokens. */
export function noteProxyReadings(
  state: ProfileState,
  observation: RequestObservation,
  config: GaugeConfig,
): void {
  const { labels, ofModel } = state;
  const model = { model: labels.model };
  noteQuota(state, observation, config);
  ofModel.observe('claude_api_time_to_first_token_seconds', model, observation.firstTokenSeconds);
  // Errors come back at once, and would make an outage look fast.
  if (observation.status < 300)
    ofModel.observe('claude_api_duration_seconds', model, observation.durationSeconds);
}
