// The fixed limits of a budget: on the whole boot, and on each category, server, plugin and memory file.
import type { Config } from '../../config/schema.js';
import type { TokenLimits } from '../../config/settings/budget.js';
import { bestTokens, bootComponents, CORE, sizeOf, type Boot, type Component } from '../../model/boot.js';
import type { LimitResult } from '../../model/check.js';
import { serverId } from '../../model/names.js';

/** One kind of limit. `nameOf` gives the name under which a component counts, or null if it does not count. */
interface LimitScope {
  kind: LimitResult['kind'];
  limits: TokenLimits;
  nameOf: (component: Component) => string | null;
}

const asServer = (name: string) => (name === '*' ? name : serverId(name));
const asFile = (name: string) => name.replaceAll('\\', '/').replace(/^\.\//, '');

const rename = (limits: TokenLimits, spell: (name: string) => string): TokenLimits =>
  Object.fromEntries(Object.entries(limits).map(([name, tokens]) => [spell(name), tokens]));

const scopesOf = (config: Config): LimitScope[] => [
  { kind: 'category', limits: config.maxCategoryTokens, nameOf: ({ category }) => category },
  {
    kind: 'server',
    limits: rename(config.maxServerTokens, asServer),
    nameOf: ({ category, group }) => (category !== 'memory' && group !== '' ? serverId(group) : null),
  },
  {
    kind: 'plugin',
    limits: config.maxPluginTokens,
    nameOf: ({ plugin }) => (plugin === CORE ? null : plugin),
  },
  {
    kind: 'memory',
    limits: rename(config.maxMemoryTokens, asFile),
    nameOf: ({ category, group }) => (category === 'memory' ? group : null),
  },
];

export const hasLimits = (config: Config): boolean =>
  config.maxTokens !== null || scopesOf(config).some(({ limits }) => Object.keys(limits).length > 0);

export const resultOf = (
  kind: LimitResult['kind'],
  name: string,
  tokens: number,
  limit: number,
): LimitResult => ({
  kind,
  name,
  tokens,
  limit,
  ok: tokens <= limit,
});

function checkScope(components: Component[], { kind, limits, nameOf }: LimitScope): LimitResult[] {
  const given = new Map(Object.entries(limits));
  // A name that the boot lacks still gets its line, which shows up a misspelling.
  const totals = new Map([...given.keys()].filter((name) => name !== '*').map((name) => [name, 0]));
  for (const component of components) {
    const name = nameOf(component);
    if (name !== null) totals.set(name, (totals.get(name) ?? 0) + bestTokens(component));
  }
  const results: LimitResult[] = [];
  for (const [name, tokens] of totals) {
    const limit = given.get(name) ?? given.get('*');
    if (limit !== undefined) results.push(resultOf(kind, name, tokens, limit));
  }
  return results;
}

/** Holds a boot to each fixed limit, by its calibrated figures where it has them. */
export const checkLimits = (boot: Boot, config: Config): LimitResult[] => [
  ...(config.maxTokens === null ? [] : [resultOf('total', '', sizeOf(boot), config.maxTokens)]),
  ...scopesOf(config).flatMap((scope) => checkScope(bootComponents(boot), scope)),
];

/** The components that a limit counts. */
export function componentsUnder({ kind, name }: LimitResult, boot: Boot, config: Config): Component[] {
  const scope = scopesOf(config).find((one) => one.kind === kind);
  return bootComponents(boot).filter((component) =>
    scope ? scope.nameOf(component) === name : kind === 'total',
  );
}
