import assert from 'node:assert/strict';
import { createObserver } from '../../src/analysis/sessions/observer.js';
import { createFollower } from '../../src/analysis/thread/follow.js';
import { loadCounter } from '../../src/analysis/tokens/counter.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { sse, stop } from '../support/events.js';
import { bootRequest, nextTurn } from '../support/requests.js';

const usage = { input_tokens: 3, cache_creation_input_tokens: 30_000, output_tokens: 1 };

const FORMS = {
  'a stream': (message) => sse({ type: 'message_start', message }, stop),
  JSON: (message) => JSON.stringify(message),
};

/** Plays a boot and a turn that misses as raw bytes, which is how the proxy and the folder of bodies give them. */
async function causeWith(write, diagnostics) {
  const observations = [];
  const observer = createObserver(await loadCounter(), DEFAULTS, (one) => observations.push(one));
  const follow = createFollower({
    observer,
    limits: DEFAULTS,
    onTrouble: ({ message }) => assert.fail(message),
  });
  const boot = bootRequest({ session: 's' });
  for (const [index, { request, headers = {} }] of [boot, nextTurn(boot)].entries()) {
    const id = `msg_${index}`;
    await follow({
      id,
      type: 'request',
      timeMs: Date.now(),
      headers,
      body: Buffer.from(JSON.stringify(request)),
    });
    await follow({ id, type: 'reply', status: 200 });
    await follow({
      id,
      type: 'data',
      bytes: Buffer.from(write({ id, type: 'message', content: [], usage, diagnostics })),
    });
    await follow({ id, type: 'end' });
  }
  return observations.at(-1).miss.cause;
}

describe("the API's reason for a cache miss", () => {
  for (const [form, write] of Object.entries(FORMS)) {
    it(`is read from ${form}`, async () => {
      const cache_miss_reason = { type: 'tools_changed', cache_missed_input_tokens: 30_000 };
      assert.equal(await causeWith(write, { cache_miss_reason }), 'tool');
    });

    it(`is passed over in ${form} when it is pending or of another shape`, async () => {
      for (const diagnostics of [
        null,
        'tools_changed',
        { cache_miss_reason: null },
        { cache_miss_reason: [7] },
      ])
        assert.equal(await causeWith(write, diagnostics), 'unknown');
    });
  }
});
