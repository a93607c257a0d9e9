import { bestTokens, type Component } from './boot.js';

/** Components that belong together, and their sum. */
export interface Subtotal {
  name: string;
  components: Component[];
  /** Calibrated, else estimated. */
  tokens: number;
  qwenTokens: number;
}

export const subtotal = (name: string, components: Component[]): Subtotal => ({
  name,
  components,
  tokens: components.reduce((sum, component) => sum + bestTokens(component), 0),
  qwenTokens: components.reduce((sum, component) => sum + component.qwen_tokens, 0),
});

/** One subtotal for each name, largest first. */
export function subtotalsBy(components: Component[], nameOf: (component: Component) => string): Subtotal[] {
  const groups = new Map<string, Component[]>();
  for (const component of components) {
    const name = nameOf(component);
    const group = groups.get(name);
    if (group) group.push(component);
    else groups.set(name, [component]);
  }
  return Array.from(groups, ([name, group]) => subtotal(name, group)).sort((a, b) => b.tokens - a.tokens);
}

/** Tools, instructions and deferred names that an MCP server brought. Their `group` is the server. */
export const isFromMcp = ({ category, group }: Pick<Component, 'category' | 'group'>): boolean =>
  category === 'mcp_tool' ||
  category === 'mcp_instructions' ||
  (category === 'deferred_tool' && group !== '');
