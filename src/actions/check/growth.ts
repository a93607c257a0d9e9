// Works out how much a boot has grown over its baseline, component by component.
import { sum } from '../../base/sums.js';
import type { GrowthLimit } from '../../config/settings/budget.js';
import { componentKey } from '../../model/boot.js';
import type { BaselineChange, BaselineComparison } from '../../model/check.js';
import { largestFirst } from '../../model/diff/diff.js';
import { baselineTokens, type Baseline } from './baseline.js';
import type { BaselineComponent } from './portable.js';

const perQwenToken = (entries: BaselineComponent[]) =>
  sum(entries.map(({ tokens }) => tokens)) / sum(entries.map(({ qwen_tokens }) => qwen_tokens));

/**
 * What a baseline's component would count today. An estimate of Claude tokens also moves with the model's tokenizer
 * and with our estimator, but a Qwen3 count moves only when the text does, so that decides whether it has changed.
 * `scale` converts from the baseline's tokenizer to this boot's.
 */
function restate(was: BaselineComponent, now: BaselineComponent | undefined, scale: number): number {
  if (!now) return Math.round(was.tokens * scale);
  if (now.qwen_tokens === was.qwen_tokens) return now.tokens;
  const agrees = Math.sign(now.tokens - was.tokens) === Math.sign(now.qwen_tokens - was.qwen_tokens);
  if ((scale === 1 && agrees) || now.qwen_tokens === 0) return was.tokens;
  return Math.round((now.tokens * was.qwen_tokens) / now.qwen_tokens);
}

function kindOfChange(
  was: BaselineComponent | undefined,
  now: BaselineComponent | undefined,
  deltaTokens: number,
): BaselineChange['change'] {
  if (!was) return 'added';
  if (!now) return 'removed';
  return deltaTokens > 0 ? 'grown' : 'shrunk';
}

export function compareWithBaseline(
  before: Baseline,
  after: Baseline,
  limit: GrowthLimit,
): BaselineComparison {
  const byKey = ({ components }: Baseline) =>
    new Map(components.map((entry) => [componentKey(entry), entry]));
  const old = byKey(before);
  const current = byKey(after);
  const rescale = perQwenToken(after.components) / perQwenToken(before.components);
  const scale = before.tokenizer === after.tokenizer || !Number.isFinite(rescale) ? 1 : rescale;

  const changes: BaselineChange[] = [];
  for (const [key, { category, name, plugin, group }] of new Map([...old, ...current])) {
    const was = old.get(key);
    const now = current.get(key);
    const before_tokens = was ? restate(was, now, scale) : 0;
    const after_tokens = now?.tokens ?? 0;
    const delta_tokens = after_tokens - before_tokens;
    if (delta_tokens === 0) continue;
    const change = kindOfChange(was, now, delta_tokens);
    changes.push({ category, name, plugin, group, change, before_tokens, after_tokens, delta_tokens });
  }
  const delta_tokens = sum(changes.map((change) => change.delta_tokens));
  const before_tokens = baselineTokens(after) - delta_tokens;
  const allowed_tokens = 'tokens' in limit ? limit.tokens : Math.floor((before_tokens * limit.percent) / 100);
  return { before_tokens, delta_tokens, allowed_tokens, changes: largestFirst(changes) };
}
