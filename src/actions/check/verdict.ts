// Puts the limits and the comparison with the baseline together into one verdict.
import { plural } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import type { Config } from '../../config/schema.js';
import { bestTokens, sizeOf, type Boot, type Component } from '../../model/boot.js';
import type { Verdict } from '../../model/check.js';
import { absenceIn, asComponent, underTodaysNames, withAbsentServers, type Absence } from './align.js';
import type { Baseline } from './baseline.js';
import { compareWithBaseline } from './growth.js';
import { componentsUnder, checkLimits, resultOf } from './limits.js';

const LARGEST_SHOWN = 10;
const CONDITIONS = { client_version: 'Claude Code', model: 'the model', entrypoint: 'the entrypoint' };

/** A note for each condition that differs, since that can explain growth which the project did not cause. */
function differences(before: Baseline, after: Baseline): string[] {
  return (Object.keys(CONDITIONS) as (keyof typeof CONDITIONS)[])
    .filter((key) => before[key] !== after[key])
    .map(
      (key) => `The baseline was made with ${CONDITIONS[key]} ${before[key]}, this boot with ${after[key]}.`,
    );
}

/** The boot with the baseline's components of the servers that had not connected. */
function withAssumed(boot: Boot, more: Component[]): Boot {
  const tokens = sum(more.map(bestTokens));
  return {
    ...boot,
    components: [...boot.components, ...more],
    boot_tokens: boot.boot_tokens === null ? null : boot.boot_tokens + tokens,
    estimated_boot_tokens: boot.estimated_boot_tokens + tokens,
  };
}

function absenceNotes({ pending_servers = [] }: Boot, { assumed, unknown }: Absence): string[] {
  if (pending_servers.length === 0) return [];
  const assumedTokens = sum(assumed.map(({ tokens }) => tokens));
  return [
    `MCP servers that had not connected: ${pending_servers.join(', ')}.`,
    ...(assumed.length > 0 ? [`Their ${plural(assumedTokens, 'token')} in the baseline are counted.`] : []),
    ...(unknown.length > 0
      ? [
          `The size of ${unknown.join(', ')} is not known. Repair the server, raise --client-timeout-seconds, ` +
            'or accept a boot without it by writing a baseline with --update.',
        ]
      : []),
  ];
}

export function judge(
  measured: Boot,
  config: Config,
  baselines?: { before: Baseline; after: Baseline },
): Verdict {
  const before = baselines && underTodaysNames(baselines.before, baselines.after);
  const absence = absenceIn(measured, before);
  const boot = withAssumed(measured, absence.assumed.map(asComponent));
  const limits = checkLimits(boot, config);
  const growth =
    before &&
    compareWithBaseline(
      before,
      withAbsentServers(baselines.after, before, absence),
      config.maxGrowth ?? { tokens: 0 },
    );
  const results = [
    ...(growth ? [resultOf('growth', '', growth.delta_tokens, growth.allowed_tokens)] : []),
    ...limits,
    ...absence.unknown.map((server) => ({ ...resultOf('unconnected', server, 0, 0), ok: false })),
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
      ...absenceNotes(boot, absence),
      ...absent.map(
        ({ kind, name }) => `This boot has no ${kind === 'memory' ? 'memory file' : kind} named ${name}.`,
      ),
    ],
  };
}
