import { readSync } from 'node:fs';

/** A line without its end, or null for one that is over the limit. `end` is its offset in the file. */
export interface RawLine {
  bytes: Buffer | null;
  end: number;
  /** False for a last line with no line feed, which the client may still be writing. */
  isEnded: boolean;
}

const LINE_FEED = 0x0a;
const CHUNK_BYTES = 256 * 1024;

function readAt(fd: number, start: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, readSync(fd, buffer, 0, length, start));
}

export const bytesBefore = (fd: number, end: number, max: number): Buffer =>
  readAt(fd, Math.max(end - max, 0), Math.min(end, max));

/** Where the line that is open at `from` ends: at its line feed, or else at `size`. */
function endOfLine(fd: number, from: number, size: number): number {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let at = from; at < size;) {
    const length = readSync(fd, chunk, 0, Math.min(CHUNK_BYTES, size - at), at);
    const index = chunk.subarray(0, length).indexOf(LINE_FEED);
    if (index >= 0) return at + index;
    if (length === 0) break;
    at += length;
  }
  return size;
}

/**
 * The lines of an open file between two offsets, less the empty ones, as views of chunks that are never reused, so that a caller
 * may keep one and parse it later. A line longer than a chunk is measured before it is read.
 */
export function* linesOf(fd: number, start: number, size: number, maxBytes: number): Generator<RawLine> {
  while (start < size) {
    const chunk = readAt(fd, start, Math.min(CHUNK_BYTES, size - start));
    if (chunk.length === 0) return;
    let from = 0;
    for (
      let to;
      (to = chunk[from] === LINE_FEED ? from : chunk.indexOf(LINE_FEED, from)) >= 0;
      from = to + 1
    ) {
      if (to === from) continue;
      yield { bytes: to - from > maxBytes ? null : chunk.subarray(from, to), end: start + to, isEnded: true };
    }
    if (from === 0) {
      const end = endOfLine(fd, start + chunk.length, size);
      yield {
        bytes: end - start > maxBytes ? null : readAt(fd, start, end - start),
        end,
        isEnded: end < size,
      };
      from = end + 1 - start;
    }
    start += from;
  }
}
