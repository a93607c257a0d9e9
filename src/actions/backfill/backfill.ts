// To backfill is to give Prometheus the samples that it would have had, if a service had been running all along.
import { addDays, dayOf, startOf } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import { createPricing } from '../../history/cost/pricing.js';
import { replayHistory } from '../../history/queries/replay.js';
import type { BackfillResult } from '../../model/backfill.js';
import type { OpenedHistory } from '../history.js';
import { BACKFILL_LABELS } from './ledger.js';
import { addGauges, gatherPast, type BackfillPeriod } from './past.js';
import { connectPrometheus, type Prometheus } from './prometheus.js';

/** Prometheus shows a gauge for this long after its sample, and an old boot must not stand beside the live one. */
const LOOKBACK_MS = 5 * 60_000;
/** A service's last export may come this long after the last whole minute at which Prometheus had its series. */
const LAST_EXPORT_MS = 2 * 60_000;

/** A series for each run of a service. Its label `start` is when the run began, and its value is the present time. */
const RUNNING_SERVICES =
  'count_values("start", bootgauge_start_time_seconds{job!="bootgauge-demo"}) * 0 + time()';

/** Asks Prometheus when it was hearing from a service: from the start of each run to the last that it heard. */
async function liveTimes(prometheus: Prometheus, range: string): Promise<BackfillPeriod['isLive']> {
  const series = await prometheus.query(
    `${RUNNING_SERVICES} or max_over_time((${RUNNING_SERVICES})[${range}:1m])`,
  );
  const runs = series.map(({ labels, samples }) => ({
    fromMs: Number(labels.start) * 1000,
    untilMs: Math.max(...samples.values()) * 1000 + LAST_EXPORT_MS,
  }));
  return (timeMs) => runs.some(({ fromMs, untilMs }) => timeMs >= fromMs && timeMs <= untilMs);
}

/** A PromQL duration that reaches back to this time, with an hour to spare. */
const rangeFrom = (timeMs: number) => `${Math.max(Math.ceil((Date.now() - timeMs) / 1000), 0) + 3600}s`;

function selectorOf(labels: Record<string, string>): string {
  const matchers = Object.entries(labels).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  return `{${matchers.join()}}`;
}

/** Writes what Prometheus lacks. Undefined if nothing in the history passes the filter. */
export async function backfill({
  history,
  filter,
  config,
}: OpenedHistory): Promise<BackfillResult | undefined> {
  const [firstDay] = history.usageBy(filter, 'day');
  if (!firstDay) return undefined;
  const prometheus = connectPrometheus(config.prometheusUrl);
  const since = filter.since ?? addDays(firstDay.key, -1);
  const range = rangeFrom(startOf(since));
  const period = {
    fromMs: startOf(since),
    untilMs: Date.now() - LOOKBACK_MS,
    isLive: await liveTimes(prometheus, range),
  };

  const events = replayHistory(history, { project: filter.project, user: filter.user });
  let series = 0;
  let samples = 0;
  for (const past of gatherPast(events, period, createPricing(config), config)) {
    // The gauges are most of the samples, so they are made for one project and user at a time.
    addGauges(past, period, config);
    const stored = await prometheus.query(`${selectorOf({ ...BACKFILL_LABELS, ...past.labels })}[${range}]`);
    const missing = past.ledger.takeMissing(stored);
    await prometheus.write(missing);
    series += missing.length;
    samples += sum(missing.map((timeline) => timeline.samples.size));
  }
  return { since, until: dayOf(Date.now()), series, samples };
}
