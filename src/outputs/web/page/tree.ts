import { bestTokens, bootComponents, type Boot, type Component } from '../../../model/boot.js';
import { CATEGORIES, type Category } from '../../../model/category.js';
import { nameWithoutServer, sourceOf } from './words.js';

/** A category, a server, file or plugin in it, or a component. */
export interface BootPart {
  /** The same in every boot, so that an open part stays open when the next one comes. */
  key: string;
  title: string;
  category: Category;
  tokens: number;
  /** Largest first. */
  parts: BootPart[];
}

/** The path from the top of the tree to a component: its category, its server, file or plugin if any, and itself. */
function stepsOf(component: Component): { kind: string; title: string }[] {
  const { category } = component;
  const holder = sourceOf(component);
  return [
    { kind: 'category', title: CATEGORIES[category].title },
    ...(holder === '' || category === 'mcp_instructions' ? [] : [{ kind: 'holder', title: holder }]),
    { kind: 'component', title: nameWithoutServer(component) },
  ];
}

export function treeOf(boot: Pick<Boot, 'components'>): BootPart[] {
  const top: BootPart[] = [];
  const known = new Map<string, BootPart>();
  for (const component of bootComponents(boot)) {
    const tokens = bestTokens(component);
    if (tokens <= 0) continue;
    let parent: BootPart | undefined;
    for (const { kind, title } of stepsOf(component)) {
      const key = `${parent?.key ?? ''}${JSON.stringify([kind, title])}`;
      const part = known.get(key) ?? { key, title, category: component.category, tokens: 0, parts: [] };
      if (!known.has(key)) (parent?.parts ?? top).push(part);
      known.set(key, part);
      part.tokens += tokens;
      parent = part;
    }
  }
  const bySize = (a: BootPart, b: BootPart) => b.tokens - a.tokens;
  top.sort(bySize);
  for (const { parts } of known.values()) parts.sort(bySize);
  return top;
}

/** The parts from the top down to the one with this key, or as far as this boot has them. */
export function trailTo(key: string, parts: BootPart[]): BootPart[] {
  const next = parts.find((part) => key.startsWith(part.key) && part.parts.length > 0);
  return next ? [next, ...trailTo(key, next.parts)] : [];
}
