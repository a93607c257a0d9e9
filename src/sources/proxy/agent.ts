import { Agent, type AgentOptions } from 'node:http';
import { Agent as TlsAgent } from 'node:https';
import type { Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { InputError } from '../../base/errors.js';

/** How to reach the upstream: directly, or through the proxy that the environment names. */
export interface Route {
  /** Options for `request` of node:http, or of node:https where `protocol` says so. */
  connection: { protocol: string; host: string; port: number; agent: Agent };
  /** Goes before each path. */
  prefix: string;
  /** `Host`, and any credentials in the upstream's or the proxy's URL. */
  headers: { Host: string } & Record<string, string>;
  /** The outbound proxy, if there is one. */
  via?: URL;
}

// `timeout` closes idle connections only, before a load balancer or a NAT forgets them in silence.
const POOL = { keepAlive: true, timeout: 30_000, maxFreeSockets: 1024 };

export const endpointOf = ({ protocol, hostname, port }: URL) => ({
  protocol,
  host: hostname.replace(/^\[(.*)\]$/, '$1'),
  port: Number(port || (protocol === 'https:' ? 443 : 80)),
});

function credentials(header: string, { username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return { [header]: `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}` };
}

/** The proxy that HTTPS_PROXY, HTTP_PROXY or ALL_PROXY names for a URL, unless NO_PROXY exempts it. */
export function outboundProxy(url: URL): URL | undefined {
  const named = getProxyForUrl(url.href);
  if (named === '') return undefined;
  // The library takes a bare `host:port` in HTTPS_PROXY for a proxy that speaks TLS. curl and Go do not.
  const proxy = Object.values(process.env).includes(named) ? named : named.replace(/^https:/, 'http:');
  if (/^https?:/i.test(proxy) && URL.canParse(proxy)) return new URL(proxy);
  const variable = `${url.protocol.slice(0, -1).toUpperCase()}_PROXY`;
  throw new InputError(`${variable} or ALL_PROXY must be an http:// or https:// URL; SOCKS is not supported`);
}

/** Node's pool would still hand out a connection for a moment after the other side has closed it. */
function dropWhenClosed(agent: Agent): Agent {
  const watched = new WeakSet<Socket>();
  return agent.on('free', (socket: Socket) => {
    if (!watched.has(socket)) watched.add(socket.once('end', () => socket.destroy()));
  });
}

export function routeTo(upstream: string): Route {
  const url = new URL(upstream);
  const via = outboundProxy(url);
  const prefix = url.pathname.replace(/\/+$/, '');
  const headers = { Host: url.host, ...credentials('Authorization', url) };
  const direct = (to: URL) => ({
    ...endpointOf(to),
    agent: dropWhenClosed(to.protocol === 'https:' ? new TlsAgent(POOL) : new Agent(POOL)),
  });

  if (!via) return { connection: direct(url), prefix, headers };
  if (url.protocol === 'https:') {
    const agent = dropWhenClosed(new TunnelAgent(via, POOL));
    return { connection: { ...endpointOf(url), agent }, prefix, headers, via };
  }
  return {
    connection: direct(via),
    prefix: url.origin + prefix,
    headers: { ...headers, ...credentials('Proxy-Authorization', via) },
    via,
  };
}

/** Reaches an HTTPS upstream through a proxy's CONNECT. */
export class TunnelAgent extends HttpsProxyAgent<string> {
  constructor(proxy: URL, pool: AgentOptions) {
    super(proxy, pool);
    // The base keeps these from its own pool, which then would neither time out nor reuse a tunnel.
    this.options = Object.assign({ secureEndpoint: true }, pool, this.options);
  }

  override async connect(
    ...[request, options]: Parameters<HttpsProxyAgent<string>['connect']>
  ): Promise<Socket> {
    let status: number | undefined;
    request.once('proxyConnect', (answer: { statusCode: number }) => (status = answer.statusCode));
    const socket = await super.connect(request, options);
    // The base would pass the proxy's refusal off as the API's answer.
    if (status !== 200) throw new Error(`the proxy answered CONNECT with status ${String(status)}`);

    // Node 24 destroys a socket that has bytes to read before its request, unless it is still connecting.
    // This one is: those bytes are a quick server's half of the TLS handshake.
    const markConnected = () => Object.assign(socket, { connecting: false });
    request.once('socket', markConnected);
    setImmediate(markConnected);
    return Object.assign(socket, { connecting: true });
  }
}
