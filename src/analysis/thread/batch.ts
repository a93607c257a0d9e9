import { MessageChannel } from 'node:worker_threads';
import type { ExchangeEvent } from '../exchange.js';

type RequestEvent = Extract<ExchangeEvent, { type: 'request' }>;

/** An event on its way out. A body may still be in the chunks that it came in. */
export type Copy = ExchangeEvent | (Omit<RequestEvent, 'body'> & { body: Uint8Array[] });

/** Many events as one message between threads: all their bytes in one buffer, which is moved, not cloned. */
export interface Batch {
  /** JSON of the events, with a length where each had its bytes. It is quicker than a structured clone. */
  events: string;
  buffer: ArrayBuffer;
}

const bytesOf = (copy: Copy): Uint8Array[] =>
  copy.type === 'data' ? [copy.bytes] : copy.type === 'request' ? [copy.body].flat() : [];

export const sizeOf = (copy: Copy): number => bytesOf(copy).reduce((sum, chunk) => sum + chunk.length, 0);

export function pack(copies: Copy[]): Batch {
  const all = Buffer.allocUnsafeSlow(copies.reduce((sum, copy) => sum + sizeOf(copy), 0));
  let end = 0;
  const events = copies.map((copy) => {
    const start = end;
    for (const chunk of bytesOf(copy)) {
      all.set(chunk, end);
      end += chunk.length;
    }
    if (copy.type === 'data') return { ...copy, bytes: end - start };
    return copy.type === 'request' ? { ...copy, body: end - start } : copy;
  });
  return { events: JSON.stringify(events), buffer: all.buffer };
}

const { port1: closedPort } = new MessageChannel();
closedPort.close();

/** Frees a batch's bytes now, where the garbage collector would let tens of megabytes gather first. */
export const discard = ({ buffer }: Batch): void => closedPort.postMessage(null, [buffer]);

export function unpack({ events, buffer }: Batch): ExchangeEvent[] {
  let end = 0;
  const take = (length: unknown) => {
    const bytes = new Uint8Array(buffer, end, length as number);
    end += bytes.length;
    return bytes;
  };
  const unpacked = JSON.parse(events) as ExchangeEvent[];
  for (const event of unpacked) {
    if (event.type === 'data') event.bytes = take(event.bytes);
    else if (event.type === 'request') event.body = take(event.body);
  }
  return unpacked;
}
