import { join } from 'node:path';
import { parseSamples } from '../../support/prometheus.js';
import { scratch } from '../../support/scratch.js';
import { freeAddresses, replaced, startTool } from './servers.js';
import { seriesName } from './timeline.js';
import { readText, ROOT, runTool } from './tools.js';

export async function startPrometheus(args, address) {
  const url = `http://${address}`;
  const stop = await startTool('prometheus', [...args, `--web.listen-address=${address}`], `${url}/-/ready`);

  async function api(path, parameters = {}) {
    const search = new URLSearchParams(parameters);
    const reply = await (path.startsWith('query')
      ? fetch(`${url}/api/v1/${path}`, { method: 'POST', body: search })
      : fetch(`${url}/api/v1/${path}?${search}`));
    const { data, error, warnings } = await reply.json();
    if (error ?? warnings) throw new Error(`${error ?? warnings}: ${parameters.query}`);
    return data;
  }

  const query = async (query) => (await api('query', { query })).result;
  return { url, stop, api, query, value: async (expr) => Number((await query(expr))[0]?.value[1]) };
}

/** Prometheus on the first YAML block under a heading of docs/stack.md. */
export async function startDocumented(
  heading,
  { flags = [], replacements = {}, prepareData = async () => {} },
) {
  const [, config] = /```yaml\n([^]*?)```/.exec(readText('docs/stack.md').split(`# ${heading}\n`)[1]);
  const rules = { 'bootgauge/': join(ROOT, 'deploy/prometheus/rules/') };
  const folder = scratch({ 'prometheus.yaml': replaced(config, { ...rules, ...replacements }) });
  await prepareData(join(folder, 'data'));
  const { address } = await freeAddresses(['address']);
  const paths = [`--config.file=${folder}/prometheus.yaml`, `--storage.tsdb.path=${folder}/data`];
  return startPrometheus([...paths, ...flags], address);
}

/** Stores the boot gauges of a /metrics page as if they had been scraped so many seconds ago. */
export async function backfill(dataFolder, page, agoSeconds) {
  const time = Math.round(Date.now() / 1000 - agoSeconds);
  const lines = parseSamples(page)
    .filter(({ name }) => name.startsWith('claude_boot_') && !name.endsWith('_total'))
    .map(({ name, labels, value }) => {
      const series = seriesName(name, { ...labels, job: 'bootgauge', instance: 'retired' });
      return `${series} ${name === 'claude_boot_timestamp_seconds' ? time : value} ${time}\n`;
    });
  const file = join(scratch({ past: `${lines.join('')}# EOF\n` }), 'past');
  await runTool('promtool', ['tsdb', 'create-blocks-from', 'openmetrics', file, dataFolder]);
}
