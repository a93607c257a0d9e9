import assert from 'node:assert/strict';
import { buffer } from 'node:stream/consumers';
import zlib from 'node:zlib';
import fc from 'fast-check';
import { createDecoder } from '../../src/wire/decoder.js';
import { COMPRESS, zstd, zstdBomb } from '../support/compress.js';
import { wholeStream } from '../support/events.js';

const TEXT = wholeStream(50);

async function decode(encoding, chunks, maxBytes = 1e6) {
  const decoder = createDecoder(encoding, maxBytes);
  try {
    let text = '';
    for (const chunk of chunks) text += await decoder.write(chunk);
    return text;
  } finally {
    decoder.close();
  }
}

const cut = (bytes, places) =>
  [0, ...places.map((at) => at % bytes.length).sort((a, b) => a - b)].map((at, n, all) =>
    bytes.subarray(at, all[n + 1]),
  );

describe('createDecoder', () => {
  const bodies = [
    ...Object.entries(COMPRESS).map(([encoding, compress]) => [encoding, encoding, compress(TEXT)]),
    ['bare deflate', 'deflate', zlib.deflateRawSync(TEXT)],
    ['zstd in small blocks', 'zstd', zstd(TEXT, 40)],
    ['zstd, a frame an event', 'zstd', Buffer.concat(TEXT.split(/(?<=\n\n)/).map((event) => zstd(event)))],
    [
      'gzip, a member an event',
      'gzip',
      Buffer.concat(TEXT.split(/(?<=\n\n)/).map((event) => zlib.gzipSync(event))),
    ],
  ];
  for (const [name, encoding, bytes] of bodies) {
    it(`reads ${name}, cut anywhere`, async () => {
      assert.equal(await decode(encoding, cut(bytes, [...bytes.keys()])), TEXT);
      const property = fc.asyncProperty(fc.array(fc.nat()), async (places) =>
        assert.equal(await decode(encoding, cut(bytes, places)), TEXT),
      );
      await fc.assert(property, { seed: 7, numRuns: 40 });
    });
  }

  it('gives the text of a flushed chunk before the body has ended', async () => {
    const gzip = zlib.createGzip({ finishFlush: zlib.constants.Z_SYNC_FLUSH });
    assert.equal(await decode('gzip', [await buffer(gzip.end('so far'))]), 'so far');
  });

  it('reads a chunk that holds far more than a stream buffers', async () => {
    const text = 'tide '.repeat(100_000);
    for (const [encoding, compress] of Object.entries(COMPRESS)) {
      assert.ok((await decode(encoding, [compress(text)])) === text, encoding);
    }
  });

  it('stops at the limit, even inside one chunk', async () => {
    const bombs = Object.entries(COMPRESS).map(([encoding, compress]) => [
      encoding,
      compress(' '.repeat(2e6)),
    ]);
    for (const [encoding, bomb] of [...bombs, ['zstd', zstdBomb(10_000)]]) {
      await assert.rejects(decode(encoding, [bomb]), { reason: 'decompressed_size' });
    }
  });

  it('refuses data that is not what its header says', async () => {
    for (const encoding of ['gzip', 'deflate', 'br', 'zstd']) {
      await assert.rejects(decode(encoding, [Buffer.alloc(100, 0xff)]), { reason: 'encoding' });
    }
  });
});
