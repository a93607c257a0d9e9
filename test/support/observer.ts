import { createObserver } from '../../src/analysis/sessions/observer.js';
import { loadCounter } from '../../src/analysis/tokens/counter.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { plausibleTokens } from './upstream.js';

let counter;

/** A real observer, with all that it has emitted. `exchange` plays one request and its reply to it. */
export async function startObserver(config = {}) {
  counter ??= await loadCounter();
  const seen = [];
  const observer = createObserver(counter, { ...DEFAULTS, ...config }, (one) => seen.push(one));
  const begin = ({ request, headers = {} }, timeMs = Date.now()) =>
    observer.begin({ request, headers, timeMs, bodyBytes: JSON.stringify(request).length });

  function exchange(record, { status = 200, calls = [], complete = true, timeMs, input } = {}) {
    const total = input ?? plausibleTokens(record.request);
    const start = { input: total, output: 1, cache_read: 0, cache_write_5m: 0, cache_write_1h: 0 };
    const watch = begin(record, timeMs);
    if (status === 200) watch.started(start);
    for (const [name, input] of calls) watch.called(name, input);
    watch.ended({ status, complete, usage: status === 200 ? { start, charges: [] } : null });
    return seen.at(-1);
  }
  return { begin, exchange, flush: observer.flush, boots: () => seen.filter(({ type }) => type === 'boot') };
}
