import { createFollower } from '../../src/analysis/thread/follow.js';
import { DEFAULTS } from '../../src/config/schema.js';

export const ASK = { model: 'claude-opus-4-8', messages: [{ role: 'user', content: 'Hello.' }] };

/** A real follower, with all that it has told its observer. */
export function startFollower(limits = {}) {
  const heard = { sent: [], starts: [], calls: [], endings: [], troubles: [] };
  const begin = (sent) => {
    heard.sent.push(sent);
    return {
      started: (...start) => heard.starts.push(start),
      called: (...call) => heard.calls.push(call),
      ended: (ending) => heard.endings.push(ending),
    };
  };
  const follow = createFollower({
    observer: { begin },
    limits: { ...DEFAULTS, ...limits },
    onTrouble: (trouble) => heard.troubles.push(trouble),
  });

  async function open(id, { body = ASK, reply = {}, ...request } = {}) {
    const bytes = Buffer.isBuffer(body) ? body : Buffer.from(JSON.stringify(body));
    await follow({ id, type: 'request', timeMs: 0, headers: {}, body: bytes, ...request });
    await follow({ id, type: 'reply', status: 200, ...reply });
    return {
      data: (chunk) =>
        follow({ id, type: 'data', bytes: typeof chunk === 'string' ? Buffer.from(chunk) : chunk }),
      end: () => follow({ id, type: 'end' }),
    };
  }
  return { ...heard, open };
}

/** Plays one exchange, whose reply comes in these chunks. */
export async function play(chunks, request, limits) {
  const follower = startFollower(limits);
  const exchange = await follower.open('1', request);
  for (const chunk of chunks) await exchange.data(chunk);
  await exchange.end();
  return { ...follower, ending: follower.endings[0] };
}

export function* chunksOf(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
