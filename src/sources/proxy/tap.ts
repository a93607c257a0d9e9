import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { COPIED_HEADERS, type ExchangeEvent } from '../../analysis/exchange.js';
import { weightOf } from '../../analysis/thread/journal.js';
import type { Outbox } from '../../analysis/thread/outbox.js';
import { isLoopback } from '../../base/listen.js';
import type { Trouble } from '../../base/trouble.js';
import { regionOfHost } from '../../model/region.js';
import { tooLarge } from '../../wire/body.js';
import { callPath } from '../../wire/protocols.js';
import type { Headers } from '../../wire/request.js';
import { createBodyCopy, type BodyCopy } from './body-copy.js';

/** Takes a copy of one exchange for analysis. It reads the request by itself, and is shown the reply. */
export interface Tap {
  reply(status: number, headers: IncomingHttpHeaders): void;
  data: (chunk: Buffer) => void;
}

interface TapOptions {
  outbox: Outbox;
  maxBodyBytes: number;
  /** The user of a request that names none. */
  user: string | undefined;
  onTrouble: (trouble: Trouble) => void;
}

/** Node reads a header as Latin-1. A name that a user has set is more often UTF-8. */
function textOf(value: string): string {
  const bytes = /[\x80-\xff]/.test(value) && Buffer.from(value, 'latin1');
  return bytes && isUtf8(bytes) ? bytes.toString() : value;
}

function copiedHeaders({ headers }: IncomingMessage, user: string | undefined): Headers {
  const copied: Headers = user ? { 'x-bootgauge-user': user } : {};
  for (const name of COPIED_HEADERS) {
    const value = headers[name];
    if (typeof value === 'string') copied[name] = textOf(value);
  }
  return copied;
}

function quotaHeaders(headers: IncomingHttpHeaders): Headers {
  const copied: Headers = {};
  for (const name in headers)
    if (name.startsWith('anthropic-ratelimit-unified-')) copied[name] = String(headers[name]);
  return copied;
}

/** A reverse proxy on this machine also connects from loopback, for clients that are elsewhere. */
const isLocalClient = ({ socket, headers }: IncomingMessage): boolean =>
  !(headers['x-forwarded-for'] ?? headers['x-real-ip'] ?? headers.forwarded ?? headers.via) &&
  isLoopback(socket.remoteAddress ?? '');

let exchanges = 0;

/** A request that is still being uploaded. */
interface UnfinishedUpload {
  body: BodyCopy;
  bytes: number;
  /** An upstream may answer before the upload ends. Those events wait here, since the request must go first. */
  earlyEvents: ExchangeEvent[];
}

/** Returns nothing for a request that is not a call of a model. */
export function tapExchange(
  response: ServerResponse,
  upstreamHost: string,
  { outbox, maxBodyBytes, user, onTrouble }: TapOptions,
): Tap | undefined {
  const request = response.req;
  const path = callPath(request.method, request.url);
  if (path === undefined) return undefined;
  exchanges++;
  const id = String(exchanges);
  const timeMs = Date.now();
  const isLocal = isLocalClient(request);
  const startMs = performance.now();
  const elapsedMs = () => performance.now() - startMs;

  const expectedBytes = Math.min(Number(request.headers['content-length'] ?? Infinity), maxBodyBytes);
  let upload: UnfinishedUpload | undefined = {
    body: createBodyCopy(expectedBytes),
    bytes: 0,
    earlyEvents: [],
  };
  const reservation = outbox.reserve(abandon);

  function abandon(): void {
    reservation.release();
    upload?.body.abandon();
    upload = undefined;
  }

  function send(event: ExchangeEvent): void {
    if (!upload) outbox.send(event);
    else if (reservation.grow(weightOf(event))) upload.earlyEvents.push(event);
  }

  request.on('data', (chunk: Buffer) => {
    if (!upload) return;
    upload.bytes += chunk.length;
    if (upload.bytes > maxBodyBytes) {
      abandon();
      onTrouble({ type: 'drop', reason: 'body_size', message: tooLarge(maxBodyBytes).message });
    } else if (reservation.grow(chunk.length)) upload.body.add(chunk);
  });
  request.on('end', () => {
    if (!upload) return;
    const { body, earlyEvents } = upload;
    upload = undefined;
    reservation.release();
    const headers = copiedHeaders(request, user);
    const region = regionOfHost(upstreamHost);
    // If the analysis crashes, the exchange is analysed and reported again. The history knows it by this key.
    const sourceKey = randomUUID();
    outbox.send({
      type: 'request',
      id,
      sourceKey,
      timeMs,
      path,
      region,
      isLocal,
      headers,
      body: body.finish(),
    });
    earlyEvents.forEach(outbox.send);
  });
  response.on('close', () => {
    send({ type: 'end', id, elapsedMs: elapsedMs() });
    if (!upload) return;
    // Once it has been answered, a request is not told that its connection has closed.
    const { socket } = request;
    if (socket.destroyed) abandon();
    else {
      socket.once('close', abandon);
      request.once('end', () => socket.off('close', abandon));
    }
  });

  return {
    reply: (status, headers) =>
      send({
        type: 'reply',
        id,
        status,
        contentEncoding: headers['content-encoding'],
        headers: quotaHeaders(headers),
      }),
    data: (bytes) => send({ type: 'data', id, bytes, elapsedMs: elapsedMs() }),
  };
}
