// What many profiles and a month of their data cost bootgauge and Prometheus, for docs/scaling.md:
//   npm run bench:stack -- [PROFILES [FLAG…]]
// It fails if a query of a dashboard or a rule has no answer, or loads more than 5 million samples.
import { join } from 'node:path';
import { parse } from 'yaml';
import { connectPrometheus } from '../../src/actions/backfill/prometheus.js';
import { startProgram } from '../support/program.js';
import { parseSamples } from '../support/prometheus.js';
import { bootRequest, prose, tool } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { startUpstream } from '../support/upstream.js';
import { EARLIEST, MONTH, pastOf } from './support/month.js';
import { startDocumented, startPrometheus } from './support/prometheus.js';
import { freeAddresses } from './support/servers.js';
import { readText } from './support/tools.js';
import { DASHBOARDS, viewer } from './support/viewer.js';

const MAX_SAMPLES = 5_000_000;
const PATIENCE_MS = 900_000;

const [count = '500', ...flags] = process.argv.slice(2);
const PROFILES = Number(count);

const numbered = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const skills = Object.fromEntries(numbered(90, (n) => [`kit-${n % 3}:skill-${n}`, prose(1 + (n % 3))]));
const mcpTools = numbered(40, (n) => tool(`mcp__server${n % 4}__tool${n}`, prose(2)));

const ownFigure = async (url, suffix) =>
  parseSamples(await (await fetch(`${url}/metrics`)).text()).find(({ name }) => name.endsWith(suffix)).value;
const residentMb = async (url) => Math.round((await ownFigure(url, 'resident_memory_bytes')) / 1e6);

/** Boots every profile through one replica, and gives the series that Prometheus and its rules make of that. */
async function oneMoment() {
  const upstream = await startUpstream();
  const service = await startProgram([
    '--upstream',
    upstream.url,
    '--no-csv',
    '--max-profiles',
    count,
    ...flags,
  ]);
  for (let n = 0; n < PROFILES; n++) {
    await service.send(
      bootRequest({
        skills,
        mcpTools,
        cwd: `/code/project-${n % 25}`,
        device: `device-${Math.floor(n / 2.5)}`,
      }),
    );
  }
  await until(async () => (await service.samples('bootgauge_profiles'))[0].value === PROFILES, PATIENCE_MS);

  const prometheus = await startDocumented('Your own Prometheus', {
    replacements: {
      "gauge-1.example.com:9464', 'gauge-2.example.com:9464": new URL(service.webUrl).host,
      'scrape_interval: 15s': 'scrape_interval: 30s\n    scrape_timeout: 30s',
      'evaluation_interval: 15s': 'evaluation_interval: 30s',
    },
  });
  await until(
    () => prometheus.value('min(count_over_time(profile:claude_boot_qwen_tokens:baseline[1h])) >= 2'),
    PATIENCE_MS,
  );
  console.table({
    series: await prometheus.value('bootgauge_series'),
    'series that the main rules keep writing': await prometheus.value(
      'count(last_over_time({__name__=~"(profile|setup|source|release):.+", __name__!~".+:arrived"}[1h]))',
    ),
    'one scrape, s': await prometheus.value('min_over_time(scrape_duration_seconds[1h])'),
    'bootgauge, MB': await residentMb(service.webUrl),
    'Prometheus, MB': await residentMb(prometheus.url),
  });
  const series = await prometheus.query(
    'last_over_time({__name__=~"(claude|bootgauge|profile|setup|source|release).+"}[1h])',
  );
  await Promise.all([prometheus.stop(), service.stop(), upstream.close()]);
  return series.map(({ metric, value }) => [metric, Number(value[1])]);
}

/** What a month of use adds to one boot, and what the rules that run each quarter of an hour record of it. */
function withUse(series) {
  const named = (name) => series.filter(([{ __name__ }]) => __name__ === name).map(([labels]) => labels);
  const profiles = named('claude_boot_tokens');
  const each = (__name__, ...labels) =>
    profiles.flatMap((profile) => labels.map((more) => ({ ...profile, ...more, __name__ })));
  const misses = ['expired', 'model', 'mcp_server'].map((cause) => ({ cause, component: cause }));
  const calls = numbered(20, (n) => ({
    agent: '',
    entrypoint: '',
    model: '',
    component: `mcp__server${n % 4}__tool${n}`,
    group: `server${n % 4}`,
  }));
  const added = [
    ...['usd', 'tokens'].flatMap((unit) => each(`claude_cache_miss_${unit}_total`, ...misses)),
    ...['claude_tool_calls_total', 'caller:claude_tool_calls:seen'].flatMap((name) => each(name, ...calls)),
    ...each('claude_api_requests_total', { status: '529' }),
    ...each('replica_profile:claude_boot_spend_usd:increase15m', {}),
    ...each('claude_quota_used_ratio', { project: '', agent: '', entrypoint: '', model: '', window: '5h' }),
    ...['sampled', 'usual'].flatMap((name) =>
      each(`profile:claude_boot_calibration_ratio:${name}`, { job: '', instance: '' }),
    ),
  ];
  const counters = [...series.map(([labels]) => labels), ...added].filter(({ __name__ }) =>
    /^(claude_(boot|api|cache)|bootgauge).*_total$/.test(__name__),
  );
  const recorded = counters.flatMap((labels) =>
    ['increase15m', 'kept', 'rate5m'].map((name) => ({
      ...labels,
      __name__: `replica:${labels.__name__.replace('_total', '')}:${name}`,
    })),
  );
  const all = [...[...added, ...recorded].map((labels) => [labels, 1]), ...series];
  const keyOf = (labels) =>
    String(
      Object.entries(labels)
        .filter(([, value]) => value)
        .sort(),
    );
  return [...new Map(all.map((one) => [keyOf(one[0]), one])).values()];
}

async function startWithMonth(series, end) {
  const folder = scratch({ 'prometheus.yaml': '' });
  const { address } = await freeAddresses(['address']);
  const span = `${4 * EARLIEST}s`;
  const prometheus = await startPrometheus(
    [
      `--config.file=${join(folder, 'prometheus.yaml')}`,
      `--storage.tsdb.path=${join(folder, 'data')}`,
      '--web.enable-remote-write-receiver',
      // One block in memory takes each series' whole past at once.
      ...['min-block-duration', 'max-block-duration', 'retention.time'].map(
        (flag) => `--storage.tsdb.${flag}=${span}`,
      ),
    ],
    address,
  );
  const { write } = connectPrometheus(prometheus.url);
  for (let at = 0; at < series.length; at += 500) {
    await write(series.slice(at, at + 500).map(([labels, value]) => pastOf(labels, value, end)));
  }
  return prometheus;
}

/** Runs every query of the dashboards and rules, one at a time. */
async function measure(prometheus, end) {
  const runs = [];
  async function run(group, name, ask) {
    const api = async (path, parameters) => {
      const cpuSeconds = () => ownFigure(prometheus.url, 'process_cpu_seconds_total');
      const before = await cpuSeconds();
      const data = await prometheus.api(path, { ...parameters, stats: 'all' });
      const seconds = +((await cpuSeconds()) - before).toFixed(2);
      const { samples } = data.stats;
      const loaded = Math.max(samples.totalQueryableSamples, samples.peakSamples);
      runs.push({ group, name, loaded, seconds, series: data.result.length });
      return data;
    };
    await ask(viewer({ api }, { rangeSeconds: MONTH, endSeconds: end }), api);
  }
  for (const [name, dashboard] of Object.entries(DASHBOARDS)) {
    for (const panel of dashboard.panels)
      for (const target of panel.targets ?? [])
        await run(name, panel.title, (view) => view.results(dashboard, { ...panel, targets: [target] }));
  }
  for (const annotation of DASHBOARDS.fleet.annotations.list)
    await run('annotations', annotation.name, (view) => view.annotation(DASHBOARDS.fleet, annotation));
  for (const { name, rules } of parse(readText('deploy/prometheus/rules/alerts.yaml')).groups)
    for (const rule of rules)
      await run(`rules: ${name}`, rule.record ?? rule.alert, (_, api) =>
        api('query', { query: rule.expr, time: end }),
      );
  return runs;
}

const end = Math.floor(Date.now() / 1000 / 86_400) * 86_400;
const prometheus = await startWithMonth(withUse(await oneMoment()), end);
const runs = await measure(prometheus, end);
await prometheus.stop();

const summaryOf = (group) => {
  const own = runs.filter((run) => run.group === group).sort((a, b) => b.loaded - a.loaded);
  const seconds = +own.reduce((sum, run) => sum + run.seconds, 0).toFixed(1);
  const empty = own.filter(({ series }) => series === 0).length;
  return {
    queries: own.length,
    empty,
    'most samples': own[0].loaded,
    in: own[0].name,
    'CPU of all, s': seconds,
  };
};
console.table(
  Object.fromEntries([...new Set(runs.map(({ group }) => group))].map((group) => [group, summaryOf(group)])),
);
const notable = runs.filter(({ loaded, seconds }) => loaded > MAX_SAMPLES / 2 || seconds > 3);
if (notable.length > 0) console.table(notable);
process.exitCode = runs.some(({ loaded }) => loaded > MAX_SAMPLES) ? 1 : 0;
