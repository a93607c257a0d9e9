import { useCallback, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { count, share } from '../../../base/numbers.js';
import { sizeOf, type Boot } from '../../../model/boot.js';
import { clientNameOf } from '../../../model/profile.js';
import { Chart, type Theme } from './chart.js';
import { Card, Swatch } from './pieces.js';
import { trailTo, treeOf, type BootPart } from './tree.js';
import { treemapOption, type Tile } from './treemap.js';
import { when } from './words.js';

const TOP = { key: '', title: 'Whole boot' };

function PartRow({ part, total, onOpen }: { part: BootPart; total: number; onOpen: () => void }) {
  const cells = (
    <>
      <Swatch category={part.category} />
      <span>{part.title}</span>
      <span class="number">{count(part.tokens)}</span>
      <span class="number muted">{share(part.tokens / total)}</span>
    </>
  );
  return part.parts.length > 0 ? (
    <button class="part" onClick={onOpen}>
      {cells}
    </button>
  ) : (
    <div class="part">{cells}</div>
  );
}

/** The treemap, and beside it the same parts as a list, which is how a keyboard opens them. */
export function Breakdown({ boot }: { boot: Boot }) {
  const [openKey, setOpenKey] = useState(TOP.key);
  const tree = useMemo(() => treeOf(boot), [boot]);
  const trail = trailTo(openKey, tree);
  const here = trail.at(-1);
  const parts = here?.parts ?? tree;
  const total = sizeOf(boot);
  const option = useCallback((theme: Theme) => treemapOption(parts, total, theme), [parts, total]);

  // The button that opened a part is gone, and the focus must not go with it.
  const list = useRef<HTMLUListElement>(null);
  const movesFocus = useRef(false);
  const open = (key: string) => {
    movesFocus.current = true;
    setOpenKey(key);
  };
  useLayoutEffect(() => {
    if (movesFocus.current) list.current?.focus({ preventScroll: true });
    list.current?.scrollTo(0, 0);
    movesFocus.current = false;
  }, [openKey]);

  const crumbs = [TOP, ...trail].map(({ key, title }, depth) => (
    <li key={key} aria-current={depth === trail.length}>
      {depth === trail.length ? (
        title
      ) : (
        <button class="link" onClick={() => open(key)}>
          {title}
        </button>
      )}
    </li>
  ));
  const title = here?.title ?? TOP.title;
  return (
    <Card
      title="What is in it"
      tools={
        <span class="muted">
          {when(boot.time)} · {clientNameOf(boot.profile)} {boot.client_version}
        </span>
      }
    >
      <nav class="tools summary" aria-label="Open part">
        <ol class="trail">{crumbs}</ol>
        {!here && <span class="muted">Open a tile or a row to see inside it.</span>}
      </nav>
      <div class="breakdown">
        <Chart
          class="treemap"
          label={`Treemap: ${title}. The list that follows has its figures.`}
          option={option}
          listen={(chart) =>
            chart.on('click', ({ data }) =>
              setOpenKey((was) => (data as Partial<Tile> | undefined)?.opens ?? was),
            )
          }
        />
        <ul
          ref={list}
          class="parts"
          tabIndex={0}
          aria-label={`Parts of ${title}`}
          onKeyDown={({ key }) => {
            if (key === 'Escape' && here) open(trail.at(-2)?.key ?? TOP.key);
          }}
        >
          {parts.map((part) => (
            <li key={part.key}>
              <PartRow part={part} total={total} onOpen={() => open(part.key)} />
            </li>
          ))}
        </ul>
      </div>
    </Card>
  );
}
