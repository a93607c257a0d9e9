import type { IncomingMessage, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';

export interface Reply {
  status: number;
  type: string;
  body: string | Buffer;
  headers?: Record<string, string>;
}

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

export const COMMON_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': POLICY.join('; '),
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

const MIN_COMPRESSED_BYTES = 4096;
const compress = promisify(gzip);

export const plain = (status: number, line: string): Reply => ({
  status,
  type: 'text/plain; charset=utf-8',
  body: `${line}\n`,
});

export const json = (status: number, value: unknown): Reply => ({
  status,
  type: 'application/json; charset=utf-8',
  body: `${JSON.stringify(value)}\n`,
});

export const failure = (status: number, error: string): Reply => json(status, { error });

const takesGzip = (request: IncomingMessage) =>
  /\bgzip\b(?!\s*;\s*q=0(?:\.0*)?\s*(?:,|$))/.test(String(request.headers['accept-encoding']));

export async function send(request: IncomingMessage, response: ServerResponse, reply: Reply): Promise<void> {
  const isCompressed = reply.body.length >= MIN_COMPRESSED_BYTES && takesGzip(request);
  const body = isCompressed ? await compress(reply.body) : reply.body;
  response.writeHead(reply.status, {
    ...COMMON_HEADERS,
    ...(isCompressed && { 'content-encoding': 'gzip' }),
    'content-type': reply.type,
    'content-length': Buffer.byteLength(body),
    ...reply.headers,
  });
  response.end(body);
}
