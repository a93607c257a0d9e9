import * as bargauge from '@grafana/grafana-foundation-sdk/bargauge';
import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as prometheus from '@grafana/grafana-foundation-sdk/prometheus';
import * as stats from '@grafana/grafana-foundation-sdk/stat';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import { CATEGORIES } from '../src/model/category.js';
import { DATA_SOURCE } from './board.js';

export const UNITS = {
  tokens: { unit: 'locale', decimals: 0 },
  count: { unit: 'short', decimals: 0 },
  rate: { unit: 'short', decimals: 1 },
  share: { unit: 'percentunit', decimals: 1 },
  ratio: { unit: 'none', decimals: 2 },
  usd: { unit: 'currencyUSD', decimals: 2 },
  cents: { unit: 'currencyUSD', decimals: 4 },
  seconds: { unit: 's', decimals: 2 },
  bytes: { unit: 'bytes', decimals: 0 },
};

export interface Spec {
  /** The question that the panel answers. */
  title: string;
  description: string;
  unit: keyof typeof UNITS;
  /** In 24ths of the page. */
  width: number;
  /** What the panel says when its query finds nothing. */
  empty?: string;
}

/** The query, or queries, of each legend. */
export type Series = Record<string, string | string[]>;

export const NO_BOOT = 'No calibrated boot yet';
export const FIRST_RUN = `${NO_BOOT}: point Claude Code at the proxy and start it`;

/** A query runs once for each point of its chart. */
const POINTS = 120;

/** The gauges of `bootgauge backfill` are up to an hour apart. A longer gap is drawn as one. */
const JOINED_GAP_MS = 3_700_000;

export const refIdAt = (index: number): string => String.fromCharCode(65 + index);

export const query = (expr: string, index: number): prometheus.DataqueryBuilder =>
  new prometheus.DataqueryBuilder().datasource(DATA_SOURCE).refId(refIdAt(index)).expr(expr);

const queries = (series: Series) =>
  Object.entries(series)
    .flatMap(([legend, exprs]) => [exprs].flat().map((expr) => ({ legend, expr })))
    .map(({ legend, expr }, index) => query(expr, index).legendFormat(legend));

export const fixedColour = (colour: string): dashboard.FieldColor => ({
  mode: dashboard.FieldColorModeId.Fixed,
  fixedColor: colour,
});

type Builder = stats.PanelBuilder | bargauge.PanelBuilder | timeseries.PanelBuilder;

function describe(panel: Builder, { title, description, unit, width, empty }: Spec, series: Series): void {
  panel.title(title).description(description).datasource(DATA_SOURCE).span(width);
  panel.unit(UNITS[unit].unit).decimals(UNITS[unit].decimals);
  if (empty) panel.noValue(empty);
  if (!('{{category}}' in series)) return;
  for (const [category, { title, colour }] of Object.entries(CATEGORIES)) {
    panel.overrideByName(category, [
      { id: 'displayName', value: title },
      { id: 'color', value: fixedColour(colour) },
    ]);
  }
}

const lastValue = () => new common.ReduceDataOptionsBuilder().calcs(['lastNotNull']);

export function stat(spec: Spec, series: Series): stats.PanelBuilder {
  const panel = new stats.PanelBuilder();
  describe(panel, spec, series);
  return panel
    .height(4)
    .targets(queries(series).map((target) => target.instant()))
    .reduceOptions(lastValue())
    .graphMode(common.BigValueGraphMode.None)
    .colorMode(common.BigValueColorMode.None);
}

export function bars(spec: Spec, legend: string, ...exprs: string[]): bargauge.PanelBuilder {
  const series = { [legend]: exprs.map((expr) => `sort_desc(${expr})`) };
  const panel = new bargauge.PanelBuilder();
  describe(panel, spec, series);
  return panel
    .height(10)
    .targets(queries(series).map((target) => target.instant()))
    .reduceOptions(lastValue())
    .min(0)
    .colorScheme({ build: () => fixedColour('blue') })
    .orientation(common.VizOrientation.Horizontal)
    .displayMode(common.BarGaugeDisplayMode.Basic)
    .valueMode(common.BarGaugeValueMode.Text)
    .namePlacement(common.BarGaugeNamePlacement.Left);
}

export function chart(spec: Spec, series: Series): timeseries.PanelBuilder {
  const panel = new timeseries.PanelBuilder();
  describe(panel, spec, series);
  return panel
    .height(10)
    .maxDataPoints(POINTS)
    .targets(queries(series).map((target) => target.range()))
    .lineInterpolation(common.LineInterpolation.StepAfter)
    .spanNulls(JOINED_GAP_MS)
    .axisSoftMin(0)
    .legend(
      new common.VizLegendOptionsBuilder()
        .showLegend(true)
        .displayMode(common.LegendDisplayMode.List)
        .placement(common.LegendPlacement.Bottom),
    )
    .tooltip(
      new common.VizTooltipOptionsBuilder()
        .mode(common.TooltipDisplayMode.Multi)
        .sort(common.SortOrder.Descending),
    );
}

/** For what happens now and then, where a line would have gaps. */
export const barChart = (spec: Spec, series: Series): timeseries.PanelBuilder =>
  stackedChart(spec, series).drawStyle(common.GraphDrawStyle.Bars).barAlignment(common.BarAlignment.Before);

export const stackedChart = (spec: Spec, series: Series): timeseries.PanelBuilder =>
  chart(spec, series)
    .stacking(new common.StackingConfigBuilder().mode(common.StackingMode.Normal))
    .fillOpacity(80)
    .showPoints(common.VisibilityMode.Never);
