import type { Config } from '../../config/schema.js';
import type { Component } from '../../model/boot.js';
import type { Category } from '../../model/category.js';
import { componentLabels, FOLDED, type ComponentLabels, type LabelConfig } from './labels.js';

/** The tokens of the components that share one set of labels, by each way of counting. */
interface LabelledTokens {
  labels: ComponentLabels & { category: Category };
  qwen: number;
  estimated: number;
  claude: number;
}

function sumEqual(rows: LabelledTokens[]): LabelledTokens[] {
  const sums = new Map<string, LabelledTokens>();
  for (const { labels, qwen, estimated, claude } of rows) {
    const key = JSON.stringify([labels.category, labels.component, labels.plugin, labels.group]);
    const sum = sums.get(key) ?? { labels, qwen: 0, estimated: 0, claude: 0 };
    sum.qwen += qwen;
    sum.estimated += estimated;
    sum.claude += claude;
    sums.set(key, sum);
  }
  return [...sums.values()];
}

/**
 * Caps the number of series. The largest components keep their own labels, and the others are folded into one
 * `(other)` row for each category.
 */
export function foldComponents(
  components: Component[],
  config: LabelConfig & Pick<Config, 'maxComponents'>,
): LabelledTokens[] {
  const rows = components.map((component) => ({
    labels: { category: component.category, ...componentLabels(component, config) },
    qwen: component.qwen_tokens,
    estimated: component.estimated_tokens,
    claude: component.claude_tokens ?? 0,
  }));
  // The estimate depends on the text alone, so calibration never moves a component across the cap.
  const ranked = sumEqual(rows).sort((a, b) => b.estimated - a.estimated);
  const rest = ranked
    .slice(config.maxComponents)
    .map((row) => ({ ...row, labels: { category: row.labels.category, ...FOLDED } }));
  return sumEqual([...ranked.slice(0, config.maxComponents), ...rest]);
}
