import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { grafanaData, tableRows } from './grafana-data.js';
import { readText, ROOT } from './tools.js';

export const DASHBOARDS = Object.fromEntries(
  readdirSync(join(ROOT, 'grafana/dashboards')).map((file) => [
    file.replace('.json', ''),
    JSON.parse(readText(`grafana/dashboards/${file}`)),
  ]),
);

const SCRAPE_SECONDS = 15;

/** Asks Prometheus what Grafana would, for a time range that ends now. Variables not given are All. */
export function viewer(prometheus, { rangeSeconds = 1800, endSeconds = Date.now() / 1000, ...chosen } = {}) {
  const stepOf = (points = 1000) =>
    Math.max(SCRAPE_SECONDS, grafanaData().rangeUtil.roundInterval((1000 * rangeSeconds) / points) / 1000);

  function interpolate(dashboard, text, step) {
    const values = {
      __range: `${rangeSeconds}s`,
      __range_s: rangeSeconds,
      __interval: `${step}s`,
      __rate_interval: `${Math.max(step + SCRAPE_SECONDS, 4 * SCRAPE_SECONDS)}s`,
      ...Object.fromEntries(
        dashboard.templating.list.map(({ name, allValue }) => [name, chosen[name] ?? allValue]),
      ),
    };
    return text.replace(/\$([a-z_]+)/g, (whole, name) => values[name] ?? whole);
  }

  async function series(dashboard, { expr, instant }, points) {
    const step = stepOf(points);
    const query = interpolate(dashboard, expr, step);
    if (instant) return (await prometheus.api('query', { query, time: endSeconds })).result;
    const end = Math.floor(endSeconds / step) * step;
    return (await prometheus.api('query_range', { query, start: end - rangeSeconds, end, step })).result;
  }

  const results = (dashboard, panel) =>
    Promise.all(
      (panel.targets ?? []).map(async (target) => ({
        ...target,
        series: await series(dashboard, target, panel.maxDataPoints),
      })),
    );

  return {
    results,
    annotation: (dashboard, annotation) => series(dashboard, annotation),

    variable(dashboard, { query }) {
      const [, match, label] = /^label_values\((.+), (\w+)\)$/.exec(query);
      const range = { start: endSeconds - rangeSeconds, end: endSeconds };
      return prometheus.api(`label/${label}/values`, { 'match[]': interpolate(dashboard, match), ...range });
    },

    /** A table's rows. For any other panel, the last value under each legend. */
    async read(name, title) {
      const panel = DASHBOARDS[name].panels.find((panel) => panel.title === title);
      const found = await results(DASHBOARDS[name], panel);
      if (panel.type === 'table') return tableRows(panel, found);
      return Object.fromEntries(
        found.flatMap(({ legendFormat, series }) =>
          series.map(({ metric, value, values }) => [
            legendFormat.replace(/{{(\w+)}}/g, (_, label) => metric[label] ?? ''),
            Number((value ?? values.at(-1))[1]),
          ]),
        ),
      );
    },
  };
}
