import type { ECharts } from 'echarts/core';
import { useCallback, useRef } from 'preact/hooks';
import { count, plural } from '../../../base/numbers.js';
import type { TrendPoint } from '../answers.js';
import { Chart, type Theme } from './chart.js';
import { Card, CategoryName } from './pieces.js';
import { categoriesIn, pointNear, trendOption, upgradesIn } from './trend-chart.js';
import { when } from './words.js';

const PERIODS = { today: 'Today', '7d': '7 days', '30d': '30 days', '90d': '90 days', all: 'All' };

interface TrendProps {
  points: TrendPoint[] | undefined;
  /** A boot to point out. */
  markedId: string | undefined;
  since: string;
  onPeriod: (since: string) => void;
  onPick: (id: string) => void;
}

function describe(points: TrendPoint[]): string {
  const ends = [...points.slice(0, 1), ...points.slice(-1)];
  return [
    `Trend of ${plural(points.length, 'boot')}, stacked by category`,
    ends.map(({ tokens, time }) => `${count(tokens)} tokens on ${when(time)}`).join(' to '),
    ...upgradesIn(points).map(
      ({ client, client_version, time }) => `${client} ${client_version} from ${when(time)}`,
    ),
  ].join('. ');
}

function Plot({
  points,
  markedId,
  onPick,
}: Pick<TrendProps, 'markedId' | 'onPick'> & { points: TrendPoint[] }) {
  const option = useCallback(
    (theme: Theme, widthPx: number) => trendOption(points, markedId, theme, widthPx),
    [points, markedId],
  );
  // The chart takes its listener once, and the points change under it.
  const current = useRef({ points, onPick });
  current.current = { points, onPick };
  const listen = (chart: ECharts) =>
    chart.getZr().on('click', ({ offsetX, offsetY }) => {
      if (!chart.containPixel('grid', [offsetX, offsetY])) return;
      const point = pointNear(current.current.points, chart.convertFromPixel({ xAxisIndex: 0 }, offsetX));
      if (point) current.current.onPick(point.id);
    });

  return (
    <>
      <Chart class="trend" label={describe(points)} option={option} listen={listen} />
      <ul class="legend">
        {categoriesIn(points).map((category) => (
          <li key={category}>
            <CategoryName category={category} />
          </li>
        ))}
        <li class="hint">Dashed lines are client upgrades. Click to open a boot.</li>
      </ul>
    </>
  );
}

export function Trend({ points, since, onPeriod, ...plot }: TrendProps) {
  const periods = (
    <div class="segments" role="group" aria-label="Period">
      {Object.entries(PERIODS).map(([period, title]) => (
        <button key={period} aria-pressed={period === since} onClick={() => onPeriod(period)}>
          {title}
        </button>
      ))}
    </div>
  );
  return (
    <Card title="How it has grown" tools={periods}>
      {points &&
        (points.length > 1 ? (
          <Plot points={points} {...plot} />
        ) : (
          <p class="nothing">A trend needs two boots, and this period has {points[0] ? 'one' : 'none'}.</p>
        ))}
    </Card>
  );
}
