import { Agent, type AgentOptions } from 'node:http';
import { Agent as TlsAgent } from 'node:https';
import type { Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { hostAndPortOf } from '../../base/url.js';
import { outboundProxy } from './outbound.js';
import { outboundContext } from './trust.js';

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

// `timeout` applies only to idle connections. It closes them before a load balancer or a NAT silently forgets them.
const POOL = { keepAlive: true, timeout: 30_000, maxFreeSockets: 1024 };

// We read this variable ourselves, because http-proxy would check certificates whatever it says.
const rejectUnauthorized = process.env.NODE_TLS_REJECT_UNAUTHORIZED !== '0';

const tlsPool = () => ({ ...POOL, secureContext: outboundContext(), rejectUnauthorized });

function credentials(header: string, { username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return { [header]: `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}` };
}

/** Node's pool would still hand out a connection for a moment after the other side has closed it. */
function dropWhenClosed(agent: Agent): Agent {
  const watched = new WeakSet<Socket>();
  return agent.on('free', (socket: Socket) => {
    if (watched.has(socket)) return;
    watched.add(socket);
    socket.once('end', () => socket.destroy());
  });
}

export function routeTo(upstream: string): Route {
  const url = new URL(upstream);
  const via = outboundProxy(url);
  const prefix = url.pathname.replace(/\/+$/, '');
  const headers = { Host: url.host, ...credentials('Authorization', url) };
  const direct = (to: URL) => ({
    ...hostAndPortOf(to),
    agent: dropWhenClosed(to.protocol === 'https:' ? new TlsAgent(tlsPool()) : new Agent(POOL)),
  });

  if (!via) return { connection: direct(url), prefix, headers };
  if (url.protocol === 'https:') {
    const agent = dropWhenClosed(new TunnelAgent(via, tlsPool()));
    return { connection: { ...hostAndPortOf(url), agent }, prefix, headers, via };
  }
  return {
    connection: direct(via),
    prefix: url.origin + prefix,
    headers: { ...headers, ...credentials('Proxy-Authorization', via) },
    via,
  };
}

/** Reaches an HTTPS upstream through a proxy's CONNECT. */
class TunnelAgent extends HttpsProxyAgent<string> {
  constructor(proxy: URL, pool: AgentOptions) {
    super(proxy, pool);
    // HttpsProxyAgent does not pass these options on to its pool, which would then neither reuse a tunnel nor close it.
    this.options = Object.assign({ secureEndpoint: true }, pool, this.options);
  }

  override async connect(
    ...[request, options]: Parameters<HttpsProxyAgent<string>['connect']>
  ): Promise<Socket> {
    let status: number | undefined;
    request.once('proxyConnect', (answer: { statusCode: number }) => {
      status = answer.statusCode;
    });
    // HttpsProxyAgent drops the host, so an upstream given by address would be checked against the name `localhost`.
    const check = (_: string, certificate: PeerCertificate) =>
      checkServerIdentity(options.host ?? '', certificate);
    const socket = await super.connect(request, Object.assign({ checkServerIdentity: check }, options));
    // HttpsProxyAgent would pass the proxy's refusal off as the API's answer.
    if (status !== 200) throw new Error(`the proxy answered CONNECT with status ${String(status)}`);

    // Node 24 destroys a socket that has bytes to read before its request, unless it is still connecting.
    // A quick server's half of the TLS handshake may be such bytes, so the socket is marked as connecting until then.
    const markConnected = () => Object.assign(socket, { connecting: false });
    request.once('socket', markConnected);
    setImmediate(markConnected);
    return Object.assign(socket, { connecting: true });
  }
}
