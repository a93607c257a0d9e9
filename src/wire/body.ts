import { isAscii, isUtf8, transcode } from 'node:buffer';
import { Refusal } from '../base/errors.js';
import { isObject, parseJson } from '../base/json.js';
import { decodeWhole } from './encoding.js';
import { MESSAGES } from './protocols.js';
import { isMessagesRequest, requestFault, type MessagesRequest } from './request.js';

export type BodyLimits = Record<'maxBodyBytes' | 'maxDecompressedBytes' | 'maxNesting', number>;

export const tooLarge = (maxBodyBytes: number): Refusal =>
  new Refusal('body_size', `the request is larger than ${maxBodyBytes} bytes; see --max-body-bytes`);

/** Above this, a second copy of the text costs more than the time that it saves. */
const MAX_TRANSCODED_BYTES = 4 * 1024 * 1024;

/** V8's own UTF-8 decoder is quick only for ASCII. Going by way of UTF-16 takes half the time. */
function textOf(bytes: Uint8Array): string {
  if (bytes.length > MAX_TRANSCODED_BYTES || isAscii(bytes) || !isUtf8(bytes))
    return new TextDecoder().decode(bytes);
  return transcode(bytes, 'utf8', 'utf16le')
    .toString('utf16le')
    .replace(/^\uFEFF/, '');
}

/** Reads a request body as it was sent, or throws a `Refusal`. `bytes` is its decompressed size. */
export function parseRequest(
  sentBytes: Uint8Array,
  encoding: string | undefined,
  limits: BodyLimits,
  endpoint = MESSAGES,
): { request: MessagesRequest; bytes: number } {
  if (sentBytes.length > limits.maxBodyBytes) throw tooLarge(limits.maxBodyBytes);
  const plain = decodeWhole(sentBytes, encoding, limits.maxDecompressedBytes);
  const body = parseJson(textOf(plain), limits.maxNesting);
  const value = isObject(body) ? endpoint.toRequest(body) : body;
  if (isMessagesRequest(value)) return { request: value, bytes: plain.length };
  const fault = value === undefined ? 'it is not valid JSON' : requestFault(value);
  throw new Refusal('malformed', `the body is not a Messages request: ${String(fault)}`);
}
