import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startServer } from '../../support/upstream.js';
import { composeConfig } from './compose.js';
import { startPrometheus } from './prometheus.js';
import { freeAddresses, replaced, startTool, unpack } from './servers.js';

/** Follows docs/alerts.md: uncomments both receivers, and gives each its URL. */
function addReceivers(folder, url) {
  const file = join(folder, 'alertmanager.yaml');
  const uncommented = (receivers) => receivers.replace(/^ {4}# /gm, '    ');
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^receivers:[^]*/m, uncommented));
  for (const name of ['webhook', 'slack'])
    writeFileSync(join(folder, `secrets/${name}-url`), `${url}/${name}\n`);
}

/**
 * The Collector, Prometheus and Alertmanager, on the files and flags that compose gives them.
 * Given the address of an `exporter`, Prometheus scrapes that in place of the Collector.
 */
export async function startStack({ prepareData = async () => {}, exporter, edit } = {}) {
  const { services } = await composeConfig('--profile', 'demo');
  const at = await freeAddresses(['grpc', 'http', 'exporter', 'alertmanager', 'prometheus']);
  const addresses = {
    '0.0.0.0:4317': at.grpc,
    '0.0.0.0:4318': at.http,
    'collector:4318': at.http,
    '0.0.0.0:8889': at.exporter,
    'collector:8889': exporter ?? at.exporter,
    'alertmanager:9093': at.alertmanager,
  };

  const received = { webhook: [], slack: [] };
  const receiver = await startServer((request, response, body) => {
    received[request.url.slice(1)].push(JSON.parse(body));
    response.end('ok');
  });

  const collector = unpack(services.collector, addresses);
  const alertmanager = unpack(services.alertmanager, addresses, edit);
  const store = unpack(services.prometheus, addresses, edit);
  addReceivers(alertmanager.folders['/etc/alertmanager'], receiver.url);
  await prepareData(store.folders['/prometheus']);

  const [prometheus, ...stops] = await Promise.all([
    startPrometheus(store.args, at.prometheus),
    ...(exporter ? [] : [startTool('otelcol', collector.args, `http://${at.exporter}/metrics`)]),
    startTool(
      'alertmanager',
      [...alertmanager.args, `--web.listen-address=${at.alertmanager}`],
      `http://${at.alertmanager}/-/ready`,
    ),
  ]);

  return {
    services,
    prometheus,
    received,
    grpcUrl: `http://${at.grpc}`,
    /** The environment of one of compose's own services. */
    environmentOf: (name) =>
      Object.fromEntries(
        Object.entries(services[name].environment)
          .filter(([, value]) => value !== null)
          .map(([key, value]) => [key, replaced(value, addresses)]),
      ),
    alerts: (name) =>
      received.webhook.flatMap(({ alerts }) => alerts).filter(({ labels }) => labels.alertname === name),
    stop: () => Promise.all([prometheus.stop(), receiver.close(), ...stops.map((stop) => stop())]),
  };
}
