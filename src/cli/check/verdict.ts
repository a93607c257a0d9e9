import type { Config } from '../../config/schema.js';
import { bestTokens, sizeOf, type Boot, type ComponentKey } from '../../model/boot.js';
import type { Baseline } from './baseline.js';
import { compare, type Comparison } from './growth.js';
import { componentsUnder, checkLimits, resultOf, type Result } from './limits.js';

/** The public JSON form of a check. */
export interface Verdict {
  schema: 1;
  ok: boolean;
  tokens: number;
  cal_source: Boot['cal_source'];
  /** Those that failed come first. */
  results: Result[];
  baseline: Comparison | null;
  /** The largest components under the limits that failed. */
  largest: (ComponentKey & { tokens: number })[];
  notes: string[];
}

const LARGEST_SHOWN = 10;
const CONDITIONS = { client_version: 'Claude Code', model: 'the model', entrypoint: 'the entrypoint' };

function differences(before: Baseline, after: Baseline): string[] {
  return (Object.keys(CONDITIONS) as (keyof typeof CONDITIONS)[])
    .filter((key) => before[key] !== after[key])
    .map(
      (key) => `The baseline was made with ${CONDITIONS[key]} ${before[key]}, this boot with ${after[key]}.`,
    );
}

export function judge(
  boot: Boot,
  config: Config,
  baselines?: { before: Baseline; after: Baseline },
): Verdict {
  const limits = checkLimits(boot, config);
  const growth = baselines && compare(baselines.before, baselines.after, config.maxGrowth ?? { tokens: 0 });
  const results = [
    ...(growth ? [resultOf('growth', '', growth.delta_tokens, growth.allowed_tokens)] : []),
    ...limits,
  ];
  const failed = results.filter(({ ok }) => !ok);
  const largest = [...new Set(failed.flatMap((result) => componentsUnder(result, boot, config)))]
    .sort((a, b) => bestTokens(b) - bestTokens(a))
    .slice(0, LARGEST_SHOWN)
    .map((one) => ({
      category: one.category,
      name: one.name,
      plugin: one.plugin,
      group: one.group,
      tokens: bestTokens(one),
    }));
  const absent = limits.filter(({ kind, tokens }) => tokens === 0 && kind !== 'category' && kind !== 'total');
  return {
    schema: 1,
    ok: failed.length === 0,
    tokens: sizeOf(boot),
    cal_source: boot.cal_source,
    results: [...failed, ...results.filter(({ ok }) => ok)],
    baseline: growth ?? null,
    largest,
    notes: [
      ...(baselines ? differences(baselines.before, baselines.after) : []),
      ...absent.map(
        ({ kind, name }) => `This boot has no ${kind === 'memory' ? 'memory file' : kind} named ${name}.`,
      ),
    ],
  };
}
