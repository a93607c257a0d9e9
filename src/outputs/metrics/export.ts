import { InputError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { Config } from '../../config/schema.js';
import { createFirstScrape } from './first-scrape.js';
import type { Metrics } from './metrics.js';
import { otlpSettings, type OtlpSettings } from './otlp-settings.js';
import { prometheusText } from './prometheus.js';
import { startPush } from './push.js';

/** The two ways out for metrics: a scrape of /metrics, and a push by OTLP. */
export interface Export {
  /** The body of /metrics. `scraper` is the address of a reader that stores what it reads. */
  scrape: (scraper?: string) => Promise<string>;
  /** Pushes once more. It never rejects, and gives up on a Collector after a few seconds. */
  stop: () => Promise<void>;
}

interface ExportOptions {
  log: Log;
  instanceId: string;
  config?: Pick<Config, 'otlpTemporality'>;
  /** Set where we run in the client's shell, whose `OTEL_*` variables may be meant for another program. */
  isGuest?: boolean;
}

function settingsFor({ log, isGuest }: ExportOptions): OtlpSettings | null {
  try {
    return otlpSettings(process.env);
  } catch (error) {
    if (!isGuest || !(error instanceof InputError)) throw error;
    log.warn(`no metrics are pushed: ${error.message}`, { event: 'export_off' });
    return null;
  }
}

/** Throws an InputError for an `OTEL_*` variable that cannot be honoured. */
export function startExport(metrics: Metrics, options: ExportOptions): Export {
  const settings = settingsFor(options);
  const temporality = options.config?.otlpTemporality ?? 'cumulative';
  const startAtZero = createFirstScrape();
  return {
    scrape(scraper) {
      const series = metrics.collect();
      return Promise.resolve(prometheusText(scraper === undefined ? series : startAtZero(series, scraper)));
    },
    stop: settings ? startPush(metrics, settings, { ...options, temporality }) : () => Promise.resolve(),
  };
}
