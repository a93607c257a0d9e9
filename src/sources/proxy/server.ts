import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { Duplex } from 'node:stream';
import { trackConnections, type Connections } from './connections.js';
import { MAX_HEADER_BYTES, type Forward } from './forward.js';
import { refuse } from './reply.js';
import type { Tls } from './tls.js';
import { tokenMatches } from './token.js';
import { declineUpgrade, isOptionalUpgrade, lastResponse } from './upgrade.js';
import { JoiningRequest } from './upload.js';

const TOKEN_HEADER = 'x-bootgauge-token';

/** Each pipelined request takes a connection to the upstream, and one packet can hold thousands of them. */
const MAX_PIPELINED = 128;

const OPTIONS = {
  IncomingMessage: JoiningRequest as typeof IncomingMessage,
  maxHeaderSize: MAX_HEADER_BYTES,
  requireHostHeader: false,
  headersTimeout: 60_000,
  // The client decides how long a request may take, and is the first to close an idle connection.
  requestTimeout: 0,
  keepAliveTimeout: 620_000,
  // TCP probes find a client that has vanished, so that its stream upstream is ended.
  keepAlive: true,
  keepAliveInitialDelay: 60_000,
};

/** The server that clients connect to. It refuses what must not be forwarded, and hands all else to `forward`. */
export function createRelayServer(
  forward: Forward,
  { token, tls }: { token: string | null; tls: Tls | undefined },
): { server: Server; drain: Connections['drain'] } {
  const server = tls ? createTlsServer({ ...OPTIONS, ...tls }) : createServer(OPTIONS);
  const connections = trackConnections(server);

  function handle(request: IncomingMessage, response: ServerResponse, isUpgrade = false): void {
    connections.track(response);
    if (token !== null && !tokenMatches(request.headers[TOKEN_HEADER]?.toString(), token)) {
      refuse(
        response,
        401,
        `the ${TOKEN_HEADER} header is missing or wrong; set it with ANTHROPIC_CUSTOM_HEADERS`,
      );
    } else if (request.method === 'CONNECT') {
      refuse(response, 405, 'this is not a forward proxy; name it in ANTHROPIC_BASE_URL, not in HTTPS_PROXY');
    } else if (connections.openOn(request.socket) > MAX_PIPELINED) {
      refuse(response, 400, `more than ${MAX_PIPELINED} requests wait on this connection`);
    } else {
      // Other events that are due go first: one may be the upstream closing the connection that we would reuse.
      setImmediate(() => {
        if (!request.socket.destroyed) forward(response, isUpgrade);
      });
    }
  }

  /** Node's server hands over the bare socket of a CONNECT or an upgrade. `early` is what came after the headers. */
  function takeOver(request: IncomingMessage, socket: Duplex, early: Buffer): void {
    socket.unshift(early);
    // In a pipeline, the reply before this one still has the socket.
    if (connections.openOn(request.socket) > 0) socket.destroy();
    else if (isOptionalUpgrade(request)) declineUpgrade(server, request);
    else handle(request, lastResponse(request), true);
  }

  // Node would answer an Expect header itself. That is the upstream's to do.
  for (const event of ['request', 'checkContinue', 'checkExpectation']) server.on(event, handle);
  server.on('connect', takeOver).on('upgrade', takeOver);
  return { server, drain: (timeoutMs) => connections.drain(timeoutMs) };
}
