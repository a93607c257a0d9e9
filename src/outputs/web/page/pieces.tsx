import type { ComponentChildren } from 'preact';
import { useId, useState } from 'preact/hooks';
import { count, delta } from '../../../base/numbers.js';
import { CATEGORIES, type Category } from '../../../model/category.js';

// The small pieces that the page's cards are built from.

interface Parent {
  children: ComponentChildren;
}

export function Card({ title, tools, children }: Parent & { title: string; tools?: ComponentChildren }) {
  const id = useId();
  return (
    <section class="card" aria-labelledby={id}>
      <header>
        <h2 id={id}>{title}</h2>
        <div class="tools">{tools}</div>
      </header>
      {children}
    </section>
  );
}

export const Problem = ({ error }: { error?: string }) =>
  error === undefined ? null : (
    <p class="notice" role="alert">
      Cannot load: {error}.
    </p>
  );

export const Swatch = ({ category }: { category: Category }) => (
  <span class="swatch" style={{ background: CATEGORIES[category].colour }} />
);

export const CategoryName = ({ category }: { category: Category }) => (
  <span class="swatched">
    <Swatch category={category} />
    {CATEGORIES[category].title}
  </span>
);

/** The CSS class that colours a change in tokens. */
export function toneOf(tokens: number): string {
  if (tokens > 0) return 'grew';
  return tokens < 0 ? 'shrank' : 'muted';
}

export const Delta = ({ tokens }: { tokens: number }) => (
  <strong class={toneOf(tokens)}>{delta(tokens)}</strong>
);

/** In the colour of the text around it, unless it is given one. */
export const Bar = ({ fraction, colour }: { fraction: number; colour?: string }) =>
  fraction > 0 ? <span class="bar" style={{ width: `${100 * fraction}%`, color: colour }} /> : null;

/** The first rows of a list, and a button that shows the rest. */
export function useFirst<Row>(rows: Row[], limit: number): [Row[], ComponentChildren] {
  const [isExpanded, setExpanded] = useState(false);
  const button = rows.length > limit && (
    <button class="link more" aria-expanded={isExpanded} onClick={() => setExpanded(!isExpanded)}>
      {isExpanded ? 'Show fewer' : `Show all ${count(rows.length)}`}
    </button>
  );
  return [isExpanded ? rows : rows.slice(0, limit), button];
}
