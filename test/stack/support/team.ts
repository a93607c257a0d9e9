import { until } from '../../support/until.js';
import { startServer } from '../../support/upstream.js';
import { startStack } from './stack.js';
import { PATIENCE_MS } from './story.js';
import { gaugesOf, PROFILE, seriesName } from './timeline.js';

/** An hour of Alertmanager's is a second. Nothing but the rules' own memory keeps an alert firing. */
const faster = (text) =>
  text
    .replace(/(scrape|evaluation)_interval: 15s/g, '$1_interval: 2s')
    .replaceAll('[1h:15s]', '[8m:2s]')
    .replace(/group_wait: 15s/, 'group_wait: 3s')
    .replace(/(group_interval: \d+)h/g, '$1s')
    .replace(/^ +keep_firing_for: .*\n/gm, '');

/** Compose's Prometheus and Alertmanager at speed, on a page that the test writes in place of the Collector's. */
export async function startTeam({ edit = (text) => text } = {}) {
  const boots = new Map();
  const others = { bootgauge_build_info: 1 };
  let isAwake = true;
  const exporter = await startServer((request, response) => {
    const series = Object.entries(Object.assign({}, others, ...boots.values()));
    response.writeHead(isAwake ? 200 : 503, { 'content-type': 'text/plain; version=0.0.4' });
    response.end(series.map(([name, value]) => `${name} ${value}\n`).join(''));
  });
  const stack = await startStack({
    exporter: new URL(exporter.url).host,
    edit: (text) => edit(faster(text)),
  });

  /** Waits until the rules have run twice on a scrape that began after this call. */
  async function settle() {
    const since = Date.now() / 1000;
    const scraped = await until(() => stack.prometheus.value(`timestamp(up) > ${since}`), PATIENCE_MS);
    let last = scraped * 1000;
    for (let run = 0; run < 2; run++) {
      const lastRun = async () => {
        const { groups } = await stack.prometheus.api('rules', {
          'rule_group[]': 'bootgauge',
          exclude_alerts: true,
        });
        return Date.parse(groups[0].lastEvaluation);
      };
      last = await until(async () => ((time) => time > last && time)(await lastRun()), PATIENCE_MS);
    }
  }

  return {
    ...stack,
    settle,
    /** A boot as in timeline.ts, so many minutes ago. */
    boot({ profile, ago = 0, ...boot }) {
      const labels = { ...PROFILE, ...profile };
      boots.set(JSON.stringify(labels), gaugesOf({ at: Date.now() / 60_000 - ago, ...boot }, labels));
    },
    set: (name, labels, value) => (others[seriesName(name, labels)] = value),
    sleep: () => (isAwake = false),
    wake: () => (isAwake = true),
    stop: () => Promise.all([stack.stop(), exporter.close()]),
  };
}
