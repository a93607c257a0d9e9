import { bestTokens, bootComponents, type Boot, type Component } from '../../../model/boot.js';
import { CATEGORIES, type Category } from '../../../model/category.js';
import { shortName, sourceOf } from './words.js';

/** A category, a server, file or plugin in it, or a component. */
export interface Part {
  /** The same in every boot, so that an open part stays open when the next one comes. */
  key: string;
  title: string;
  category: Category;
  tokens: number;
  /** Largest first. */
  parts: Part[];
}

function stepsOf(component: Component): { kind: string; title: string }[] {
  const { category } = component;
  const holder = sourceOf(component);
  return [
    { kind: 'category', title: CATEGORIES[category].title },
    ...(holder === '' || category === 'mcp_instructions' ? [] : [{ kind: 'holder', title: holder }]),
    { kind: 'component', title: shortName(component) },
  ];
}

export function treeOf(boot: Pick<Boot, 'components'>): Part[] {
  const top: Part[] = [];
  const known = new Map<string, Part>();
  for (const component of bootComponents(boot)) {
    const tokens = bestTokens(component);
    if (tokens <= 0) continue;
    let parent: Part | undefined;
    for (const { kind, title } of stepsOf(component)) {
      const key = `${parent?.key ?? ''}${JSON.stringify([kind, title])}`;
      const part = known.get(key) ?? { key, title, category: component.category, tokens: 0, parts: [] };
      if (!known.has(key)) (parent?.parts ?? top).push(part);
      known.set(key, part);
      part.tokens += tokens;
      parent = part;
    }
  }
  for (const { parts } of [{ parts: top }, ...known.values()]) parts.sort((a, b) => b.tokens - a.tokens);
  return top;
}

/** The parts from the top down to the one with this key, or as far as this boot has them. */
export function trailTo(key: string, parts: Part[]): Part[] {
  const next = parts.find((part) => key.startsWith(part.key) && part.parts.length > 0);
  return next ? [next, ...trailTo(key, next.parts)] : [];
}
