import { MessageChannel } from 'node:worker_threads';
import type { ExchangeEvent } from '../exchange.js';

type RequestEvent = Extract<ExchangeEvent, { type: 'request' }>;

/** An event on its way out. A body may still be in the chunks that it came in. */
export type Copy =
  ExchangeEvent | (Omit<RequestEvent, 'body'> & { body: Uint8Array[]; onPacked?: () => void });

/** Many events as one message between threads: all their bytes in one buffer, which is moved, not cloned. */
export interface EventBatch {
  /** JSON of the events, with a length where each had its bytes. It is quicker than a structured clone. */
  events: string;
  buffer: ArrayBuffer;
  /** The sender wants the buffer back with the answer. */
  isLent?: boolean;
}

const NO_BYTES: Uint8Array[] = [];

function bytesOf(copy: Copy): Uint8Array[] {
  if (copy.type === 'request') return Array.isArray(copy.body) ? copy.body : [copy.body];
  return copy.type === 'data' ? [copy.bytes] : NO_BYTES;
}

export const sizeOf = (copy: Copy): number => bytesOf(copy).reduce((sum, chunk) => sum + chunk.length, 0);

const { port1: closedPort } = new MessageChannel();
closedPort.close();

/** Frees bytes now, where the garbage collector would let tens of megabytes gather first. */
export const discard = (...buffers: ArrayBuffer[]): void => closedPort.postMessage(null, buffers);

/** The buffers that `createBody` made. Nothing else refers to them, so they can be moved. */
const movable = new WeakSet<ArrayBufferLike>();

const MAX_CHUNKS = 64;

const isWholeBuffer = (chunk: Uint8Array) => chunk.length > 0 && chunk.length === chunk.buffer.byteLength;

/** Gathers an upload. A few chunks are only referred to; more are joined, so that memory follows the bytes. */
export function createBody(expectedBytes: number) {
  let chunks: Uint8Array[] = [];
  let joined: Buffer<ArrayBuffer> | undefined;
  let bytes = 0;

  function grow(needed: number): Buffer<ArrayBuffer> {
    const larger = Buffer.allocUnsafeSlow(Math.max(needed, Math.min(4 * needed, expectedBytes)));
    let end = 0;
    for (const chunk of joined ? [joined.subarray(0, bytes)] : chunks) {
      larger.set(chunk, end);
      end += chunk.length;
    }
    if (joined) discard(joined.buffer);
    chunks = [];
    movable.add(larger.buffer);
    return larger;
  }

  return {
    add(chunk: Uint8Array): void {
      const needed = bytes + chunk.length;
      if (joined ? needed > joined.length : chunks.length === MAX_CHUNKS) joined = grow(needed);
      if (joined) joined.set(chunk, bytes);
      else chunks.push(chunk);
      bytes = needed;
    },
    chunks: (): Uint8Array[] => (joined ? [joined.subarray(0, bytes)] : chunks),
    /** Frees the bytes that it has copied. */
    discard: (): void => joined && discard(joined.buffer),
    /** Frees the chunks that it only refers to, which nothing else may still need. */
    discardChunks: (): void =>
      discard(...chunks.filter(isWholeBuffer).map(({ buffer }) => buffer as ArrayBuffer)),
  };
}

/** A resizable buffer has pages of its own, which go back to the system. The allocator's would stay resident. */
const PagedBuffer = ArrayBuffer as new (bytes: number, options: { maxByteLength: number }) => ArrayBuffer;

function bufferOf(chunks: Uint8Array[], isBacklog: boolean): ArrayBuffer {
  const [first] = chunks;
  if (first && chunks.length === 1 && movable.has(first.buffer)) return first.buffer as ArrayBuffer;
  const bytes = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  const all = isBacklog
    ? new Uint8Array(new PagedBuffer(bytes, { maxByteLength: bytes }), 0, bytes)
    : Buffer.allocUnsafeSlow(bytes);
  let end = 0;
  for (const chunk of chunks) {
    all.set(chunk, end);
    end += chunk.length;
  }
  return all.buffer;
}

/** `isBacklog` says that it will wait behind much else. */
export function pack(copies: Copy[], isBacklog: boolean): EventBatch {
  const events = copies.map((copy) => {
    if (copy.type === 'data')
      return { type: 'data', id: copy.id, bytes: copy.bytes.length, elapsedMs: copy.elapsedMs };
    return copy.type === 'request' ? { ...copy, body: sizeOf(copy) } : copy;
  });
  const buffer = bufferOf(copies.flatMap(bytesOf), isBacklog);
  for (const copy of copies) if ('onPacked' in copy) copy.onPacked?.();
  return { events: JSON.stringify(events), buffer };
}

export function unpack({ events, buffer }: EventBatch): ExchangeEvent[] {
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
