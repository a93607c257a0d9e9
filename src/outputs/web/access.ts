import { isIP } from 'node:net';
import { isLoopback } from '../../base/listen.js';
import type { Config } from '../../config/schema.js';
import { tokenMatches } from '../../sources/proxy/token.js';

function hostName(header: string | undefined): string | undefined {
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/i.exec(header ?? '') ?? [];
  return (bracketed ?? plain)?.toLowerCase().replace(/\.$/, '');
}

/**
 * A web site can point its own name at 127.0.0.1 and so read a loopback port (DNS rebinding).
 * The Host header gives it away.
 */
export function isOurHost(
  header: string | undefined,
  { metricsHost, metricsAllowedHosts }: Pick<Config, 'metricsHost' | 'metricsAllowedHosts'>,
): boolean {
  const isShared = !isLoopback(metricsHost);
  if (isShared && metricsAllowedHosts.length === 0) return true;
  const name = hostName(header);
  if (name === undefined) return false;
  if (metricsAllowedHosts.includes(name)) return true;
  return isIP(name) ? isShared || isLoopback(name) : name === 'localhost' || name.endsWith('.localhost');
}

/** Programs send the token as a bearer token. A browser asks its user for it, as a password. */
export function hasToken(authorization: string | undefined, token: string): boolean {
  const [, scheme, credentials] = /^(bearer|basic) +(.+)$/i.exec(authorization ?? '') ?? [];
  if (scheme === undefined || credentials === undefined) return false;
  if (scheme.toLowerCase() === 'bearer') return tokenMatches(credentials, token);
  const userAndPassword = Buffer.from(credentials, 'base64').toString();
  return tokenMatches(userAndPassword.slice(userAndPassword.indexOf(':') + 1), token);
}
