import { STATUS_CODES, type ServerResponse } from 'node:http';

const ERROR_TYPES = { 401: 'authentication_error', 405: 'invalid_request_error', 502: 'api_error' };

/** Answers in the API's own error form, which clients know how to show and when to retry. */
export function refuse(response: ServerResponse, status: keyof typeof ERROR_TYPES, message: string): void {
  const error = { type: ERROR_TYPES[status], message: `bootgauge: ${message}` };
  const body = JSON.stringify({ type: 'error', error });
  const headers = { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) };
  response.writeHead(status, STATUS_CODES[status], headers).end(body);
}
