import { createObserver } from '../../../src/analysis/sessions/observer.js';
import { loadCounter } from '../../../src/analysis/tokens/counter.js';
import { DEFAULTS } from '../../../src/config/schema.js';
import { createFileReader } from '../../../src/sources/transcripts/file.js';
import { usageOfMessage } from '../../../src/wire/ledger.js';
import { scratch } from '../../support/scratch.js';
import { save } from './session.js';

const counter = await loadCounter();

const sorted = (seen) => ({
  boots: seen.filter(({ type }) => type === 'boot').map(({ boot }) => boot),
  requests: seen.filter(({ type }) => type === 'request'),
});

/** A reader of one file. Each call reads on from a position, and gives what it found. */
export function openReader(path, settings = {}) {
  let seen, totals, notices;
  const listener = {
    observation: (one) => seen.push(one),
    total: (one) => totals.push(one),
    notice: (what) => notices.push(what),
  };
  const reader = createFileReader(path, counter, { ...DEFAULTS, ...settings }, listener);
  return (from) => {
    [seen, totals, notices] = [[], [], []];
    const reading = reader.read(from);
    let step = reading.next();
    while (!step.done) step = reading.next();
    return { ...sorted(seen), seen, totals, notices, position: step.value };
  };
}

export const read = (session, text, settings) => openReader(save(scratch(), session, text), settings)();

/** What the analysis makes of the same session on the wire. */
export function proxied({ sent }) {
  const seen = [];
  const observer = createObserver(counter, { ...DEFAULTS, minBodyBytes: 1 }, (one) => seen.push(one));
  for (const { headers, request, id, usage: wire, content } of sent) {
    const usage = usageOfMessage({ model: request.model, usage: wire, content });
    const reply = observer.begin({ timeMs: Date.now(), headers, request, bodyBytes: 1e5 });
    reply.started(usage.start, id);
    for (const { name, input } of content.filter(({ type }) => type === 'tool_use'))
      reply.called(name, input);
    reply.ended({ status: 200, usage, complete: true, messageId: id });
  }
  return sorted(seen);
}

/** The sums that the history would hold. */
export function sumsOf(reports) {
  // A later report of a request replaces the earlier one.
  const requests = [...new Map(reports.map((one) => [one.sourceKey ?? one, one])).values()];
  const tokens = requests.flatMap(({ usage }) => usage?.charges ?? []).map((charge) => charge.tokens);
  const total = (type) => tokens.reduce((sum, one) => sum + one[type], 0);
  return {
    requests: requests.length,
    output: total('output'),
    input: total('input') + total('cache_read') + total('cache_write_5m'),
    calls: requests.flatMap(({ calls }) => calls.map(({ name }) => name)).sort(),
  };
}
