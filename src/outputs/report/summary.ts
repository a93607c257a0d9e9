import { count, share } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import { bestTokens, bootComponents, sizeOf, type Boot, type Component } from '../../model/boot.js';
import { CATEGORIES } from '../../model/category.js';
import { subtotalsBy } from '../../model/subtotals.js';
import { bootIdentity, bootSize } from './boot-facts.js';
import { padStart, shorten, widest } from './width.js';

const CATEGORIES_SHOWN = 4;
const COMPONENTS_SHOWN = 5;
const NAME_WIDTH = 56;

function describe({ category, name, group }: Component): string {
  const whole = category === 'memory' ? `${group}: ${name}` : name;
  return `${shorten(printable(whole), NAME_WIDTH)} (${category})`;
}

/** A few lines on a boot's size, its largest categories and its largest components. No final newline. */
export function bootSummary(boot: Boot): string {
  const components = bootComponents(boot).filter((component) => bestTokens(component) > 0);
  const identity = bootIdentity(boot).map((part) => shorten(printable(part), NAME_WIDTH));
  const headline = [`Boot context: ${bootSize(boot)}`, ...identity].join(' · ');
  if (components.length === 0) return headline;

  const whole = sizeOf(boot);
  const categories = subtotalsBy(components, ({ category }) => CATEGORIES[category].title)
    .slice(0, CATEGORIES_SHOWN)
    .map(({ name, tokens }) => `${name} ${share(tokens / whole)}`);
  const largest = components.sort((a, b) => bestTokens(b) - bestTokens(a)).slice(0, COMPONENTS_SHOWN);
  const figure = (one: Component) => (one.claude_tokens === null ? '~' : '') + count(bestTokens(one));
  const width = widest(largest.map(figure));
  return [
    headline,
    `  ${categories.join(' · ')}`,
    ...largest.map((component) => `  ${padStart(figure(component), width)}  ${describe(component)}`),
  ].join('\n');
}
