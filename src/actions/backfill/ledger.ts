import type { Timeline } from './prometheus.js';

/** Collects the samples that Prometheus should have, and then tells which of them it lacks. */
export interface Ledger {
  /** Adds to what a series gained in a quarter of an hour. */
  add(name: string, labels: Timeline['labels'], timeMs: number, amount: number): void;
  /** Sets a gauge's reading at one moment. */
  set(name: string, labels: Timeline['labels'], timeMs: number, value: number): void;
  /** Empties the ledger, and gives what `stored` lacks of it. A second run therefore writes nothing again. */
  takeMissing(stored: Timeline[]): Timeline[];
}

/** The dashboards add these series to the live ones, and the alerts leave them out. */
export const BACKFILL_LABELS = { job: 'bootgauge', instance: 'backfill' };

export const QUARTER_MS = 900_000;
/** Less than this is the rounding of a sum. */
const MIN_AMOUNT = 1e-9;

export const quarterOf = (timeMs: number): number => Math.floor(timeMs / QUARTER_MS) * QUARTER_MS;

const keyOf = (labels: Timeline['labels']) =>
  JSON.stringify(
    Object.entries(labels)
      .filter(([, value]) => value !== '')
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  );

/**
 * What each quarter of an hour has gained over what is stored, as after a scan of more transcripts. Prometheus cannot
 * change a sample, so the gain becomes a further sample, a millisecond after the others.
 */
function missingAmounts(wanted: Timeline['samples'], stored: Timeline['samples']): Timeline['samples'] {
  const left = new Map(wanted);
  for (const [timeMs, amount] of stored)
    left.set(quarterOf(timeMs), (left.get(quarterOf(timeMs)) ?? 0) - amount);
  const missing = new Map<number, number>();
  for (const [quarterMs, amount] of left) {
    // A PromQL range leaves out its first moment, so a sample at midnight exactly would count for the day before.
    let timeMs = quarterMs + 1;
    while (stored.has(timeMs)) timeMs++;
    if (amount > MIN_AMOUNT) missing.set(timeMs, amount);
  }
  return missing;
}

const missingReadings: typeof missingAmounts = (wanted, stored) =>
  new Map([...wanted].filter(([timeMs]) => !stored.has(timeMs)));

export function createLedger(): Ledger {
  const timelines = new Map<string, Timeline & { missing: typeof missingAmounts }>();

  function samplesOf(name: string, own: Timeline['labels'], missing: typeof missingAmounts) {
    const key = name + JSON.stringify(own);
    const timeline = timelines.get(key) ?? {
      labels: { __name__: name, ...own, ...BACKFILL_LABELS },
      samples: new Map<number, number>(),
      missing,
    };
    timelines.set(key, timeline);
    return timeline.samples;
  }

  return {
    add(name, labels, timeMs, amount) {
      if (amount === 0) return;
      const samples = samplesOf(name, labels, missingAmounts);
      samples.set(quarterOf(timeMs), (samples.get(quarterOf(timeMs)) ?? 0) + amount);
    },
    set(name, labels, timeMs, value) {
      samplesOf(name, labels, missingReadings).set(timeMs, value);
    },
    takeMissing(stored) {
      const known = new Map(stored.map(({ labels, samples }) => [keyOf(labels), samples]));
      const all = [...timelines.values()];
      timelines.clear();
      return all
        .map(({ labels, samples, missing }) => ({
          labels,
          samples: missing(samples, known.get(keyOf(labels)) ?? new Map<number, number>()),
        }))
        .filter(({ samples }) => samples.size > 0);
    },
  };
}
