import { color, type EChartsCoreOption } from 'echarts/core';
import { count, share } from '../../../base/numbers.js';
import { CATEGORIES } from '../../../model/category.js';
import { tip, tooltipStyle, type Theme } from './chart.js';
import type { BootPart } from './tree.js';

export interface Tile {
  title: string;
  value: number;
  /** The key of the part that a click opens. */
  opens: string;
}

/** How far a category's colour fades into the card, so that the theme's ink reads on it. */
const FADES = { light: { frame: 0.25, tile: 0.62 }, dark: { frame: 0.5, tile: 0.72 } };
const MIN_LABELLED_PX = 48;
const OUT_OF_SIGHT_PX = -1000;

const tileOf = (part: BootPart, opens: string): Tile => ({ title: part.title, value: part.tokens, opens });

/** Two levels at a time: a frame for each part, around its own parts. */
function frameOf(part: BootPart, { scheme, card }: Theme) {
  const fade = (amount: number) => color.lerp(amount, [CATEGORIES[part.category].colour, card]);
  const frame = fade(FADES[scheme].frame);
  const tile = fade(FADES[scheme].tile);
  if (part.parts.length === 0)
    return { ...tileOf(part, part.key), itemStyle: { color: frame }, cursor: 'default' };
  return {
    ...tileOf(part, part.key),
    itemStyle: { borderColor: frame, borderWidth: 3, gapWidth: 2 },
    children: part.parts.map((inner) => ({ ...tileOf(inner, part.key), itemStyle: { color: tile } })),
  };
}

export function treemapOption(parts: BootPart[], total: number, theme: Theme): EChartsCoreOption {
  type Point = { data: Tile };
  const tooltip = ({ data }: Point) =>
    tip(
      <>
        <p>
          <strong>{data.title}</strong>
        </p>
        <p>
          {count(data.value)} tokens, {share(data.value / total)} of the boot
        </p>
      </>,
    );
  return {
    tooltip: {
      ...tooltipStyle(theme),
      formatter: (point: Point) => ('title' in point.data ? tooltip(point) : ''),
    },
    series: {
      type: 'treemap',
      left: 0,
      top: 0,
      right: 0,
      bottom: 0,
      roam: false,
      nodeClick: false,
      breadcrumb: { show: false },
      squareRatio: 1.4,
      visibleMin: 0,
      emphasis: { disabled: true },
      itemStyle: { borderRadius: 3 },
      label: {
        position: 'insideTopLeft',
        padding: [4, 3],
        color: theme.ink,
        lineHeight: 16,
        lineOverflow: 'truncate',
        ellipsis: '…',
        formatter: ({ data }: Point) => `${data.title}\n${count(data.value)}`,
      },
      // In a narrow tile the library would cut 254 to 25.
      labelLayout: ({ rect }: { rect: { width: number } }) =>
        rect.width < MIN_LABELLED_PX ? { x: OUT_OF_SIGHT_PX } : {},
      levels: [
        { itemStyle: { gapWidth: 4, borderColor: theme.card } },
        {
          itemStyle: { borderRadius: 6 },
          upperLabel: {
            show: true,
            height: 24,
            padding: [0, 5],
            color: theme.ink,
            fontWeight: 600,
            ellipsis: '…',
            formatter: ({ data }: Point) => data.title,
          },
        },
      ],
      data: parts.map((part) => frameOf(part, theme)),
    },
  };
}
