import { sum } from '../../base/sums.js';
import type { ExchangeEvent } from '../exchange.js';

/**
 * Many events as one message between threads. Cloning each chunk of a stream by itself is slower: 10,000 chunks
 * then take the service 2.5 s of CPU time, against 1.5 s.
 */
export interface PackedEvents {
  /** The events as JSON, with a length where each had its bytes. */
  json: string;
  /** The bytes of all the events, in order. This is moved to the other thread, not cloned. */
  buffer: ArrayBuffer;
}

const NO_BYTES = new Uint8Array(0);

export function bytesOfEvent(event: ExchangeEvent): Uint8Array {
  if (event.type === 'request') return event.body;
  return event.type === 'data' ? event.bytes : NO_BYTES;
}

function withLengthForBytes(event: ExchangeEvent): object {
  if (event.type === 'request') return { ...event, body: event.body.length };
  return event.type === 'data' ? { ...event, bytes: event.bytes.length } : event;
}

function joined(chunks: Uint8Array[]): ArrayBuffer {
  const all = Buffer.allocUnsafeSlow(sum(chunks.map(({ length }) => length)));
  let end = 0;
  for (const chunk of chunks) {
    all.set(chunk, end);
    end += chunk.length;
  }
  return all.buffer;
}

/** Copies the events' bytes, unless it is given a buffer that holds them already. */
export const packEvents = (
  events: ExchangeEvent[],
  buffer = joined(events.map(bytesOfEvent)),
): PackedEvents => ({
  json: JSON.stringify(events.map(withLengthForBytes)),
  buffer,
});

export function unpackEvents({ json, buffer }: PackedEvents): ExchangeEvent[] {
  let end = 0;
  function nextBytes(length: unknown): Uint8Array {
    const bytes = new Uint8Array(buffer, end, length as number);
    end += bytes.length;
    return bytes;
  }
  const events = JSON.parse(json) as ExchangeEvent[];
  for (const event of events) {
    if (event.type === 'request') event.body = nextBytes(event.body);
    else if (event.type === 'data') event.bytes = nextBytes(event.bytes);
  }
  return events;
}
