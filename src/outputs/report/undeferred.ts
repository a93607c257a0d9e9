import { count, plural, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import type { Pricing } from '../../history/cost/pricing.js';
import { bestTokens, type Boot } from '../../model/boot.js';
import { MAIN_AGENT } from '../../model/profile.js';

/** What a boot's MCP schemas cost for want of tool search. With it on, a loaded schema is the user's choice. */
export function undeferredWarning(boot: Boot, pricing: Pick<Pricing, 'bootCost'>): string | undefined {
  const schemas = boot.components.filter(({ category }) => category === 'mcp_tool');
  const defers = boot.components.some(
    ({ category, name }) => category === 'deferred_tool' || name === 'ToolSearch',
  );
  if (schemas.length === 0 || defers || boot.profile.agent !== MAIN_AGENT) return undefined;

  const tokens = sum(schemas.map(bestTokens));
  const cost = pricing.bootCost({ boot, cacheTtl: '5m' }, tokens);
  const price = cost ? ` (${usd(cost.cold)} with a cold cache, ${usd(cost.warm)} with a warm one)` : '';
  return (
    `${plural(schemas.length, 'MCP tool schema')} arrived undeferred: ${count(tokens)} tokens on every ` +
    `request${price}. A custom base URL can turn tool search off; ` +
    'set ENABLE_TOOL_SEARCH=true for Claude Code to send their names only.'
  );
}
