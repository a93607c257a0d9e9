import type { Config } from '../../config/schema.js';
import type { Pricing } from '../../history/cost/pricing.js';
import type { StoredBoot } from '../../history/store/boot-body.js';
import { bootComponents, hasOwnSize } from '../../model/boot.js';
import type { Profile } from '../../model/profile.js';
import { subtotalsBy } from '../../model/subtotals.js';
import { foldComponents } from './fold.js';
import { labelValue, type LabelConfig } from './labels.js';
import { gauge, type Series } from './series.js';

export type GaugeConfig = LabelConfig & Pick<Config, 'detail' | 'maxComponents'>;

/**
 * The gauges of one boot. The `raw` ones need only its text. The `calibrated` ones need the server's token count,
 * and are null without it, since an estimate is never exported as a gauge. Nor is a total with unrecorded conversation.
 */
export function bootGauges(stored: StoredBoot, profile: Profile, pricing: Pricing, config: GaugeConfig) {
  const { boot } = stored;
  const components = bootComponents(boot);
  const rows = config.detail === 'component' ? foldComponents(components, config) : [];
  const labelled = rows.map((row) => ({ ...row, labels: { ...profile, ...row.labels } }));
  const categories = subtotalsBy(components, ({ category }) => category);
  const qwenTokens = categories.reduce((sum, category) => sum + category.qwenTokens, 0);

  // Growth is judged in Qwen3 tokens. A partial boot has few of them, and the next whole one would seem to have grown.
  const isPartial = boot.fidelity === 'partial';
  const qwenGauges = isPartial
    ? []
    : [
        gauge('claude_boot_qwen_tokens', profile, qwenTokens),
        ...labelled.map(({ labels, qwen }) => gauge('claude_boot_component_qwen_tokens', labels, qwen)),
      ];
  const raw: Series[] = [
    gauge('claude_boot_timestamp_seconds', profile, Date.parse(boot.time) / 1000),
    gauge('claude_boot_info', { ...profile, client_version: labelValue(boot.client_version, config) }, 1),
    gauge('claude_boot_unrecognised_tokens', profile, boot.unrecognised_tokens),
    ...qwenGauges,
  ];
  const { boot_tokens: tokens, claude_total: total, calibration_ratio: ratio } = boot;
  if (tokens === null || total === null || !hasOwnSize(boot)) return { raw, calibrated: null };

  const costUsd = pricing.bootCost(stored);
  const windowTokens = pricing.contextWindow(boot.profile.model, stored.longContext, boot);
  const calibrated: Series[] = [
    gauge('claude_boot_tokens', profile, tokens),
    ...categories.map((sum) =>
      gauge('claude_boot_category_tokens', { ...profile, category: sum.name }, sum.tokens),
    ),
    ...labelled.map(({ labels, claude }) => gauge('claude_boot_component_tokens', labels, claude)),
    gauge('claude_boot_cost_usd', { ...profile, cache: 'cold' }, costUsd?.cold ?? NaN),
    gauge('claude_boot_cost_usd', { ...profile, cache: 'warm' }, costUsd?.warm ?? NaN),
    gauge('claude_boot_calibration_ratio', profile, isPartial ? NaN : (ratio ?? NaN)),
    gauge('claude_boot_estimate_error_ratio', profile, isPartial ? NaN : boot.estimated_total / total - 1),
    gauge('claude_boot_context_window_ratio', profile, tokens / (windowTokens ?? NaN)),
  ];
  // NaN above stands for "not known". Such a gauge gets no series, since a 0 would be believed.
  return { raw, calibrated: calibrated.filter(({ value }) => Number.isFinite(value)) };
}
