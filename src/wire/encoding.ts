import { constants as buffers } from 'node:buffer';
import type { Transform } from 'node:stream';
import zlib from 'node:zlib';
import { codeOf, Refusal } from '../base/errors.js';
import { unzstd } from './zstd.js';

/** One compression that a Content-Encoding header can name, with ways to undo it at once or as a stream. */
export interface Coding {
  name: string;
  whole(bytes: Uint8Array, options: { maxOutputLength: number }): Uint8Array;
  stream(firstBytes: Uint8Array): Transform;
}

/** `deflate` should have zlib's wrapper, but some servers send it bare. */
const isWrapped = ([first = 0]: Uint8Array) => (first & 0x0f) === 8;

const CODINGS: Coding[] = [
  { name: 'gzip', whole: zlib.gunzipSync, stream: () => zlib.createGunzip() },
  {
    name: 'deflate',
    whole: (bytes, options) => (isWrapped(bytes) ? zlib.inflateSync : zlib.inflateRawSync)(bytes, options),
    stream: (bytes) => (isWrapped(bytes) ? zlib.createInflate() : zlib.createInflateRaw()),
  },
  { name: 'br', whole: zlib.brotliDecompressSync, stream: () => zlib.createBrotliDecompress() },
  { name: 'zstd', ...unzstd },
];

const MAX_LAYERS = 3;

/** The codings that a Content-Encoding header lists, in the order in which to undo them. */
export function codingsOf(header = ''): Coding[] {
  const codings = header
    .toLowerCase()
    .split(',')
    .map((name) => name.trim().replace(/^x-/, ''))
    .filter((name) => name !== '' && name !== 'identity')
    .map((name) => CODINGS.find((coding) => coding.name === name));
  if (codings.length <= MAX_LAYERS && codings.every((coding) => coding !== undefined))
    return codings.reverse();
  throw new Refusal('encoding', 'the content encoding is not gzip, deflate, br or zstd');
}

export const corrupt = ({ name }: Coding): Refusal =>
  new Refusal('encoding', `the body is not valid ${name} data`);

export const tooLargeDecoded = (maxBytes: number): Refusal =>
  new Refusal(
    'decompressed_size',
    `the body is larger than ${maxBytes} bytes when decompressed; see --max-decompressed-bytes`,
  );

/** Undoes a Content-Encoding, and gives up as soon as the result passes `maxBytes`. */
export function decodeWhole(body: Uint8Array, encoding: string | undefined, maxBytes: number): Uint8Array {
  const maxOutputLength = Math.min(maxBytes, buffers.MAX_STRING_LENGTH);
  const plain = codingsOf(encoding).reduce((bytes, coding) => {
    try {
      return coding.whole(bytes, { maxOutputLength });
    } catch (error) {
      throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? tooLargeDecoded(maxOutputLength) : corrupt(coding);
    }
  }, body);
  if (plain.length > maxOutputLength) throw tooLargeDecoded(maxOutputLength);
  return plain;
}
