import { minuteOf } from '../../base/day.js';
import { count, share, usd } from '../../base/numbers.js';
import type { Pricing } from '../../history/cost/pricing.js';
import type { StoredBoot } from '../../history/store/boot-body.js';
import { bestTokens, bootComponents, CORE, isSizeUnknown, sizeOf, type Component } from '../../model/boot.js';
import { CATEGORIES } from '../../model/category.js';
import { serverTitle } from '../../model/names.js';
import { subtotalsBy } from '../../model/subtotals.js';
import { bootsCsv } from './boot-csv.js';
import { bootIdentity, bootNotes, bootSize } from './boot-facts.js';
import { renderDocument } from './document.js';
import type { Column, Format } from './table.js';

interface Branch {
  name: string;
  tokens: number;
  children: Branch[];
}

interface TreeLine {
  label: string;
  tokens: number;
}

/** The server, file or plugin that a component stands under, if any. */
const parentOf = ({ category, group, plugin }: Component) =>
  category === 'mcp_instructions' ? '' : serverTitle(group) || (plugin === CORE ? '' : plugin);

const leavesOf = (components: Component[]): Branch[] =>
  subtotalsBy(components, ({ name }) => name).map(({ name, tokens }) => ({ name, tokens, children: [] }));

const branchesOf = (components: Component[]): Branch[] =>
  subtotalsBy(components, parentOf)
    .flatMap(({ name, tokens, components }) =>
      name === '' ? leavesOf(components) : [{ name, tokens, children: leavesOf(components) }],
    )
    .sort((a, b) => b.tokens - a.tokens);

function linesOf(branches: Branch[], depth: number, indent: string): TreeLine[] {
  if (depth === 0) return [];
  return branches.flatMap(({ name, tokens, children }, at) => {
    const isLast = at === branches.length - 1;
    const joint = isLast ? '└ ' : '├ ';
    const trunk = isLast ? '  ' : '│ ';
    return [{ label: indent + joint + name, tokens }, ...linesOf(children, depth - 1, indent + trunk)];
  });
}

function treeOf(components: Component[], depth: number): TreeLine[] {
  const counted = components.filter((one) => bestTokens(one) !== 0);
  return subtotalsBy(counted, ({ category }) => CATEGORIES[category].title).flatMap((category) => [
    { label: category.name, tokens: category.tokens },
    ...linesOf(branchesOf(category.components), depth - 1, ''),
  ]);
}

function costNotes(stored: StoredBoot, pricing: Pricing): string[] {
  const { boot } = stored;
  if (isSizeUnknown(boot)) return [];
  const cost = pricing.bootCost(stored);
  const window = pricing.contextWindow(boot.profile.model, stored.longContext, boot);
  return [
    cost
      ? `Each request pays ${usd(cost.cold)} for it on a cold cache, and ${usd(cost.warm)} on a warm one.`
      : `The model ${boot.profile.model} is unpriced; give its price in the prices setting.`,
    ...(window
      ? [`It fills ${share(sizeOf(boot) / window)} of a ${count(window)}-token context window.`]
      : []),
  ];
}

/** One boot as a tree, `depth` levels deep. JSON and CSV are those of `analyze`. */
export function renderTree(
  stored: StoredBoot,
  format: Format,
  options: { depth: number; pricing: Pricing },
): string {
  const { boot } = stored;
  if (format === 'csv') return bootsCsv([boot]);
  const rows = treeOf(bootComponents(boot), options.depth);
  const shareOf = ({ tokens }: TreeLine) => tokens / (sizeOf(boot) || 1);
  const columns: Column<TreeLine>[] = [
    // Markdown would fold the spaces that make the tree.
    {
      key: 'name',
      title: 'Component',
      value: ({ label }) => (format === 'md' ? label.replace(/^ {2}/, '· ') : label),
    },
    { key: 'tokens', title: 'Tokens', kind: 'count', value: (line) => line.tokens },
    { key: 'share', title: 'Share', kind: 'share', value: shareOf },
    { key: 'bar', title: '', kind: 'bar', value: shareOf },
  ];
  return renderDocument(format, {
    json: [boot],
    csv: { columns, rows },
    prose: (write) => [
      write.heading(`Boot context: ${bootSize(boot)}`),
      write.notes([
        [boot.id, minuteOf(boot.time), ...bootIdentity(boot)].join(' · '),
        ...(boot.session_id === null ? [] : [`Session ${boot.session_id}`]),
        ...bootNotes(boot),
        ...costNotes(stored, options.pricing),
      ]),
      write.table({ columns, rows }),
    ],
  });
}
