import { METRICS } from './catalogue.js';
import type { Series } from './series.js';

/** Turns counters and histograms into what they have gained since they were last sent. */
export interface Deltas {
  /** Gauges pass as they are. A counter that has gained nothing is left out, except the first time. */
  take(series: Series[], timeMs: number): Series[];
  /** For taken series that did not arrive: the next export has their amounts too. */
  putBack(series: Series[]): void;
}

/** How much of one series has been sent, and up to what time. */
interface SentSoFar {
  amounts: number[];
  untilMs: number;
}

/** A series' value as a list of numbers, so that counters and histograms are subtracted alike. */
const amountsOf = ({ value }: Series) =>
  typeof value === 'number' ? [value] : [value.sum, value.count, ...value.buckets.counts];

const less = (amounts: number[], others: number[]) => amounts.map((amount, at) => amount - (others[at] ?? 0));

function withAmounts({ value }: Series, [sum = 0, count = 0, ...counts]: number[]): Series['value'] {
  return typeof value === 'number' ? sum : { sum, count, buckets: { ...value.buckets, counts } };
}

export function createDeltas(): Deltas {
  let sent = new Map<string, SentSoFar>();
  const recordOfDelta = new WeakMap<Series, SentSoFar>();

  return {
    take(series, timeMs) {
      const before = sent;
      // Made anew, so that the series of an evicted profile are forgotten.
      sent = new Map();
      return series.flatMap((one) => {
        if (METRICS[one.name].type === 'gauge') return one;
        const key = JSON.stringify([one.name, one.labels, one.startMs]);
        const record = before.get(key) ?? { amounts: [], untilMs: one.startMs ?? timeMs };
        sent.set(key, record);
        const gained = less(amountsOf(one), record.amounts);
        if (before.has(key) && gained.every((amount) => amount === 0)) return [];
        const delta = { ...one, value: withAmounts(one, gained), startMs: record.untilMs };
        record.amounts = amountsOf(one);
        record.untilMs = timeMs;
        recordOfDelta.set(delta, record);
        return delta;
      });
    },
    putBack(series) {
      for (const delta of series) {
        const record = recordOfDelta.get(delta);
        if (!record) continue;
        record.amounts = less(record.amounts, amountsOf(delta));
        record.untilMs = Math.min(record.untilMs, delta.startMs ?? Infinity);
      }
    },
  };
}
