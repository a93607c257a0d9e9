// The small network requests with which doctor tries an address. Each gives up after the same time.
import { once } from 'node:events';
import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as tlsRequest, type RequestOptions } from 'node:https';
import { connect } from 'node:net';
import { codeOf, systemCause } from '../../base/errors.js';
import { hostAndPortOf } from '../../base/url.js';

export const PROBE_TIMEOUT_MS = 5000;

/** Sends one request with no body, and gives the head of the answer. */
export async function ask(options: RequestOptions): Promise<IncomingMessage> {
  const send = options.protocol === 'https:' ? tlsRequest : plainRequest;
  const request = send({ ...options, signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) }).end();
  request.on('error', () => undefined);
  // The request's own signal does not reach it while it waits for an outbound proxy, so the wait has one too.
  const signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
  const [response] = (await once(request, 'response', { signal })) as [IncomingMessage];
  return response.on('error', () => undefined);
}

export async function isListening(url: URL): Promise<boolean> {
  const { host, port } = hostAndPortOf(url);
  const socket = connect({ host, port, signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) });
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

export function probeCause(error: unknown): string {
  if (codeOf(error) === 'ABORT_ERR') return `no answer in ${PROBE_TIMEOUT_MS / 1000} s`;
  // When a host has several addresses and all refuse, Node's error has a code but no message.
  return systemCause(error) || (codeOf(error) ?? 'unknown');
}
