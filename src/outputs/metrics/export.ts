import type { Log } from '../../base/log.js';
import type { Metrics } from './metrics.js';
import { otlpSettings } from './otlp-settings.js';
import { prometheusText } from './prometheus.js';
import { startPush } from './push.js';

export interface Export {
  /** The body of /metrics. */
  scrape: () => Promise<string>;
  /** Pushes once more. It never rejects, and gives up on a Collector after a few seconds. */
  stop: () => Promise<void>;
}

/** Throws an InputError for an `OTEL_*` variable that cannot be honoured. */
export function startExport(metrics: Metrics, options: { log: Log; instanceId: string }): Export {
  const settings = otlpSettings(process.env);
  return {
    scrape: () => Promise.resolve(prometheusText(metrics.collect())),
    stop: settings ? startPush(metrics, settings, options) : () => Promise.resolve(),
  };
}
