import { STATUS_CODES, type IncomingMessage, type InformationEvent, type ServerResponse } from 'node:http';
import { headOf, pairsOf, replyHeaders } from './headers.js';

const NOTHING = Buffer.alloc(0);

/** Streams the upstream's reply to the client at the client's pace, and shows each chunk to `copy`. */
export function passReply(
  reply: IncomingMessage,
  response: ServerResponse,
  copy?: (chunk: Buffer) => void,
): void {
  response.sendDate = false;
  response.writeHead(reply.statusCode ?? 502, reply.statusMessage, replyHeaders(reply));

  // Node holds the head back for the first chunk, which saves a packet only if that chunk is already here.
  const sendHead = setImmediate(() => response.write(NOTHING));
  const pass = (chunk: Buffer) => {
    clearImmediate(sendHead);
    if (!response.write(chunk)) reply.pause();
    copy?.(chunk);
  };
  reply.on('data', pass);
  response.on('drain', () => reply.resume());
  reply.on('end', () => {
    clearImmediate(sendHead);
    if (reply.rawTrailers.length > 0) response.addTrailers(pairsOf(reply.rawTrailers));
    response.end();
  });
  reply.on('close', () => {
    clearImmediate(sendHead);
    if (response.writableEnded || response.destroyed) return;
    // The upstream broke off. The client gets all that came, and then the same break.
    reply.off('data', pass);
    for (let chunk: unknown = reply.read(); chunk instanceof Buffer; chunk = reply.read()) pass(chunk);
    response.write(NOTHING, () => response.destroy());
  });
}

/** Passes on a 1xx reply, which comes before the real one. */
export function passInformation(information: InformationEvent, response: ServerResponse): void {
  const { statusCode, statusMessage, rawHeaders } = information;
  if (response.req.httpVersion === '1.0') return;
  if (statusCode === 100) response.writeContinue();
  else response.socket?.write(headOf(`HTTP/1.1 ${statusCode} ${statusMessage}`, rawHeaders));
}

const ERROR_TYPES = {
  400: 'invalid_request_error',
  401: 'authentication_error',
  405: 'invalid_request_error',
  502: 'api_error',
  508: 'api_error',
};

/** Answers in the API's own error form, which clients know how to show and when to retry. */
export function refuse(response: ServerResponse, status: keyof typeof ERROR_TYPES, message: string): void {
  const error = { type: ERROR_TYPES[status], message: `bootgauge: ${message}` };
  const body = JSON.stringify({ type: 'error', error });
  const retry = status === 508 ? { 'x-should-retry': 'false' } : {};
  const headers = { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body), ...retry };
  response.writeHead(status, STATUS_CODES[status], headers).end(body);
}
