import { randomUUID } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { listen } from '../base/listen.js';
import { DEFAULTS } from '../config/schema.js';
import { parseRequest } from '../wire/body.js';
import type { Headers, MessagesRequest } from '../wire/request.js';
import { replyOf, streamOf, type Answer } from './stand-in-reply.js';

export type Answerer = (request: MessagesRequest, headers: Headers) => Answer | Promise<Answer>;

export interface StandIn {
  url: string;
  close(): Promise<void>;
}

/** A Messages API on loopback with no model behind it. It sends nothing anywhere. */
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

async function respond(incoming: IncomingMessage, response: ServerResponse, answer: Answerer) {
  const body = await buffer(incoming);
  const path = incoming.url?.split('?')[0] ?? '';
  if (path.endsWith('/v1/messages')) await answerMessages(incoming, body, response, answer);
  else if (path.endsWith('/v1/messages/count_tokens')) sendJson(response, 200, { input_tokens: 0 });
  else if (incoming.method === 'HEAD') sendJson(response, 200, {});
  else refuse(response, 404, 'not_found_error');
}

async function answerMessages(
  incoming: IncomingMessage,
  body: Buffer,
  response: ServerResponse,
  answer: Answerer,
) {
  const { request } = parseRequest(body, incoming.headers['content-encoding'], DEFAULTS);
  const id = `msg_${randomUUID().replaceAll('-', '')}`;
  const message = replyOf(id, request.model, await answer(request, incoming.headers as Headers));
  if (request.stream !== true) sendJson(response, 200, message);
  else response.writeHead(200, { 'content-type': 'text/event-stream' }).end(streamOf(message));
}

function refuse(response: ServerResponse, status: number, type: string): void {
  sendJson(response, status, { type: 'error', error: { type, message: 'The stand-in cannot answer this.' } });
}

function sendJson(response: ServerResponse, status: number, value: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
}
