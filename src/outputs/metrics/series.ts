import { METRICS, type LabelsOf, type MetricName, type NameOf } from './catalogue.js';

/** How many observations fell in each bucket. The last bucket has no upper bound. */
export interface Distribution {
  buckets: { boundaries: number[]; counts: number[] };
  count: number;
  sum: number;
}

/** One series at one moment. It is never changed, so an export that takes its time stays consistent. */
export interface Series {
  readonly name: MetricName;
  readonly labels: Record<string, string>;
  readonly value: number | Distribution;
  /** When a counter or histogram was 0. */
  readonly startMs?: number;
}

export const gauge = <Name extends NameOf<'gauge'>>(
  name: Name,
  labels: LabelsOf<Name>,
  value: number,
): Series => ({ name, labels, value });

/** The series of each metric that has any, in the catalogue's order. */
export function familiesOf(series: Series[]): [MetricName, Series[]][] {
  const families = new Map(Object.keys(METRICS).map((name) => [name as MetricName, [] as Series[]]));
  for (const one of series) families.get(one.name)?.push(one);
  return [...families].filter(([, family]) => family.length > 0);
}
