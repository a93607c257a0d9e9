import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import type { IncomingMessage } from 'node:http';
import { networkInterfaces } from 'node:os';
import { InputError } from '../../base/errors.js';
import { isLoopback } from '../../base/listen.js';
import { hostAndPortOf } from '../../base/url.js';
import type { Config } from '../../config/schema.js';
import { outboundProxy } from './outbound.js';
import { upstreamsOf } from './upstreams.js';

// A loop is a route that leads back to bootgauge. One is looked for at the start, and again as requests pass.

const isWildcard = (address: string) => address === '0.0.0.0' || address === '::';

const isOwnAddress = (address: string) =>
  isLoopback(address) ||
  Object.values(networkInterfaces()).some((known) => known?.some((one) => one.address === address));

async function addressesOf(host: string): Promise<string[]> {
  const found = await lookup(host, { all: true }).catch(() => []);
  // A URL writes 127.0.0.1, mapped into IPv6, in hexadecimal.
  return found.map(({ address }) => address.replace(/^::ffff:(?:7f00:1|127\.0\.0\.1)$/, '127.0.0.1'));
}

async function reaches(url: URL, host: string, port: number): Promise<boolean> {
  const endpoint = hostAndPortOf(url);
  if (endpoint.port !== port) return false;
  const [theirs, ours] = await Promise.all([addressesOf(endpoint.host), addressesOf(host)]);
  return theirs.some((address) => {
    if (isWildcard(address)) return ours.some((own) => isWildcard(own) || isLoopback(own));
    return ours.some(isWildcard) ? isOwnAddress(address) : ours.includes(address);
  });
}

/** Refuses a route that leads back to this process: each request would go round for ever. */
export async function checkNoLoop(config: Config): Promise<void> {
  const { host, port, metricsHost, metricsPort } = config;
  for (const upstream of upstreamsOf(config)) {
    const url = new URL(upstream.url);
    if ((await reaches(url, host, port)) || (await reaches(url, metricsHost, metricsPort))) {
      throw new InputError(
        `the upstream ${url.host} is bootgauge itself; set ${upstream.flag} to the API or a gateway`,
      );
    }
    const via = outboundProxy(url);
    if (via && (await reaches(via, host, port))) {
      throw new InputError(
        `the outbound proxy ${via.host} is bootgauge itself; unset HTTPS_PROXY and HTTP_PROXY`,
      );
    }
  }
}

export interface LoopGuard {
  hasComeBack(request: IncomingMessage): boolean;
  /** Counts a request as unanswered until `answered` is called. `headers` are to be added to it. */
  sending(request: IncomingMessage): { headers: string[]; answered: () => void };
}

const FIRST_MARKED = 4;

/**
 * Finds a loop through other proxies. Such a loop shows as ever more requests that are alike and unanswered. The
 * 4th, 8th, 16th… of them gets a `CDN-Loop` header (RFC 8586) with a name of this process, and is known by that if
 * it comes back. All other requests go out as they came.
 */
export function createLoopGuard(): LoopGuard {
  const name = `bootgauge-${randomBytes(6).toString('hex')}`;
  const unanswered = new Map<string, number>();
  return {
    hasComeBack: ({ headers }) => headers['cdn-loop']?.includes(name) ?? false,
    sending({ method, headers }) {
      // The key leaves out the path and most headers, because the other proxy may add to them on every round.
      const key = [method, headers['content-length'], headers['x-claude-code-session-id']].join(' ');
      const count = (unanswered.get(key) ?? 0) + 1;
      unanswered.set(key, count);
      let isAnswered = false;
      return {
        headers: count >= FIRST_MARKED && Number.isInteger(Math.log2(count)) ? ['CDN-Loop', name] : [],
        answered() {
          if (isAnswered) return;
          isAnswered = true;
          const left = (unanswered.get(key) ?? 1) - 1;
          if (left > 0) unanswered.set(key, left);
          else unanswered.delete(key);
        },
      };
    },
  };
}
