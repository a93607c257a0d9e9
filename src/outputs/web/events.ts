import type { Context } from 'hono';
import { streamSSE, type SSEStreamingApi } from 'hono/streaming';
import type { Boot } from '../../model/boot.js';

/** Load balancers close a stream that is silent for a minute. */
const KEEP_ALIVE_MS = 25_000;
const POLL_MS = 5000;
const MAX_UNREAD_EVENTS = 1000;

export interface Events {
  follow: (c: Context) => Response;
  announce(boot: Boot): void;
  close(): void;
}

/** Server-sent events: one for each boot that is recorded. `poll` is called now and then while a page is open. */
export function createEvents(poll: () => void): Events {
  const followers = new Set<{ stream: SSEStreamingApi; unread: number }>();

  function broadcast(write: (stream: SSEStreamingApi) => Promise<unknown>): void {
    for (const follower of followers) {
      // One that has stopped reading is dropped rather than queued for. A browser connects again.
      follower.unread++;
      if (follower.unread > MAX_UNREAD_EVENTS) follower.stream.abort();
      else void write(follower.stream).then(() => follower.unread--);
    }
  }

  const keepAlive = setInterval(() => broadcast((stream) => stream.write(':\n\n')), KEEP_ALIVE_MS).unref();
  const polling = setInterval(() => {
    if (followers.size > 0) poll();
  }, POLL_MS).unref();
  return {
    follow(c) {
      c.header('x-accel-buffering', 'no');
      if (c.req.method === 'HEAD') return c.body(null, 200, { 'content-type': 'text/event-stream' });
      return streamSSE(c, async (stream) => {
        const follower = { stream, unread: 0 };
        followers.add(follower);
        void stream.write('retry: 2000\n\n');
        await new Promise<void>((resolve) => stream.onAbort(resolve));
        followers.delete(follower);
      });
    },
    announce({ id, time, profile }) {
      broadcast((stream) => stream.writeSSE({ event: 'boot', data: JSON.stringify({ id, time, profile }) }));
    },
    close() {
      clearInterval(keepAlive);
      clearInterval(polling);
    },
  };
}
