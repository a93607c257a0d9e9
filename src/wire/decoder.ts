import type { Transform } from 'node:stream';
import { codingsOf, corrupt, tooLargeDecoded, type Coding } from './encoding.js';
import { MESSAGES } from './protocols.js';

/** Turns a reply's body into the text of a Messages reply as its chunks arrive. Wait for each call before the next. */
export interface Decoder {
  /** The text that this chunk completes. Throws a `Refusal`. */
  write(bytes: Uint8Array): Promise<string>;
  /** At most this many bytes have not become text yet, as in a binary frame that is not whole. */
  heldBytes(): number;
  close(): void;
}

/** Undoes one content coding, a chunk at a time, and fails once its output passes `maxBytes`. */
function createDecompressor(coding: Coding, maxBytes: number) {
  let stream: Transform | undefined;
  const parts: Uint8Array[] = [];
  let length = 0;
  let fail: (error: Error) => void;

  const open = (firstBytes: Uint8Array) => {
    const opened = coding.stream(firstBytes).on('error', () => fail(corrupt(coding)));
    return opened.on('data', (part: Uint8Array) => {
      parts.push(part);
      length += part.length;
      if (length <= maxBytes) return;
      fail(tooLargeDecoded(maxBytes));
      opened.destroy();
    });
  };

  return {
    async write(bytes: Uint8Array): Promise<Uint8Array> {
      if (bytes.length === 0) return bytes;
      stream ??= open(bytes);
      const target = stream;
      // A new stream's output starts to flow only at the next tick. Before that, it could not be stopped at
      // the limit.
      if (length === 0) await new Promise((resolve) => process.nextTick(resolve));
      await new Promise<void>((resolve, reject) => {
        fail = reject;
        target.write(bytes, (error) => (error ? reject(corrupt(coding)) : resolve()));
      });
      return Buffer.concat(parts.splice(0));
    },
    close: () => void stream?.destroy(),
  };
}

export function createDecoder(encoding: string | undefined, maxBytes: number, endpoint = MESSAGES): Decoder {
  const decompressors = codingsOf(encoding).map((coding) => createDecompressor(coding, maxBytes));
  const textOf = endpoint.openReply();
  let length = 0;
  let held = 0;
  return {
    async write(bytes) {
      for (const decompressor of decompressors) bytes = await decompressor.write(bytes);
      length += bytes.length;
      if (length > maxBytes) throw tooLargeDecoded(maxBytes);
      const text = textOf(bytes);
      held = text === '' ? held + bytes.length : Math.max(bytes.length - text.length, 0);
      return text;
    },
    heldBytes: () => held,
    close: () => decompressors.forEach((decompressor) => decompressor.close()),
  };
}
