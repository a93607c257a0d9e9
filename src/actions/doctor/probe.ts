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
  // The signal does not reach a request that is still waiting for its outbound proxy.
  const [response] = (await once(
    request.on('error', () => undefined),
    'response',
    {
      signal: AbortSignal.timeout(PROBE_TIMEOUT_MS),
    },
  )) as [IncomingMessage];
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
  // A refusal at each of a name's addresses has a code and no message.
  return systemCause(error) || (codeOf(error) ?? 'unknown');
}
