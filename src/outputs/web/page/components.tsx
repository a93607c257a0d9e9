import { useState } from 'preact/hooks';
import { count, plural, share } from '../../../base/numbers.js';
import { sum } from '../../../base/sums.js';
import { bestTokens, bootComponents, CORE, sizeOf, type Boot, type Component } from '../../../model/boot.js';
import { CATEGORIES } from '../../../model/category.js';
import { bootNotes } from '../../report/boot-facts.js';
import { apiPath } from './api.js';
import { Bar, Card, CategoryName, useFirst } from './pieces.js';
import { sourceOf } from './words.js';

interface ComponentColumn {
  title: string;
  class: string;
  value: (row: Component) => string | number;
}

const TOKENS: ComponentColumn = { title: 'Tokens', class: 'number', value: bestTokens };
const COLUMNS: ComponentColumn[] = [
  { title: 'Component', class: '', value: (row) => row.name },
  { title: 'Category', class: 'wide', value: (row) => CATEGORIES[row.category].title },
  { title: 'Server, file or plugin', class: 'wide', value: sourceOf },
  { title: 'Qwen3', class: 'number wide', value: (row) => row.qwen_tokens },
  TOKENS,
];

const { compare } = new Intl.Collator('en', { numeric: true });

function matching(rows: Component[], search: string): Component[] {
  const words = search.toLowerCase().split(/\s+/);
  return rows.filter(({ name, category, group, plugin }) => {
    const fields = [name, category, CATEGORIES[category].title, group, plugin === CORE ? '' : plugin];
    const text = fields.join(' ').toLowerCase();
    return words.every((word) => text.includes(word));
  });
}

const ComponentRow = ({ row, total, largest }: { row: Component; total: number; largest: number }) => (
  <tr>
    <td>
      {row.name}
      <small class="narrow">
        {[CATEGORIES[row.category].title, sourceOf(row)].filter(Boolean).join(' · ')}
      </small>
    </td>
    <td class="wide">
      <CategoryName category={row.category} />
    </td>
    <td class="wide muted">{sourceOf(row)}</td>
    <td class="number wide muted">{count(row.qwen_tokens)}</td>
    <td class="number">{count(bestTokens(row))}</td>
    <td class="number muted">{share(bestTokens(row) / (total || 1))}</td>
    <td class="wide">
      <Bar fraction={bestTokens(row) / largest} colour={CATEGORIES[row.category].colour} />
    </td>
  </tr>
);

/** The table of every component of a boot, which can be searched and sorted. */
export function Components({ boot }: { boot: Boot }) {
  const [search, setSearch] = useState('');
  const [order, setOrder] = useState({ by: TOKENS, sign: -1 });
  const all = bootComponents(boot);
  const rows = matching(all, search).sort(
    (a, b) => order.sign * compare(String(order.by.value(a)), String(order.by.value(b))),
  );
  const [shown, more] = useFirst(rows, 15);
  const largest = all.reduce((most, row) => Math.max(most, bestTokens(row)), 1);
  const tokens = sum(rows.map(bestTokens));

  function sortBy(by: ComponentColumn): void {
    // A column of numbers starts with the largest. A second click turns the order round.
    const firstSign = by.class.includes('number') ? -1 : 1;
    setOrder({ by, sign: by === order.by ? -order.sign : firstSign });
  }
  const direction = order.sign > 0 ? 'ascending' : 'descending';
  const tools = (
    <>
      <input
        type="search"
        aria-label="Search components"
        placeholder="Search"
        onInput={({ currentTarget }) => setSearch(currentTarget.value)}
      />
      <a class="button" href={apiPath(`boots/${boot.id}.csv`)} download>
        Download CSV
      </a>
    </>
  );
  return (
    <Card title="Every component" tools={tools}>
      <p class="summary muted">
        <span role="status">
          {plural(rows.length, 'component')}, {plural(tokens, 'token')}.
        </span>{' '}
        {bootNotes(boot).join(' ')}
      </p>
      <table class="components">
        <thead>
          <tr>
            {COLUMNS.map((column) => (
              <th
                key={column.title}
                class={column.class}
                aria-sort={column === order.by ? direction : undefined}
              >
                <button onClick={() => sortBy(column)}>{column.title}</button>
              </th>
            ))}
            <th class="number">Share</th>
            <td class="wide" />
          </tr>
        </thead>
        <tbody>
          {shown.map((row, index) => (
            <ComponentRow key={index} row={row} total={sizeOf(boot)} largest={largest} />
          ))}
        </tbody>
      </table>
      {more}
    </Card>
  );
}
