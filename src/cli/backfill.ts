import type { Command } from 'commander';
import { addDays, dayOf, startOf } from '../base/day.js';
import { plural } from '../base/numbers.js';
import { sum } from '../base/sums.js';
import { keysOf } from '../config/schema.js';
import { METRIC_SETTINGS } from '../config/settings/metrics.js';
import { createPricing } from '../history/cost/pricing.js';
import { replayHistory } from '../history/queries/replay.js';
import { report, withHistory } from './history-options.js';
import { withFormat } from './options.js';
import { TARGET } from '../actions/backfill/ledger.js';
import { addGauges, gatherPast, type Period } from '../actions/backfill/past.js';
import { connectPrometheus, type Prometheus } from '../actions/backfill/prometheus.js';

/** A gauge is read for this long after its sample, and an old boot must not stand beside the live one. */
const LOOKBACK_MS = 5 * 60_000;
/** A service's last export may come this long after the last whole minute at which it was seen. */
const LAST_EXPORT_MS = 2 * 60_000;

/** From the start of each service that Prometheus has heard from, to the last that it heard. */
async function liveTimes(prometheus: Prometheus, range: string): Promise<Period['isLive']> {
  const seen = 'count_values("start", bootgauge_start_time_seconds{job!="bootgauge-demo"}) * 0 + time()';
  const runs = (await prometheus.query(`${seen} or max_over_time((${seen})[${range}:1m])`)).map(
    ({ labels, samples }) => ({
      fromMs: Number(labels.start) * 1000,
      untilMs: Math.max(...samples.values()) * 1000 + LAST_EXPORT_MS,
    }),
  );
  return (timeMs) => runs.some(({ fromMs, untilMs }) => timeMs >= fromMs && timeMs <= untilMs);
}

export function define(command: Command): void {
  const settings = [
    'prometheus-url',
    'prices',
    ...keysOf(METRIC_SETTINGS).filter((key) => key !== 'otlp-temporality' && key !== 'max-profiles'),
  ] as const;
  withFormat(withHistory(command, '90d', [...settings]), ['table', 'json']).action(
    ({ format }: { format: string }) =>
      report(command, async ({ history, filter, config }) => {
        const days = history.usageBy(filter, 'day');
        if (!days[0]) return undefined;
        const prometheus = connectPrometheus(config.prometheusUrl);
        const since = filter.since ?? addDays(days[0].key, -1);
        const range = `${Math.max(Math.ceil((Date.now() - startOf(since)) / 1000), 0) + 3600}s`;
        const period = {
          fromMs: startOf(since),
          untilMs: Date.now() - LOOKBACK_MS,
          isLive: await liveTimes(prometheus, range),
        };

        const events = replayHistory(history, { project: filter.project, user: filter.user });
        const written = { series: 0, samples: 0 };
        for (const caller of gatherPast(events, period, createPricing(config), config)) {
          const matchers = Object.entries({ ...TARGET, ...caller.labels }).map(
            ([name, value]) => `${name}=${JSON.stringify(value)}`,
          );
          addGauges(caller, period, config);
          const missing = caller.ledger.takeMissing(await prometheus.query(`{${matchers.join()}}[${range}]`));
          await prometheus.write(missing);
          written.series += missing.length;
          written.samples += sum(missing.map(({ samples }) => samples.size));
        }

        if (format === 'json') return `${JSON.stringify({ since, until: dayOf(Date.now()), ...written })}\n`;
        return written.samples === 0
          ? `Prometheus already has the history since ${since}.\n`
          : `Gave Prometheus ${plural(written.samples, 'sample')} of the history since ${since}. The dashboards show them now.\n`;
      }),
  );
}
