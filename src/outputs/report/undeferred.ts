import { count, plural, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import type { Pricing } from '../../history/cost/pricing.js';
import { bestTokens, type Boot, type Component } from '../../model/boot.js';
import { MAIN_AGENT } from '../../model/profile.js';

/**
 * The MCP tools that a main boot sends in full because tool search is off. With tool search on, the client sends only
 * their names, and a tool that is still sent in full is the user's choice.
 */
export function undeferredSchemas({ components, profile }: Boot): Component[] {
  const defers = components.some(
    ({ category, name }) => category === 'deferred_tool' || name === 'ToolSearch',
  );
  return defers || profile.agent !== MAIN_AGENT
    ? []
    : components.filter(({ category }) => category === 'mcp_tool');
}

/** What those schemas cost. */
export function undeferredWarning(boot: Boot, pricing: Pick<Pricing, 'bootCost'>): string | undefined {
  const schemas = undeferredSchemas(boot);
  if (schemas.length === 0) return undefined;

  const tokens = sum(schemas.map(bestTokens));
  const cost = pricing.bootCost({ boot, cacheTtl: '5m' }, tokens);
  const price = cost ? ` (${usd(cost.cold)} with a cold cache, ${usd(cost.warm)} with a warm one)` : '';
  return (
    `${plural(schemas.length, 'MCP tool schema')} arrived undeferred: ${count(tokens)} tokens on every ` +
    `request${price}. A custom base URL can turn tool search off; ` +
    'set ENABLE_TOOL_SEARCH=true for Claude Code to send their names only.'
  );
}
