import { ServerResponse, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import { headOf, keepHeaders } from './headers.js';

// Requests that ask to switch from HTTP to another protocol, such as WebSocket or HTTP/2.

function hangUp(this: Socket): void {
  this.destroy();
}

/** A response on a socket that Node's server has let go of, as it does for an upgrade or a CONNECT. */
export function lastResponse(request: IncomingMessage): ServerResponse {
  const { socket } = request;
  const response = new ServerResponse(request);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  socket.on('error', hangUp).on('end', hangUp);
  socket.on('drain', () => response.emit('drain'));
  return response.on('finish', () => socket.destroySoon());
}

/** Some clients offer HTTP/2 on an ordinary request. If the upstream accepted, we could not read what follows. */
export const isOptionalUpgrade = ({ method, headers }: IncomingMessage): boolean =>
  method !== 'CONNECT' &&
  (/\bh2c\b/i.test(headers.upgrade ?? '') ||
    'transfer-encoding' in headers ||
    Number(headers['content-length'] ?? 0) > 0);

/** Gives the request back to the server without its offer. */
export function declineUpgrade(server: Server, request: IncomingMessage): void {
  const { method = '', url = '', httpVersion, rawHeaders, socket } = request;
  const headers = keepHeaders(rawHeaders, (name) => name !== 'upgrade');
  socket.unshift(headOf(`${method} ${url} HTTP/${httpVersion}`, headers));
  server.emit(server instanceof TlsServer ? 'secureConnection' : 'connection', socket);
}

/** Joins the client to an upstream that has switched protocols. */
export function tunnel(client: Socket, reply: IncomingMessage, upstream: Socket, early: Buffer): void {
  client.write(Buffer.concat([headOf(`HTTP/1.1 101 ${reply.statusMessage ?? ''}`, reply.rawHeaders), early]));
  // In a tunnel, a side that has finished sending may still be reading, so its end no longer closes the socket.
  client.off('end', hangUp);
  upstream.on('error', () => client.destroy());
  upstream.on('close', () => client.destroySoon());
  client.on('close', () => upstream.destroy());
  upstream.pipe(client).pipe(upstream);
}
