import { Transform } from 'node:stream';
import zlib from 'node:zlib';
import { Decompress } from 'fzstd';

// Decompresses zstd, with Node's own decoder where it has a sound one, and otherwise with the fzstd library.

/** The most that HTTP allows (RFC 9659). fzstd moves its whole window for each block, whatever the size. */
const MAX_WINDOW_BYTES = 8 * 1024 * 1024;

function createDecompress(onBytes: (bytes: Uint8Array) => void): Decompress {
  const decompress = new Decompress((bytes) => {
    // fzstd does not expose the size of its window, so this reads its private state.
    const frame = (decompress as unknown as { s?: { w?: Uint8Array } }).s;
    if ((frame?.w?.length ?? 0) > MAX_WINDOW_BYTES) throw new RangeError('the zstd window is too large');
    if (bytes.length > 0) onBytes(bytes);
  });
  return decompress;
}

/** Like zlib's own `...Sync` functions, down to the error for too much output. */
function unzstdSync(bytes: Uint8Array, { maxOutputLength }: { maxOutputLength: number }): Uint8Array {
  const parts: Uint8Array[] = [];
  let length = 0;
  createDecompress((part) => {
    length += part.length;
    if (length > maxOutputLength) throw Object.assign(new RangeError(), { code: 'ERR_BUFFER_TOO_LARGE' });
    parts.push(part);
  }).push(bytes, true);
  return Buffer.concat(parts);
}

function createUnzstd(): Transform {
  const decompress = createDecompress((bytes) => {
    // One small chunk can hold gigabytes, so a reader that has had enough must be able to stop it midway.
    if (stream.destroyed) throw new Error('the reader has gone');
    stream.push(bytes);
  });
  const push = (bytes: Uint8Array, isLast: boolean, done: (error?: Error) => void) => {
    try {
      decompress.push(bytes, isLast);
    } catch (error) {
      done(error as Error);
      return;
    }
    done();
  };
  const stream = new Transform({
    // A copy, as fzstd keeps the end of a chunk for later.
    transform: (bytes: Uint8Array, _, done) => push(new Uint8Array(bytes), false, done),
    flush: (done) => push(new Uint8Array(), true, done),
  });
  return stream;
}

interface NodeZstd {
  zstdDecompressSync: typeof unzstdSync;
  createZstdDecompress: typeof createUnzstd;
}

/** Two frames of one byte each. */
const TWO_FRAMES = Buffer.from('28b52ffd200109000061'.repeat(2), 'hex');

/** Node 20 has no zstd, and one that stopped after the first frame would lose a stream's usage. */
const readsEveryFrame = (node: Partial<NodeZstd>): node is NodeZstd =>
  node.zstdDecompressSync?.(TWO_FRAMES, { maxOutputLength: 2 }).length === 2;

const node = zlib as Partial<NodeZstd>;

export const unzstd = readsEveryFrame(node)
  ? { whole: node.zstdDecompressSync, stream: () => node.createZstdDecompress() }
  : { whole: unzstdSync, stream: createUnzstd };
