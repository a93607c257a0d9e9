import { readSync } from 'node:fs';

/** One line of a file. `end` is the offset at which it ends. */
export interface RawLine {
  /** The line without its line feed, or null if it is over the size limit. */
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
 * Yields the lines of an open file between two offsets, and skips empty ones. No buffer is reused, so a
 * caller may keep a line and parse it later. A line longer than a chunk is measured before it is read.
 */
export function* linesOf(fd: number, start: number, size: number, maxBytes: number): Generator<RawLine> {
  while (start < size) {
    const chunk = readAt(fd, start, Math.min(CHUNK_BYTES, size - start));
    if (chunk.length === 0) return;
    let from = 0;
    for (;;) {
      // Stepping over an empty line is much quicker than searching for its end.
      while (chunk[from] === LINE_FEED) from++;
      const to = chunk.indexOf(LINE_FEED, from);
      if (to < 0) break;
      yield { bytes: to - from > maxBytes ? null : chunk.subarray(from, to), end: start + to, isEnded: true };
      from = to + 1;
    }
    // No line ends in this chunk: the line is longer than a chunk, or is the last of the file.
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
