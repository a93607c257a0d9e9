import { lookup } from 'node:dns/promises';
import { networkInterfaces } from 'node:os';
import { InputError } from '../../base/errors.js';
import { isLoopback } from '../../base/listen.js';
import type { Config } from '../../config/schema.js';
import { endpointOf, outboundProxy } from './agent.js';

const isWildcard = (address: string) => address === '0.0.0.0' || address === '::';

const isLocal = (address: string) =>
  isLoopback(address) ||
  Object.values(networkInterfaces()).some((known) => known?.some((one) => one.address === address));

async function addressesOf(host: string): Promise<string[]> {
  const found = await lookup(host, { all: true }).catch(() => []);
  // A URL writes 127.0.0.1, mapped into IPv6, in hexadecimal.
  return found.map(({ address }) => address.replace(/^::ffff:(?:7f00:1|127\.0\.0\.1)$/, '127.0.0.1'));
}

async function reaches(url: URL, host: string, port: number): Promise<boolean> {
  const endpoint = endpointOf(url);
  if (endpoint.port !== port) return false;
  const [theirs, ours] = await Promise.all([addressesOf(endpoint.host), addressesOf(host)]);
  return theirs.some((address) => {
    if (isWildcard(address)) return ours.some((own) => isWildcard(own) || isLoopback(own));
    return ours.some(isWildcard) ? isLocal(address) : ours.includes(address);
  });
}

/** Refuses a route that leads back to this process: each request would go round for ever. */
export async function checkNoLoop({ upstream, host, port, metricsHost, metricsPort }: Config): Promise<void> {
  const url = new URL(upstream);
  if ((await reaches(url, host, port)) || (await reaches(url, metricsHost, metricsPort))) {
    throw new InputError(
      `the upstream ${url.host} is bootgauge itself; set --upstream to the API or a gateway`,
    );
  }
  const via = outboundProxy(url);
  if (via && (await reaches(via, host, port))) {
    throw new InputError(
      `the outbound proxy ${via.host} is bootgauge itself; unset HTTPS_PROXY and HTTP_PROXY`,
    );
  }
}
