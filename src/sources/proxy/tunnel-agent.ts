import type { AgentOptions } from 'node:http';
import type { Socket } from 'node:net';
import { HttpsProxyAgent } from 'https-proxy-agent';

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
