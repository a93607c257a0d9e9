import { METRICS, type LabelsOf, type MetricName, type NameOf } from './catalogue.js';
import type { Distribution, Series } from './series.js';

type Labels = Series['labels'];

/** A set of counters and histograms with one owner, such as a profile. They leave the export when it does. */
export interface Counters {
  /** Adding 0 starts a series, so that `increase()` sees its first step. */
  add<Name extends NameOf<'counter'>>(name: Name, labels: LabelsOf<Name>, amount?: number): void;
  /** Whether the metric has this series already, or fewer than `limit`. */
  hasRoom<Name extends NameOf<'counter'>>(name: Name, labels: LabelsOf<Name>, limit: number): boolean;
  /** With no value, it only starts the series. */
  observe<Name extends NameOf<'histogram'>>(name: Name, labels: LabelsOf<Name>, value?: number): void;
  series(): Series[];
}

const keyOf = (name: MetricName, labels: Labels) =>
  JSON.stringify(METRICS[name].labels.map((label) => labels[label]));

const emptyDistribution = (boundaries: number[]): Distribution => ({
  buckets: { boundaries, counts: Array<number>(boundaries.length + 1).fill(0) },
  count: 0,
  sum: 0,
});

function withValue({ buckets: { boundaries, counts }, count, sum }: Distribution, value: number) {
  const bucket = boundaries.filter((upper) => upper < value).length;
  return {
    buckets: { boundaries, counts: counts.map((held, at) => (at === bucket ? held + 1 : held)) },
    count: count + 1,
    sum: sum + value,
  };
}

export function createCounters(now: () => number): Counters {
  const families = new Map<MetricName, Map<string, Series>>();

  function update(name: MetricName, labels: Labels, next: (old?: Series['value']) => Series['value']) {
    const family = families.get(name) ?? new Map<string, Series>();
    const key = keyOf(name, labels);
    const old = family.get(key);
    family.set(key, { name, labels, value: next(old?.value), startMs: old?.startMs ?? now() });
    families.set(name, family);
  }

  return {
    add: (name, labels, amount = 1) =>
      update(name, labels, (old) => (typeof old === 'number' ? old : 0) + amount),
    hasRoom(name, labels, limit) {
      const family = families.get(name);
      return !family || family.size < limit || family.has(keyOf(name, labels));
    },
    observe: (name, labels, value) =>
      update(name, labels, (old) => {
        const held = typeof old === 'object' ? old : emptyDistribution(METRICS[name].boundaries);
        return value === undefined ? held : withValue(held, value);
      }),
    series: () => [...families.values()].flatMap((family) => [...family.values()]),
  };
}
