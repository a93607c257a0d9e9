import type { Capture } from '../../analysis/analyse.js';
import { COPIED_HEADERS } from '../../analysis/exchange.js';
import { InputError } from '../../base/errors.js';
import { isObject, stringOf } from '../../base/json.js';
import type { Tokens } from '../../model/usage.js';
import { parseRequest, tooLarge, type BodyLimits } from '../../wire/body.js';
import { readWholeReply } from '../../wire/reply.js';
import { isMessagesRequest, requestFault, type Headers, type MessagesRequest } from '../../wire/request.js';

/** A request that was read, with its place as `file:line`, or one line that says where and why not. */
export type CaptureOrFault = { capture: Capture; where: string } | { fault: string };

/** A request that a file holds as an object, or as the text that was sent. */
export function requestOf(body: unknown, limits: BodyLimits): MessagesRequest {
  if (typeof body === 'string') return parseRequest(Buffer.from(body), undefined, limits).request;
  if (!isMessagesRequest(body)) throw new InputError(`not a Messages request: ${String(requestFault(body))}`);
  if (Buffer.byteLength(JSON.stringify(body)) > limits.maxBodyBytes) throw tooLarge(limits.maxBodyBytes);
  return body;
}

/** Takes an object, or HAR's list of names and values. Credentials are left behind. */
export function headersOf(given: unknown): Headers {
  const pairs = Array.isArray(given)
    ? given.filter(isObject).map(({ name, value }) => [stringOf(name), value] as const)
    : Object.entries(isObject(given) ? given : {});
  const values = new Map(pairs.map(([name, value]) => [name?.toLowerCase(), value]));
  const headers: Headers = {};
  for (const name of COPIED_HEADERS) {
    const texts = [values.get(name)].flat().filter((value) => typeof value === 'string');
    if (texts.length > 0) headers[name] = texts.join(',');
  }
  return headers;
}

/** Takes ISO 8601 text, or milliseconds since 1970. */
export function timeOf(value: unknown): string | undefined {
  const time = new Date(typeof value === 'string' || typeof value === 'number' ? value : NaN);
  return Number.isNaN(time.getTime()) ? undefined : time.toISOString();
}

/** The usage in a reply's body, SSE or JSON. */
export const usageOf = (reply: string | undefined): Tokens | null =>
  reply ? (readWholeReply(reply)?.start ?? null) : null;

/** A log holds all the client's traffic. Only this endpoint has requests to analyse. */
export const isMessagesCall = ({ method = 'POST', url }: Record<string, unknown>): boolean =>
  stringOf(method)?.toUpperCase() === 'POST' && /\/v1\/messages\/?(\?|$)/.test(stringOf(url) ?? '');

/** Turns the refusal of one record into a fault, so that the others are still read. */
export function attempt(where: string, read: () => Capture): CaptureOrFault {
  try {
    return { capture: read(), where };
  } catch (error) {
    if (error instanceof InputError) return { fault: `${where}: ${error.message}` };
    throw error;
  }
}
