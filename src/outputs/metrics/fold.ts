import type { Config } from '../../config/schema.js';
import type { Component } from '../../model/boot.js';
import type { Category } from '../../model/category.js';
import { componentLabels, FOLDED, type ComponentLabels, type LabelConfig } from './labels.js';

interface Labelled {
  labels: ComponentLabels & { category: Category };
  qwen: number;
  estimated: number;
  claude: number;
}

function sumEqual(rows: Labelled[]): Labelled[] {
  const sums = new Map<string, Labelled>();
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

/** One row for each set of labels: the largest under their own, and the rest as one a category. */
export function foldComponents(
  components: Component[],
  config: LabelConfig & Pick<Config, 'maxComponents'>,
): Labelled[] {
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
