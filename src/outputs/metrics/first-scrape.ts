import { METRICS } from './catalogue.js';
import type { Series } from './series.js';

/** A scraper that has been silent this long has gone, and new series do not wait for it. */
const GONE_MS = 5 * 60_000;

/**
 * Prometheus's `increase()` takes a series' first sample for its start, and so misses what a new profile spent
 * before it. This shows each new counter at 0 until every scraper has read it once. All scrapers get the same values,
 * which never go down, so none of them can take a change for a counter's reset.
 */
export function createFirstScrape(now = Date.now): (series: Series[], scraper: string) => Series[] {
  const lastScrapeMs = new Map<string, number>();
  let scrapedByAllMs: number | undefined;

  return (series, scraper) => {
    const nowMs = now();
    const recent = [...lastScrapeMs].filter(([name, ms]) => name === scraper || nowMs - ms < GONE_MS);
    for (const [name, ms] of lastScrapeMs) if (nowMs - ms >= GONE_MS) lastScrapeMs.delete(name);
    // At the first scrape of a service that has run for long, all its spend would show as that minute's.
    const floorMs = scrapedByAllMs ?? nowMs - GONE_MS;
    const sinceMs = recent.length > 0 ? Math.max(floorMs, Math.min(...recent.map(([, ms]) => ms))) : floorMs;
    scrapedByAllMs = sinceMs;
    lastScrapeMs.set(scraper, nowMs);
    const isNew = ({ name, startMs = 0 }: Series) => METRICS[name].type === 'counter' && startMs >= sinceMs;
    return series.map((one) => (isNew(one) ? { ...one, value: 0 } : one));
  };
}
