// Checks that the service could listen on its two ports, or is running on them already.
import { createServer } from 'node:net';
import { messageOf } from '../../base/errors.js';
import { listen, type Address } from '../../base/listen.js';
import type { Config } from '../../config/schema.js';
import type { Diagnosis } from '../../model/diagnosis.js';
import { diagnosesOf } from './diagnosis.js';
import { ask } from './probe.js';

const { ok, fail } = diagnosesOf('ports');

/** Undefined if the service could listen there. */
async function faultAt(address: Address): Promise<string | undefined> {
  const server = createServer();
  try {
    await listen(server, address);
    await new Promise((resolve) => server.close(resolve));
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** Whether bootgauge has the port. No token is sent, since it may be a stranger's; our refusal names us as well. */
async function isRunning({ metricsHost, metricsPort: port, tlsCert }: Config): Promise<boolean> {
  const host = ['0.0.0.0', '::'].includes(metricsHost) ? '127.0.0.1' : metricsHost;
  const protocol = tlsCert === null ? 'http:' : 'https:';
  try {
    const response = await ask({
      protocol,
      host,
      port,
      path: '/metrics',
      agent: false,
      rejectUnauthorized: false,
    });
    if (response.headers['www-authenticate']?.includes('bootgauge')) return true;
    for await (const chunk of response) if (String(chunk).includes('bootgauge_')) return true;
  } catch {
    // Whatever has the port is not us.
  }
  return false;
}

export async function checkPorts(config: Config): Promise<Diagnosis[]> {
  const proxy = { host: config.host, port: config.port, flag: '--port' };
  const web = { host: config.metricsHost, port: config.metricsPort, flag: '--metrics-port' };
  if (proxy.port !== 0 && proxy.port === web.port && proxy.host === web.host) {
    return [
      fail(`the proxy and the metrics both have port ${web.port}`, 'choose another with --metrics-port'),
    ];
  }
  const proxyFault = await faultAt(proxy);
  const webFault = await faultAt(web);
  if (proxyFault && webFault && (await isRunning(config))) {
    return [ok(`bootgauge is running, with its metrics on port ${web.port}`)];
  }
  const faults = [proxyFault, webFault].filter((fault) => fault !== undefined).map((fault) => fail(fault));
  return faults.length > 0 ? faults : [ok(`ports ${proxy.port} and ${web.port} are free`)];
}
