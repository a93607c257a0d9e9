import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http';
import type { Stream } from 'node:stream';
import { codeOf, messageOf } from '../../base/errors.js';
import type { Route } from './agent.js';
import { requestHeaders } from './headers.js';
import { httpProxy, pinned } from './http-proxy.js';
import { passInformation, passReply, refuse } from './reply.js';
import type { Tap } from './tap.js';
import { passUpload } from './upload.js';
import { tunnel } from './upgrade.js';

/** Far above what the API takes, so that the upstream is the one to refuse. */
export const MAX_HEADER_BYTES = 256 * 1024;

export type Forward = (response: ServerResponse, isUpgrade: boolean) => void;

interface Parts {
  tap: (response: ServerResponse) => Tap | undefined;
  onFault: (message: string) => void;
}

/** http-proxy hands a request's options back with its events. */
interface Options {
  ssl: object;
  /** What it pipes to the upstream, in place of the request. */
  buffer: Stream;
  onConnected: (outgoing: ClientRequest) => void;
}

/** The path and query as sent. A scheme and host before them are ignored: no request picks its upstream. */
function pathOf(target: string, prefix: string): string {
  if (target === '*') return target;
  const path = target.startsWith('/') ? target : target.replace(/^[^/?]*(?:\/\/[^/?]*)?\/?/, '/');
  return prefix + path;
}

function causeOf(error: unknown): string {
  const code = codeOf(error);
  const [message = ''] = messageOf(error).trim().split('\n');
  return code === undefined || message.includes(code) ? message : `${message} (${code})`.trim();
}

/** Nothing is ever sent twice: once a byte has left, the upstream may have acted on it and charged for it. */
export function createForward(route: Route, { tap, onFault }: Parts): Forward {
  const { agent, ...target } = route.connection;
  const proxy = httpProxy.createProxyServer({
    target,
    agent,
    ignorePath: true,
    toProxy: true,
    selfHandleResponse: true,
  });
  proxy.on('proxyReq', (outgoing, _request, _response, options) =>
    (options as Options).onConnected(outgoing),
  );
  const where = route.headers.Host + (route.via ? ` through the proxy ${route.via.host}` : '');

  return (response, isUpgrade) => {
    const request = response.req;
    let copy: Tap | undefined;
    let outgoing: ClientRequest | undefined;
    let stopUpload: (() => void) | undefined;
    let isOver = false;

    function fail(error: unknown): void {
      // Once a reply has begun, passReply deals with its end.
      if (response.headersSent || request.socket.destroyed) return;
      const message = `no answer from ${where}: ${causeOf(error)}`;
      refuse(response, 502, message);
      copy?.reply(502, {});
      onFault(message);
    }

    function onReply(reply: IncomingMessage): void {
      try {
        passReply(reply, response, copy?.data);
        copy?.reply(response.statusCode, reply.headers);
      } catch (error) {
        reply.destroy();
        fail(error);
      }
    }

    function onConnected(connected: ClientRequest): void {
      if (isOver) return void connected.destroy();
      outgoing = connected.on('response', onReply);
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
      if (!response.writableFinished || !request.complete || !outgoing?.writableEnded) outgoing?.destroy();
      stopUpload?.();
      request.resume();
    });

    try {
      const headers = requestHeaders(request, route, isUpgrade);
      const ssl = pinned(pathOf(request.url ?? '/', route.prefix), headers, MAX_HEADER_BYTES);
      const pipe = (to: ClientRequest) => (stopUpload = passUpload(request, to));
      const options: Options = { ssl, buffer: { pipe } as unknown as Stream, onConnected };
      proxy.web(request, response, options, fail);
      // After the pipe, so that each chunk is on its way before we look at it.
      copy = tap(response);
    } catch (error) {
      fail(error);
    }
  };
}
