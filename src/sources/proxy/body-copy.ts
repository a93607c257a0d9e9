import { discard } from '../../analysis/thread/discard.js';

/** Gathers a request's body in one buffer, so that its memory follows its bytes and not the number of its chunks. */
export interface BodyCopy {
  add(chunk: Uint8Array): void;
  /** Gives the whole body away, in a buffer of exactly its size. */
  finish(): Uint8Array;
  /** Frees the body of a request that will not be analysed. */
  abandon(): void;
}

/** The buffer grows in steps of this factor, so a request that only announces a large body does not get the memory. */
const GROWTH = 4;

export function createBodyCopy(expectedBytes: number): BodyCopy {
  let buffer = Buffer.allocUnsafeSlow(0);
  let length = 0;

  function resize(size: number): void {
    const resized = Buffer.allocUnsafeSlow(size);
    buffer.copy(resized, 0, 0, length);
    discard(buffer);
    buffer = resized;
  }

  return {
    add(chunk) {
      const needed = length + chunk.length;
      if (needed > buffer.length) resize(Math.max(needed, Math.min(GROWTH * needed, expectedBytes)));
      buffer.set(chunk, length);
      length = needed;
    },
    finish() {
      if (length < buffer.length) resize(length);
      return buffer;
    },
    abandon: () => discard(buffer),
  };
}
