import { createRequire } from 'node:module';
import type * as Smithy from '@smithy/eventstream-codec';
import { Refusal } from '../base/errors.js';

/** One message of AWS's binary event stream (`application/vnd.amazon.eventstream`). */
export interface Frame {
  headers: Partial<Record<string, string>>;
  payload: string;
}

const LENGTH_BYTES = 4;
/** A frame with nothing in it: two lengths and two checksums. */
const MIN_FRAME_BYTES = 16;
const MAX_FRAME_BYTES = 16 * 1024 * 1024;

let loaded: Smithy.EventStreamCodec | undefined;

/** Loaded at the first frame: the library adds 10 MB to each thread, and most users never need it. */
function codec(): Smithy.EventStreamCodec {
  if (loaded) return loaded;
  const { EventStreamCodec } = createRequire(import.meta.url)('@smithy/eventstream-codec') as typeof Smithy;
  loaded = new EventStreamCodec(textOf, (text) => Buffer.from(text));
  return loaded;
}

const textOf = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();

const corrupt = () => new Refusal('encoding', 'the reply is not a valid AWS event stream');

export function encodeFrame({ headers, payload }: Frame): Uint8Array {
  const typed = Object.entries(headers).map(
    ([name, value = '']) => [name, { type: 'string', value }] as const,
  );
  return codec().encode({ headers: Object.fromEntries(typed), body: Buffer.from(payload) });
}

function decodeFrame(bytes: Uint8Array): Frame {
  const decoder = codec();
  try {
    const { headers, body } = decoder.decode(bytes);
    const texts = Object.entries(headers).flatMap(([name, { value }]) =>
      typeof value === 'string' ? [[name, value] as const] : [],
    );
    return { headers: Object.fromEntries(texts), payload: textOf(body) };
  } catch {
    throw corrupt();
  }
}

/** Takes a stream's chunks in turn, and gives the frames that each completes. Throws a `Refusal`. */
export function openFrames(): (chunk: Uint8Array) => Generator<Frame> {
  let pending = Buffer.alloc(0);
  let filled = 0;

  /** Copies, as a chunk is not ours to keep. The room doubles, so memory follows the bytes that came. */
  function append(chunk: Uint8Array): void {
    if (filled + chunk.length > pending.length) {
      pending = Buffer.concat([pending.subarray(0, filled)], Math.max(filled + chunk.length, 2 * filled));
    }
    pending.set(chunk, filled);
    filled += chunk.length;
  }

  return function* (chunk) {
    append(chunk);
    while (filled >= LENGTH_BYTES) {
      const length = pending.readUInt32BE();
      if (length < MIN_FRAME_BYTES || length > MAX_FRAME_BYTES) throw corrupt();
      if (filled < length) break;
      const frame = decodeFrame(pending.subarray(0, length));
      pending = pending.subarray(length);
      filled -= length;
      yield frame;
    }
    // A view would keep all of a large chunk in memory.
    if (pending.byteOffset > 2 * filled) pending = Buffer.from(pending.subarray(0, filled));
  };
}
