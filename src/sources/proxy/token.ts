import { createHash, timingSafeEqual } from 'node:crypto';
import { isLoopback } from '../../base/listen.js';
import type { Log } from '../../base/log.js';
import type { Config } from '../../config/schema.js';

const digest = (text: string) => createHash('sha256').update(text).digest();

/** Compares digests, so that the time taken tells nothing of the token or its length. */
export const tokenMatches = (given: string | undefined, token: string): boolean =>
  given !== undefined && timingSafeEqual(digest(given), digest(token));

export function warnIfOpen(log: Log, { host, proxyToken }: Pick<Config, 'host' | 'proxyToken'>): void {
  if (isLoopback(host) || proxyToken !== null) return;
  log.warn(
    `the proxy listens beyond loopback, on ${host}, with no token: ` +
      'whoever reaches it can use the upstream and add to the history; set BOOTGAUGE_PROXY_TOKEN',
  );
}
