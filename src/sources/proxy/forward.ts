import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http';
import type { Stream } from 'node:stream';
import { codeOf, messageOf } from '../../base/errors.js';
import { createRecent } from '../../base/recent.js';
import { routeTo, type Route } from './agent.js';
import { requestHeaders } from './headers.js';
import { httpProxy, readOnlyOptions } from './http-proxy.js';
import { createLoopGuard } from './loop.js';
import { passInformation, passReply, refuse } from './reply.js';
import type { Tap } from './tap.js';
import { passUpload } from './upload.js';
import { tunnel } from './upgrade.js';
import { destinationOf, upstreamsOf, type Upstreams } from './upstreams.js';

/** This is far above what the API takes, so that the upstream is the one to refuse. */
export const MAX_HEADER_BYTES = 256 * 1024;

/** There is a route for each upstream, and for each region of Vertex in use. */
const MAX_ROUTES = 64;

/** Sends a response's request on to its upstream, and streams the reply back into that response. */
export type Forward = (response: ServerResponse, isUpgrade: boolean) => void;

interface ForwardOptions {
  /** Starts the copy of an exchange for analysis. It returns nothing for a request that is not analysed. */
  startTap: (response: ServerResponse, upstreamHost: string) => Tap | undefined;
  onFault: (message: string) => void;
}

/** The options of one request. http-proxy hands them back with its events, which is how `onConnected` is reached. */
interface HttpProxyOptions {
  target: Omit<Route['connection'], 'agent'>;
  agent: Route['connection']['agent'];
  ssl: object;
  /** What http-proxy pipes to the upstream, in place of the request. */
  buffer: Stream;
  onConnected: (outgoing: ClientRequest) => void;
}

/** The path and query as sent. A scheme and host before them are ignored: no request picks its upstream. */
const pathOf = (target: string): string =>
  target === '*' || target.startsWith('/') ? target : target.replace(/^[^/?]*(?:\/\/[^/?]*)?\/?/, '/');

const nameOf = ({ headers, via }: Route) => headers.Host + (via ? ` through the proxy ${via.host}` : '');

function causeOf(error: unknown): string {
  const code = codeOf(error);
  const [message = ''] = messageOf(error).trim().split('\n');
  return code === undefined || message.includes(code) ? message : `${message} (${code})`.trim();
}

export function createForward(upstreams: Upstreams, { startTap, onFault }: ForwardOptions): Forward {
  const proxy = httpProxy.createProxyServer({ ignorePath: true, toProxy: true, selfHandleResponse: true });
  proxy.on('proxyReq', (outgoing, _request, _response, options) =>
    (options as HttpProxyOptions).onConnected(outgoing),
  );
  const loops = createLoopGuard();
  const routes = createRecent<Route>(MAX_ROUTES);
  function routeOf(upstream: string): Route {
    const route = routes.get(upstream) ?? routeTo(upstream);
    routes.set(upstream, route);
    return route;
  }
  for (const { url } of upstreamsOf(upstreams)) routeOf(url);

  function turnAway(response: ServerResponse, status: 400 | 502 | 508, message: string): void {
    refuse(response, status, message);
    onFault(message);
  }

  /** Nothing is ever sent twice: once a byte has left, the upstream may have acted on it and charged for it. */
  function send(response: ServerResponse, route: Route, path: string, isUpgrade: boolean): void {
    const request = response.req;
    const loop = loops.sending(request);
    let tap: Tap | undefined;
    let outgoing: ClientRequest | undefined;
    let stopUpload: (() => void) | undefined;
    let isOver = false;

    function fail(error: unknown): void {
      // Once a reply has begun, passReply deals with its end.
      if (response.headersSent || request.socket.destroyed) return;
      turnAway(response, 502, `no answer from ${nameOf(route)}: ${causeOf(error)}`);
      tap?.reply(502, {});
    }

    function onReply(reply: IncomingMessage): void {
      loop.answered();
      try {
        passReply(reply, response, tap?.data);
        tap?.reply(response.statusCode, reply.headers);
      } catch (error) {
        reply.destroy();
        fail(error);
      }
    }

    function onConnected(connected: ClientRequest): void {
      if (isOver) {
        connected.destroy();
        return;
      }
      outgoing = connected;
      outgoing.on('response', onReply);
      outgoing.on('information', (information) => passInformation(information, response));
      outgoing.on('upgrade', (reply, socket, early) => {
        if (isUpgrade) tunnel(request.socket, reply, socket, early);
        else {
          socket.destroy();
          fail('it switched protocols unasked');
        }
      });
    }

    // http-proxy would leave the upstream running after the client has gone, at the user's cost.
    response.on('close', () => {
      isOver = true;
      loop.answered();
      if (!response.writableFinished || !request.complete || !outgoing?.writableEnded) outgoing?.destroy();
      stopUpload?.();
      request.resume();
    });

    try {
      const headers = requestHeaders(request, route, isUpgrade);
      const ssl = readOnlyOptions(
        path === '*' ? path : route.prefix + path,
        [...headers, ...loop.headers],
        MAX_HEADER_BYTES,
      );
      const { agent, ...target } = route.connection;
      const pipe = (to: ClientRequest) => {
        stopUpload = passUpload(request, to);
      };
      const options: HttpProxyOptions = {
        target,
        agent,
        ssl,
        buffer: { pipe } as unknown as Stream,
        onConnected,
      };
      proxy.web(request, response, options, fail);
      // The tap listens after the upload does, so that each chunk is on its way before it is copied.
      tap = startTap(response, route.headers.Host);
    } catch (error) {
      fail(error);
    }
  }

  return (response, isUpgrade) => {
    const request = response.req;
    const destination = destinationOf(upstreams, pathOf(request.url ?? '/'), request.headers);
    if ('refusal' in destination) turnAway(response, 400, destination.refusal);
    else if (loops.hasComeBack(request))
      turnAway(
        response,
        508,
        'a request came back in a loop: the upstream, or a proxy on the way to it, forwards to bootgauge',
      );
    else send(response, routeOf(destination.upstream), destination.path, isUpgrade);
  };
}
