import { LineChart, TreemapChart } from 'echarts/charts';
import { GridComponent, MarkLineComponent, TooltipComponent } from 'echarts/components';
import { init, use, type ECharts, type EChartsCoreOption } from 'echarts/core';
import { LabelLayout } from 'echarts/features';
import { CanvasRenderer } from 'echarts/renderers';
import { render, type ComponentChild } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

// The SVG renderer writes style attributes, which the content security policy forbids.
use([CanvasRenderer, LineChart, TreemapChart]);
use([GridComponent, MarkLineComponent, TooltipComponent, LabelLayout]);

export interface Theme extends Record<'card' | 'line' | 'ink' | 'muted' | 'font', string> {
  scheme: 'light' | 'dark';
}

const DARK = matchMedia('(prefers-color-scheme: dark)');

function readTheme(): Theme {
  const style = getComputedStyle(document.body);
  const colour = (name: string) => style.getPropertyValue(`--${name}`);
  return {
    card: colour('card'),
    line: colour('line'),
    ink: colour('ink'),
    muted: colour('muted'),
    font: style.fontFamily,
    scheme: DARK.matches ? 'dark' : 'light',
  };
}

/** ECharts would read a string as HTML, so a tooltip is given to it as an element. */
export function tip(content: ComponentChild): HTMLElement {
  const element = document.createElement('div');
  render(<div class="tip">{content}</div>, element);
  return element;
}

export const tooltipStyle = ({ card, line, ink, font }: Theme) => ({
  confine: true,
  transitionDuration: 0,
  backgroundColor: card,
  borderColor: line,
  textStyle: { color: ink, fontFamily: font },
});

interface ChartProps {
  class: string;
  /** What the chart shows, for those who cannot see it. */
  label: string;
  /** The chart is drawn again when this function is a new one. */
  option: (theme: Theme, widthPx: number) => EChartsCoreOption;
  /** Adds listeners to the chart. It is called once. */
  listen: (chart: ECharts) => void;
}

export function Chart({ class: name, label, option, listen }: ChartProps) {
  const box = useRef<HTMLDivElement>(null);
  const chart = useRef<ECharts>(null);

  useLayoutEffect(() => {
    const made = init(box.current);
    chart.current = made;
    listen(made);
    return () => made.dispose();
  }, []);

  useLayoutEffect(() => {
    const element = box.current;
    const drawn = chart.current;
    if (!element || !drawn) return undefined;
    const draw = () => {
      const theme = readTheme();
      const common = { animation: false, textStyle: { fontFamily: theme.font } };
      drawn.resize();
      drawn.setOption({ ...common, ...option(theme, element.clientWidth) }, { notMerge: true });
    };
    // The observer also reports the size that it starts with, which draws the chart.
    const sizes = new ResizeObserver(draw);
    sizes.observe(element);
    DARK.addEventListener('change', draw);
    return () => {
      sizes.disconnect();
      DARK.removeEventListener('change', draw);
    };
  }, [option]);

  return <div ref={box} class={name} role="img" aria-label={label} />;
}
