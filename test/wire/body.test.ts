import assert from 'node:assert/strict';
import { deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { Refusal } from '../../src/base/errors.js';
import { checkNesting } from '../../src/base/json.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { parseRequest } from '../../src/wire/body.js';
import { decodeWhole } from '../../src/wire/encoding.js';
import { COMPRESS, zstd, zstdBomb } from '../support/compress.js';

const request = { model: 'm', messages: [{ role: 'user', content: 'Früh ⚓' }] };
const json = JSON.stringify(request);
const parse = (body, encoding, limits) =>
  parseRequest(Buffer.from(body), encoding, { ...DEFAULTS, ...limits });

describe('parseRequest', () => {
  for (const [encoding, compress] of Object.entries(COMPRESS)) {
    it(`reads a body under ${encoding}`, () => {
      assert.deepEqual(parse(compress(json), encoding), { request, bytes: Buffer.byteLength(json) });
    });

    it(`stops decompressing ${encoding} at the limit`, () => {
      const body = compress(json.padEnd(100_000));
      assert.throws(() => parse(body, encoding, { maxDecompressedBytes: 99_999 }), {
        reason: 'decompressed_size',
      });
    });
  }

  it('reads bare deflate, x-gzip in any case, and a byte order mark', () => {
    assert.deepEqual(parse(deflateRawSync(json), 'deflate').request, request);
    assert.deepEqual(parse(COMPRESS.gzip(json), 'X-GZip').request, request);
    assert.deepEqual(parse(`\uFEFF${json}`).request, request);
  });

  it("reads libzstd's own output, with a checksum, and a frame after it", () => {
    const frame = Buffer.from('KLUv/WQQAxUBANBUaGUgZmVycnkgbGVhdmVzIGF0IG5vb24uIAEAzu9qjgHJtWdW', 'base64');
    const text = Buffer.from(decodeWhole(Buffer.concat([frame, zstd('End.')]), 'zstd', 2000)).toString();
    assert.equal(text, `${'The ferry leaves at noon. '.repeat(40)}End.`);
  });

  it('refuses 100 GB of zstd, and a window of 1 GB', () => {
    const frames = Buffer.concat(Array(1000).fill(zstdBomb(100)));
    assert.throws(() => parse(frames, 'zstd'), { reason: 'decompressed_size' });
    assert.throws(() => parse(zstdBomb(1, 30), 'zstd'), { reason: 'encoding' });
  });

  it('gives each refusal its reason, and quotes nothing', () => {
    for (const [reason, ...args] of [
      ['body_size', json, undefined, { maxBodyBytes: 10 }],
      ['encoding', json, 'secret'],
      ['encoding', 'secret', 'gzip'],
      ['encoding', COMPRESS.gzip(json).subarray(0, 30), 'gzip'],
      ['nesting', '['.repeat(100_000)],
      ['nesting', `[${'{},'.repeat(1_000_001)}{}]`],
      ['malformed', 'secret'],
      ['malformed', ''],
      ['malformed', '{"secret": 1}'],
    ]) {
      assert.throws(
        () => parse(...args),
        (error) => error.reason === reason && !/secret/.test(error.message),
      );
    }
  });

  it('reads or refuses any damaged body, and throws nothing else', () => {
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(fc.constantFrom(...Object.keys(COMPRESS)), damage, (encoding, changes) => {
      const body = COMPRESS[encoding](json);
      for (const [at, byte] of changes) body[at % body.length] = byte;
      try {
        return Array.isArray(parse(body, encoding).request.messages);
      } catch (error) {
        return error instanceof Refusal;
      }
    });
    fc.assert(property, { seed: 7, numRuns: 1000 });
  });
});

describe('checkNesting', () => {
  const depthOf = (value) =>
    value && typeof value === 'object' ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0;

  it('finds the exact depth, whatever the strings hold', () => {
    const stringUnit = fc.constantFrom(...'[]{}"\\,a');
    const property = fc.property(fc.array(fc.jsonValue({ stringUnit })), (value) => {
      checkNesting(JSON.stringify(value), depthOf(value));
      assert.throws(() => checkNesting(JSON.stringify(value), depthOf(value) - 1), { reason: 'nesting' });
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
  });
});
