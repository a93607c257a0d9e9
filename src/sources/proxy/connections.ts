import { once } from 'node:events';
import type { Server, ServerResponse } from 'node:http';
import { Server as NetServer, type Socket } from 'node:net';

/** Knows the relay's client connections and their unfinished responses, so that it can stop without cutting one off. */
export interface Connections {
  track(response: ServerResponse): void;
  /** How many requests on a connection have yet to be answered in full. */
  openOn(socket: Socket): number;
  /** Stops listening, lets open exchanges end for up to this long, and then closes every connection. */
  drain(timeoutMs: number): Promise<void>;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function trackConnections(server: Server): Connections {
  const sockets = new Map<Socket, Set<ServerResponse>>();
  let open = 0;
  let onDrained: (() => void) | undefined;

  function responsesOn(socket: Socket): Set<ServerResponse> {
    const known = sockets.get(socket);
    if (known) return known;
    const responses = new Set<ServerResponse>();
    sockets.set(socket, responses);
    socket.once('close', () => {
      sockets.delete(socket);
      // Node closes only the response that has the socket, not those that wait behind it in a pipeline.
      for (const response of responses) if (!response.socket) response.destroy().emit('close');
    });
    return responses;
  }
  server.on('connection', responsesOn);

  return {
    track(response) {
      const responses = responsesOn(response.req.socket).add(response);
      open++;
      if (onDrained) response.shouldKeepAlive = false;
      response.once('close', () => {
        responses.delete(response);
        open--;
        if (open === 0) onDrained?.();
      });
    },
    openOn: (socket) => responsesOn(socket).size,
    async drain(timeoutMs) {
      // The HTTP server's own close() would cut off a reply that has ended but is still being written.
      NetServer.prototype.close.call(server);
      for (const responses of sockets.values())
        for (const response of responses) response.shouldKeepAlive = false;
      await new Promise<void>((resolve) => {
        onDrained = resolve;
        setTimeout(resolve, open === 0 ? 0 : Math.min(timeoutMs, LONGEST_TIMER_MS));
      });
      await Promise.allSettled([...sockets.keys()].map((socket) => once(socket.destroy(), 'close')));
    },
  };
}
