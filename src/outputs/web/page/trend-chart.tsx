import type { EChartsCoreOption } from 'echarts/core';
import { Fragment } from 'preact';
import { count } from '../../../base/numbers.js';
import { sum } from '../../../base/sums.js';
import { CATEGORIES, CATEGORY_NAMES, type Category } from '../../../model/category.js';
import { UNKNOWN } from '../../../model/profile.js';
import type { TrendPoint } from '../answers.js';
import { tip, tooltipStyle, type Theme } from './chart.js';
import { CategoryName } from './pieces.js';
import { compact, when } from './words.js';

// Describes to ECharts the chart of a boot's size over time, stacked by category.

/** Each boot is drawn up to the time of the next. The latest has no next, so it gets this share of the width. */
const LATEST_SHARE = 0.03;
const LABEL_WIDTH_PX = 64;

const timeOf = ({ time }: TrendPoint) => Date.parse(time);

export const categoriesIn = (points: TrendPoint[]): Category[] =>
  CATEGORY_NAMES.filter((category) => points.some(({ categories }) => categories[category]));

/** The first boot of each release after the first. Two releases in use side by side are marked once. */
export function upgradesIn(points: TrendPoint[]): TrendPoint[] {
  const firsts = new Map<string, TrendPoint>();
  for (const point of points) if (!firsts.has(point.client_version)) firsts.set(point.client_version, point);
  firsts.delete(UNKNOWN);
  return [...firsts.values()].slice(1);
}

export function pointNear(points: TrendPoint[], timeMs: number): TrendPoint | undefined {
  const gapMs = (point: TrendPoint) => Math.abs(timeOf(point) - timeMs);
  return points.toSorted((a, b) => gapMs(a) - gapMs(b))[0];
}

const pointTip = (point: TrendPoint) =>
  tip(
    <>
      <strong>{when(point.time)}</strong>
      <strong class="number">{count(point.tokens)}</strong>
      <p class="muted">
        {point.client} {point.client_version}
        {point.cal_source === 'none' && ', estimated'}
      </p>
      {categoriesIn([point])
        .reverse()
        .map((category) => (
          <Fragment key={category}>
            <CategoryName category={category} />
            <span class="number">{count(point.categories[category] ?? 0)}</span>
          </Fragment>
        ))}
    </>,
  );

/** Every upgrade has a line. Where labels would collide, the later keeps its own. */
function upgradeLines(points: TrendPoint[], labelMs: number, theme: Theme) {
  let nextLabelMs = Infinity;
  return upgradesIn(points)
    .reverse()
    .map((point) => {
      const show = nextLabelMs - timeOf(point) >= labelMs;
      if (show) nextLabelMs = timeOf(point);
      return {
        xAxis: timeOf(point),
        lineStyle: { color: theme.ink, type: [3, 3], opacity: 0.7 },
        label: { show, color: theme.ink, formatter: () => point.client_version },
      };
    });
}

/** Each layer is drawn from the axis up, the tallest first. Stacked by the library, thin ones leave gaps. */
function layersOf(points: TrendPoint[], endMs: number) {
  const categories = categoriesIn(points);
  const layers = categories.map((category, index) => {
    const below = categories.slice(0, index + 1);
    const data = points.map((point) => [timeOf(point), sum(below.map((one) => point.categories[one] ?? 0))]);
    return {
      type: 'line',
      step: 'end',
      symbol: 'none',
      emphasis: { disabled: true },
      lineStyle: { width: 0 },
      areaStyle: { color: CATEGORIES[category].colour, opacity: 1 },
      data: [...data, [endMs, data.at(-1)?.[1]]],
    };
  });
  return layers.reverse();
}

export function trendOption(
  points: TrendPoint[],
  markedId: string | undefined,
  theme: Theme,
  widthPx: number,
): EChartsCoreOption {
  const times = points.map(timeOf);
  const startMs = Math.min(...times);
  const lastMs = Math.max(...times);
  const endMs = lastMs + Math.max(1, (lastMs - startMs) * LATEST_SHARE);
  const marked = points
    .filter(({ id }) => id === markedId)
    .map((point) => ({
      xAxis: timeOf(point),
      lineStyle: { color: theme.ink, type: 'solid', width: 2 },
      label: { show: false },
    }));
  const lines = [...upgradeLines(points, ((endMs - startMs) * LABEL_WIDTH_PX) / widthPx, theme), ...marked];

  return {
    grid: { left: 0, right: 4, top: 24, bottom: 0 },
    xAxis: {
      type: 'time',
      min: startMs,
      max: endMs,
      splitNumber: Math.max(3, Math.floor(widthPx / 130)),
      axisLine: { lineStyle: { color: theme.line } },
      axisLabel: {
        color: theme.muted,
        hideOverlap: true,
        formatter: { year: '{yyyy}', month: '{MMM} {d}', day: '{MMM} {d}' },
      },
    },
    yAxis: {
      type: 'value',
      splitNumber: 4,
      splitLine: { lineStyle: { color: theme.line } },
      axisLabel: { color: theme.muted, formatter: compact },
    },
    tooltip: {
      ...tooltipStyle(theme),
      trigger: 'axis',
      axisPointer: { snap: true, lineStyle: { color: theme.ink, type: 'solid' } },
      formatter: ([nearest]: { axisValue: number }[]) => {
        const point = nearest && pointNear(points, nearest.axisValue);
        return point ? pointTip(point) : '';
      },
    },
    series: [
      ...layersOf(points, endMs),
      { type: 'line', markLine: { symbol: 'none', silent: true, data: lines } },
    ],
  };
}
