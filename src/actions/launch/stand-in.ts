import { randomUUID } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { listen } from '../../base/listen.js';
import { DEFAULTS } from '../../config/schema.js';
import { parseRequest } from '../../wire/body.js';
import { endpointOf } from '../../wire/protocols.js';
import type { Headers, MessagesRequest } from '../../wire/request.js';
import { framesOf, standInReply, streamOf, type Answer } from './stand-in-reply.js';

export type Answerer = (request: MessagesRequest, headers: Headers, url: string) => Answer | Promise<Answer>;

export interface StandIn {
  url: string;
  close(): Promise<void>;
}

/** The Messages API, Bedrock and Vertex on loopback, with no model behind it. It sends nothing anywhere. */
export async function startStandIn(answer: Answerer): Promise<StandIn> {
  const server = createServer((request, response) => {
    respond(request, response, answer).catch(() => refuse(response, 400, 'invalid_request_error'));
  });
  return {
    url: await listen(server, { host: '127.0.0.1', port: 0, flag: '--port' }),
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

/** The path that counts tokens, in each provider's spelling. Bedrock calls the answer's field `inputTokens`. */
const COUNT_TOKENS = /\/count[_-]tokens(?::rawPredict)?$/;

async function respond(incoming: IncomingMessage, response: ServerResponse, answer: Answerer) {
  const body = await buffer(incoming);
  const path = incoming.url?.split('?')[0] ?? '';
  if (endpointOf(incoming.method, path)) await answerCall(incoming, body, response, answer);
  else if (COUNT_TOKENS.test(path)) sendJson(response, 200, { input_tokens: 0, inputTokens: 0 });
  else if (incoming.method === 'HEAD') sendJson(response, 200, {});
  else refuse(response, 404, 'not_found_error');
}

async function answerCall(
  incoming: IncomingMessage,
  body: Buffer,
  response: ServerResponse,
  answer: Answerer,
) {
  const { method, url = '', headers } = incoming;
  const { request } = parseRequest(body, headers['content-encoding'], DEFAULTS, endpointOf(method, url));
  const id = `msg_${randomUUID().replaceAll('-', '')}`;
  const given = await answer(request, headers as Headers, url);
  const message = standInReply(id, request.model, given);
  response.setHeaders(new Map(Object.entries(given.headers ?? {})));
  if (request.stream !== true) sendJson(response, 200, message);
  else if (url.includes('/invoke-with-response-stream')) {
    response.writeHead(200, { 'content-type': 'application/vnd.amazon.eventstream' }).end(framesOf(message));
  } else response.writeHead(200, { 'content-type': 'text/event-stream' }).end(streamOf(message));
}

function refuse(response: ServerResponse, status: number, type: string): void {
  sendJson(response, status, { type: 'error', error: { type, message: 'The stand-in cannot answer this.' } });
}

function sendJson(response: ServerResponse, status: number, value: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
}
