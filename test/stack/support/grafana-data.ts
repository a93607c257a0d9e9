import { createRequire } from 'node:module';
import { join } from 'node:path';
import { PACKAGES } from './tools.js';

let loaded;

/** @grafana/data, with the browser that it expects and the transformations that Grafana registers. */
export function grafanaData() {
  if (loaded) return loaded;
  const require = createRequire(join(PACKAGES, 'package.json'));
  const { window } = new (require('jsdom').JSDOM)('', { url: 'http://localhost' });
  Object.assign(globalThis, { window, document: window.document });
  globalThis.navigator ??= window.navigator;
  const data = require('@grafana/data');
  data.standardTransformersRegistry.setInit(() =>
    [...new Set(Object.values(data.standardTransformers))].map((transformer) => ({
      id: transformer.id,
      name: transformer.name,
      transformation: async () => transformer,
    })),
  );
  return (loaded = { ...data, lastValueFrom: require('rxjs').lastValueFrom });
}

/** A result as the Prometheus data source gives it in table format. */
function frameOf({ refId, series }, queryCount) {
  const labels = [...new Set(series.flatMap(({ metric }) => Object.keys(metric)))].sort();
  const field = (name, type, read) => ({ name, type, config: {}, values: series.map(read) });
  const fields = [
    field('Time', 'time', ({ value }) => value[0] * 1000),
    ...labels.map((label) => field(label, 'string', ({ metric }) => metric[label] ?? '')),
    field(queryCount > 1 ? `Value #${refId}` : 'Value', 'number', ({ value }) => Number(value[1])),
  ];
  return { refId, length: series.length, fields };
}

/** A table panel's rows by column title, after its transformations, in the order that it sorts them. */
export async function tableRows(panel, results) {
  const { transformDataFrame, lastValueFrom, getFieldDisplayName } = grafanaData();
  const frames = results.map((result) => frameOf(result, results.length));
  const [frame, ...others] = await lastValueFrom(transformDataFrame(panel.transformations, frames));
  if (others.length > 0) throw new Error(`"${panel.title}" is ${others.length + 1} tables`);
  const cells = (index) =>
    frame.fields.map((field) => [getFieldDisplayName(field, frame), field.values[index] ?? null]);
  const [{ displayName }] = panel.options.sortBy;
  return Array.from({ length: frame?.length ?? 0 }, (_, index) => Object.fromEntries(cells(index))).sort(
    (a, b) => (b[displayName] ?? -Infinity) - (a[displayName] ?? -Infinity) || 0,
  );
}
