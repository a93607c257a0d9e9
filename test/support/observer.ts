import { createObserver } from '../../src/analysis/sessions/observer.js';
import { loadCounter } from '../../src/analysis/tokens/counter.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { plausibleTokens } from './upstream.js';

let counter;

export const tokensOf = (given) => ({
  ...{ input: 0, output: 1, cache_read: 0, cache_write_5m: 0, cache_write_1h: 0 },
  ...given,
});

/**
 * A real observer, with all that it has emitted. `exchange` plays one request and its reply to it. A record's
 * fields beside `request` and `headers` are what its source knows, such as `isLocal`.
 */
export async function startObserver(config = {}) {
  counter ??= await loadCounter();
  const seen = [];
  const observer = createObserver(counter, { ...DEFAULTS, ...config }, (one) => seen.push(one));
  const begin = ({ request, headers = {}, ...known }, timeMs = Date.now()) =>
    observer.begin({ ...known, request, headers, timeMs, bodyBytes: JSON.stringify(request).length });

  function exchange(record, { status = 200, calls = [], complete = true, timeMs, input, tokens, id } = {}) {
    const start = tokensOf(tokens ?? { input: input ?? plausibleTokens(record.request) });
    const reply = begin(record, timeMs);
    if (status === 200) reply.started(start, id);
    for (const [name, input] of calls) reply.called(name, input);
    reply.ended({ status, complete, usage: status === 200 ? { start, charges: [] } : null, messageId: id });
    return seen.at(-1);
  }
  return {
    seen,
    begin,
    exchange,
    flush: observer.flush,
    boots: () => seen.filter(({ type }) => type === 'boot'),
  };
}
