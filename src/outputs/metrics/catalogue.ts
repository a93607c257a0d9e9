import { PROFILE_LABELS } from '../../model/profile.js';

const PROFILE = PROFILE_LABELS;
const COMPONENT = [...PROFILE, 'category', 'component', 'plugin', 'group'] as const;
const MISS = [...PROFILE, 'cause', 'component'] as const;
const TOKENS = '{token}';
const USD = '{USD}';

const metric =
  <Type extends string>(type: Type) =>
  <const Labels extends readonly string[]>(unit: string, labels: Labels, help: string) => ({
    type,
    unit,
    labels,
    help,
  });
const gauge = metric('gauge');
const counter = metric('counter');
const histogram = <const Labels extends readonly string[]>(
  boundaries: number[],
  labels: Labels,
  help: string,
) => ({ ...metric('histogram')('s', labels, help), boundaries });

/** The client gives up after 600 s. */
const API_SECONDS = [0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 300, 600];
const ANALYSIS_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5];

/**
 * Every metric, under the name that Prometheus stores. A name ends in its unit's word, so the
 * Collector has nothing to append and both routes give the same series.
 */
export const METRICS = {
  claude_boot_tokens: gauge(TOKENS, PROFILE, 'Boot context of the latest calibrated boot.'),
  claude_boot_category_tokens: gauge(TOKENS, [...PROFILE, 'category'], 'Boot context by category.'),
  claude_boot_component_tokens: gauge(TOKENS, COMPONENT, 'Boot context by component.'),
  claude_boot_qwen_tokens: gauge(
    TOKENS,
    PROFILE,
    'Boot context in Qwen3 tokens: moves only when the text does.',
  ),
  claude_boot_component_qwen_tokens: gauge(TOKENS, COMPONENT, 'Qwen3 tokens by component.'),
  claude_boot_unrecognised_tokens: gauge(
    TOKENS,
    PROFILE,
    'Qwen3 tokens of client text that no recogniser knows.',
  ),
  claude_boot_calibration_ratio: gauge('1', PROFILE, "The server's input total over the Qwen3 total."),
  claude_boot_estimate_error_ratio: gauge('1', PROFILE, "The estimator's total over the server's, less 1."),
  claude_boot_context_window_ratio: gauge('1', PROFILE, "Share of the model's context window."),
  claude_boot_cost_usd: gauge(
    USD,
    [...PROFILE, 'cache'],
    "One request's price for the boot context, `cold` or `warm`.",
  ),
  claude_boot_timestamp_seconds: gauge('s', PROFILE, 'When the latest boot was.'),
  claude_boot_info: gauge(
    '',
    [...PROFILE, 'client_version'],
    'The client release of the latest boot. Always 1.',
  ),
  claude_boot_captures_total: counter(
    '{boot}',
    [...PROFILE, 'cal_source'],
    'Boots seen: `auto` with usage, `none` without.',
  ),
  claude_boot_spend_usd_total: counter(
    USD,
    [...PROFILE, 'category'],
    'Cost of the boot context over every turn.',
  ),

  claude_api_requests_total: counter(
    '{request}',
    [...PROFILE, 'status'],
    'Messages requests, by HTTP status.',
  ),
  claude_api_tokens_total: counter(TOKENS, [...PROFILE, 'token_type'], 'Tokens billed.'),
  claude_api_cost_usd_total: counter(USD, PROFILE, 'Cost at list or configured prices.'),
  claude_api_time_to_first_token_seconds: histogram(API_SECONDS, ['model'], 'Time to the first content.'),
  claude_api_duration_seconds: histogram(API_SECONDS, ['model'], 'Time to the end of a successful reply.'),
  claude_tool_calls_total: counter(
    '{call}',
    ['project', 'user', 'component', 'plugin', 'group'],
    'Calls of tools, skills and agents.',
  ),
  claude_cache_miss_tokens_total: counter(
    TOKENS,
    MISS,
    'Tokens that were in the cache, and were paid for again.',
  ),
  claude_cache_miss_usd_total: counter(
    USD,
    MISS,
    'What those tokens cost, less what reading them would have.',
  ),
  claude_quota_used_ratio: gauge(
    '1',
    ['user', 'window'],
    "Share of a subscription's allowance that is used.",
  ),

  bootgauge_build_info: gauge('', ['version', 'node_version'], 'The running release. Always 1.'),
  bootgauge_start_time_seconds: gauge('s', [], 'When this process began to count.'),
  bootgauge_analysis_duration_seconds: histogram(ANALYSIS_SECONDS, [], 'Time to split and count one boot.'),
  bootgauge_dropped_total: counter('{request}', ['reason'], 'Requests forwarded but not analysed.'),
  bootgauge_errors_total: counter('{error}', ['reason'], 'Failures of bootgauge or of its upstream.'),
  bootgauge_unrecognised_tokens_total: counter(TOKENS, [], 'Qwen3 tokens that no recogniser knew.'),
  bootgauge_unpriced_requests_total: counter('{request}', ['model'], 'Requests to a model with no price.'),
  bootgauge_exports_total: counter('{export}', ['result'], 'OTLP exports: `success` or `failure`.'),
  bootgauge_series: gauge('{series}', [], 'Series in this export, as Prometheus stores them.'),
  bootgauge_profiles: gauge('{profile}', [], 'Profiles in this export.'),
  bootgauge_evicted_profiles_total: counter('{profile}', ['reason'], 'Profiles removed: `cap` or `idle`.'),
  bootgauge_resident_memory_bytes: gauge('By', [], 'Resident memory of the process.'),
} as const;

export type MetricName = keyof typeof METRICS;
export type NameOf<Type> = {
  [Name in MetricName]: (typeof METRICS)[Name]['type'] extends Type ? Name : never;
}[MetricName];
export type LabelsOf<Name extends MetricName> = Record<(typeof METRICS)[Name]['labels'][number], string>;
