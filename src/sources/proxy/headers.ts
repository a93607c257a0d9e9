import type { IncomingMessage } from 'node:http';
import type { Route } from './agent.js';

// Headers are kept as Node's flat raw list (name, value, name, ...): it alone keeps case, order and repeats.

/** These headers describe one connection, so a proxy does not pass them on (RFC 9110, section 7.6.1). */
const HOP_BY_HOP = new Set([
  'connection',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
]);

const METHODS_WITH_BODY = new Set(['POST', 'PUT', 'PATCH']);

/** The headers whose lower-case names pass a test. */
export function keepHeaders(raw: string[], keeps: (name: string) => boolean): string[] {
  const kept: string[] = [];
  for (let at = 0; at < raw.length; at += 2) {
    const name = raw[at] ?? '';
    if (keeps(name.toLowerCase())) kept.push(name, raw[at + 1] ?? '');
  }
  return kept;
}

export function pairsOf(raw: string[]): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  for (let at = 0; at < raw.length; at += 2) pairs.push([raw[at] ?? '', raw[at + 1] ?? '']);
  return pairs;
}

/** A request's or a reply's first line and headers, as they go on the wire. */
export const headOf = (firstLine: string, raw: string[]): Buffer =>
  Buffer.from([firstLine, ...pairsOf(raw).map((pair) => pair.join(': ')), '', ''].join('\r\n'), 'latin1');

/** Returns a test for the headers that are to be passed on: all but the hop-by-hop ones and those named in `Connection`. */
function endToEnd({ headers }: IncomingMessage): (name: string) => boolean {
  const named =
    headers.connection
      ?.toLowerCase()
      .split(',')
      .map((name) => name.trim()) ?? [];
  // Without its length, a body would be read as the next request.
  return (name) => !HOP_BY_HOP.has(name) && (name === 'content-length' || !named.includes(name));
}

export const replyHeaders = (reply: IncomingMessage): string[] =>
  keepHeaders(reply.rawHeaders, endToEnd(reply));

export function requestHeaders(request: IncomingMessage, route: Route, isUpgrade: boolean): string[] {
  const { headers, method = '' } = request;
  const isEndToEnd = endToEnd(request);
  const isFraming = (name: string) =>
    name === 'transfer-encoding' || (isUpgrade && (name === 'connection' || name === 'upgrade'));
  const passes = (name: string) => isFraming(name) || (isEndToEnd(name) && !name.startsWith('x-bootgauge-'));

  const { Host: host, ...credentials } = route.headers;
  const raw = keepHeaders(request.rawHeaders, passes);
  let hasHost = false;
  for (let at = 0; at < raw.length; at += 2) {
    if (raw[at]?.toLowerCase() !== 'host') continue;
    raw[at + 1] = host;
    hasHost = true;
  }
  if (!hasHost) raw.unshift('Host', host);
  for (const [name, value] of Object.entries(credentials)) {
    if (name !== 'Authorization' || headers.authorization === undefined) raw.push(name, value);
  }
  // Node would send an empty body of no stated length in chunks.
  const hasLength = 'content-length' in headers || 'transfer-encoding' in headers;
  if (!hasLength && METHODS_WITH_BODY.has(method)) raw.push('Content-Length', '0');
  return raw;
}
