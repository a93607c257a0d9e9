import type { Capture } from '../../analysis/analyse.js';
import { InputError } from '../../base/errors.js';
import { fieldsOf, stringOf } from '../../base/json.js';
import { parseRequest, type BodyLimits } from '../../wire/body.js';
import type { Endpoint } from '../../wire/protocol.js';
import { copiedHeadersOf, readCall, isoTimeOf, startTokensOf, type CaptureOrFault } from './capture.js';

// Reads requests from an HTTP Archive (HAR), the format in which browsers and debugging proxies export
// traffic.

/** The entries of an HTTP Archive, if the value is one. */
export function harEntries(value: unknown): unknown[] | undefined {
  const { entries } = fieldsOf(fieldsOf(value).log);
  return Array.isArray(entries) ? entries : undefined;
}

function bytesOf(content: unknown): Buffer {
  const { text, encoding } = fieldsOf(content);
  return Buffer.from(stringOf(text) ?? '', encoding === 'base64' ? 'base64' : 'utf8');
}

export const readHarEntry = (entry: unknown, where: string, limits: BodyLimits): Generator<CaptureOrFault> =>
  readCall(fieldsOf(fieldsOf(entry).request), where, (endpoint) => captureOf(entry, endpoint, limits));

function captureOf(entry: unknown, endpoint: Endpoint, limits: BodyLimits): Capture {
  const { request, response, startedDateTime } = fieldsOf(entry);
  const body = bytesOf(fieldsOf(request).postData);
  if (body.length === 0) throw new InputError('the request has no body; export the HAR with content');
  const headers = copiedHeadersOf(fieldsOf(request).headers);
  // Most tools store the body decoded, and keep the header that says it was compressed.
  const isDecoded = body.toString('utf8', 0, 64).trimStart().startsWith('{');
  return {
    request: parseRequest(body, isDecoded ? undefined : headers['content-encoding'], limits, endpoint)
      .request,
    headers,
    usage: startTokensOf(bytesOf(fieldsOf(response).content), endpoint),
    time: isoTimeOf(startedDateTime),
  };
}
