import type { ServerResponse } from 'node:http';
import type { Boot } from '../../model/boot.js';
import { COMMON_HEADERS } from './reply.js';

/** Load balancers close a stream that is silent for a minute. */
const KEEP_ALIVE_MS = 25_000;
const MAX_UNREAD_BYTES = 1024 * 1024;

export interface Events {
  follow(response: ServerResponse): void;
  announce(boot: Boot): void;
  close(): void;
}

/** Server-sent events: one for each boot that is recorded. */
export function createEvents(): Events {
  const followers = new Set<ServerResponse>();

  function broadcast(text: string): void {
    for (const follower of followers) {
      // One that has stopped reading is dropped rather than queued for. A browser connects again.
      if (follower.writableLength > MAX_UNREAD_BYTES) follower.destroy();
      else follower.write(text);
    }
  }

  const keepAlive = setInterval(() => broadcast(':\n\n'), KEEP_ALIVE_MS).unref();
  return {
    follow(response) {
      response.writeHead(200, {
        ...COMMON_HEADERS,
        'content-type': 'text/event-stream',
        'x-accel-buffering': 'no',
      });
      response.write('retry: 2000\n\n');
      followers.add(response);
      response.on('close', () => followers.delete(response));
    },
    announce({ id, time, profile }) {
      broadcast(`event: boot\ndata: ${JSON.stringify({ id, time, profile })}\n\n`);
    },
    close() {
      clearInterval(keepAlive);
      for (const follower of followers) follower.end();
      followers.clear();
    },
  };
}
