import { apportion, sum } from '../../base/sums.js';
import { CORE, type CalibrationMethod, type Component, type Tally } from '../../model/boot.js';
import type { Category } from '../../model/category.js';
import { LATEST_MODELS, modelOf, type Model } from '../../model/models.js';
import type { Counted, CountedRow } from './counter.js';
import { overheadTokens } from './overhead.js';
import { reconcile, type Basis } from './reconcile.js';

// Calibration adjusts the estimated tokens of a request's components so that they add up to the server's
// count.

/**
 * How far the estimate of the tokens that the API adds may be out. They are steady on the later models, and
 * on the earlier ones vary with the features in use.
 */
const OVERHEAD_ERROR_RATIO = { steady: 0.1, varying: 0.3 };

/** Claude tokens for each row: estimated, and with the server's total also calibrated to add up to it. */
export function calibrate(counted: Counted, claudeTotal: number | null, method: CalibrationMethod): Tally {
  const { model, source } = chooseModel(counted, claudeTotal);
  const components = counted.rows.map((row) => componentOf(row, model));
  if (method === 'weighted')
    components.push(addedRow('api_overhead', 'preamble and frames', overheadTokens(counted.framing, model)));

  if (claudeTotal !== null) {
    const isSteady = source === 'model' && model.tokenizer === 'claude-4.7';
    const { shares, unexplained } =
      method === 'weighted'
        ? weighted(components, counted.rows, claudeTotal, isSteady)
        : proportional(components, claudeTotal);
    for (const [index, component] of components.entries()) component.claude_tokens = shares[index] ?? 0;
    if (unexplained > 0)
      components.push({ ...addedRow('unattributed', 'remainder', 0), claude_tokens: unexplained });
  }

  const boot = components.filter((row) => row.category !== 'conversation');
  const qwenTotal = sum(components.map((row) => row.qwen_tokens));
  return {
    cal_source: claudeTotal === null ? 'none' : 'auto',
    calibration: method,
    tokenizer: model.tokenizer,
    tokenizer_source: source,
    qwen_total: qwenTotal,
    claude_total: claudeTotal,
    estimated_total: estimatedTotal(counted, model),
    calibration_ratio: claudeTotal === null || qwenTotal === 0 ? null : claudeTotal / qwenTotal,
    boot_tokens: claudeTotal === null ? null : sum(boot.map((row) => row.claude_tokens ?? 0)),
    estimated_boot_tokens: sum(boot.map((row) => row.estimated_tokens)),
    components,
  };
}

/** For a model that we do not know, takes the tokenizer whose estimate is nearest to the server's total. */
function chooseModel(
  counted: Counted,
  total: number | null,
): { model: Model; source: Tally['tokenizer_source'] } {
  const known = modelOf(counted.model);
  if (known) return { model: known, source: 'model' };
  const { 'claude-4.6': older, 'claude-4.7': newer } = LATEST_MODELS;
  if (!total) return { model: newer, source: 'assumed' };
  const misfit = (model: Model) => Math.abs(Math.log(estimatedTotal(counted, model) / total));
  return { model: misfit(older) < misfit(newer) ? older : newer, source: 'usage' };
}

const estimateOf = (row: CountedRow, model: Model) => Math.round(row.estimate[model.tokenizer]);

/** Includes the overhead under both methods, because the server's total does. */
const estimatedTotal = ({ rows, framing }: Counted, model: Model) =>
  sum(rows.map((row) => estimateOf(row, model))) + overheadTokens(framing, model);

function componentOf(row: CountedRow, model: Model): Component {
  const { category, name, plugin, group, origin, qwen_tokens, hash, definition_hash } = row;
  const estimated_tokens = estimateOf(row, model);
  const component: Component = {
    category,
    name,
    plugin,
    group,
    origin,
    qwen_tokens,
    estimated_tokens,
    claude_tokens: null,
    hash,
  };
  if (definition_hash) component.definition_hash = definition_hash;
  return component;
}

/** A row that is not in the request. */
const addedRow = (category: Category, name: string, estimated_tokens: number): Component => ({
  category,
  name,
  plugin: CORE,
  group: '',
  origin: '',
  qwen_tokens: 0,
  estimated_tokens,
  claude_tokens: null,
  hash: '',
});

function basisOf(row: CountedRow | undefined): Basis {
  if (!row) return 'overhead';
  if (row.basis !== 'text') return row.basis;
  return row.category === 'conversation' ? 'conversation' : 'boot';
}

function weighted(components: Component[], rows: CountedRow[], total: number, isSteady: boolean) {
  const parts = components.map((row, index) => ({
    tokens: row.estimated_tokens,
    basis: basisOf(rows[index]),
  }));
  return reconcile(parts, total, OVERHEAD_ERROR_RATIO[isSteady ? 'steady' : 'varying']);
}

function proportional(components: Component[], total: number) {
  const shares = apportion(
    total,
    components.map((row) => row.qwen_tokens),
  );
  return { shares, unexplained: total - sum(shares) };
}
