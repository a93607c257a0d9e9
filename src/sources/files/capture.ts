import type { Capture } from '../../analysis/analyse.js';
import { COPIED_HEADERS } from '../../analysis/exchange.js';
import { InputError, Refusal } from '../../base/errors.js';
import { isObject, stringOf } from '../../base/json.js';
import { UNKNOWN } from '../../model/profile.js';
import type { Tokens } from '../../model/usage.js';
import { parseRequest, tooLarge, type BodyLimits } from '../../wire/body.js';
import { otherApiFault, otherApiOfUrl } from '../../wire/other-apis.js';
import type { Endpoint } from '../../wire/protocol.js';
import { endpointOf, MESSAGES } from '../../wire/protocols.js';
import { readWholeReply } from '../../wire/reply.js';
import { isMessagesRequest, requestFault, type Headers, type MessagesRequest } from '../../wire/request.js';

// A capture is one request read from a file, with its headers and usage. These are the steps that the readers
// of all the file formats share.

/** A request that was read, with its place as `file:line`, or one line that says where and why not. */
export type CaptureOrFault = { capture: Capture; where: string; warning?: string } | Fault;

export interface Fault {
  fault: string;
  /** Set for a call of another API in a log. It is reported only if the log holds nothing else. */
  isAside?: boolean;
}

/**
 * For a body whose URL was not kept. Bedrock and Vertex name the model only in the URL, and their bodies are
 * known by `anthropic_version`.
 */
const NO_URL: Endpoint = {
  ...MESSAGES,
  toRequest: (body) => ('anthropic_version' in body ? { model: UNKNOWN, ...body } : body),
};

/** A request that a file holds as an object, or as the text that was sent. */
export function requestOf(body: unknown, limits: BodyLimits, endpoint = NO_URL): MessagesRequest {
  if (typeof body === 'string') return parseRequest(Buffer.from(body), undefined, limits, endpoint).request;
  const request = isObject(body) ? endpoint.toRequest(body) : body;
  if (!isMessagesRequest(request))
    throw new InputError(`not a Messages request: ${String(requestFault(request))}`);
  if (Buffer.byteLength(JSON.stringify(body)) > limits.maxBodyBytes) throw tooLarge(limits.maxBodyBytes);
  return request;
}

/** Takes an object, or HAR's list of names and values. Credentials are left behind. */
export function copiedHeadersOf(given: unknown): Headers {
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
export function isoTimeOf(value: unknown): string | undefined {
  const time = new Date(typeof value === 'string' || typeof value === 'number' ? value : NaN);
  return Number.isNaN(time.getTime()) ? undefined : time.toISOString();
}

/** The usage in a reply's body, as text or as the bytes that an endpoint sent. */
export function startTokensOf(reply: string | Uint8Array | undefined, endpoint = MESSAGES): Tokens | null {
  try {
    const text = typeof reply === 'object' ? endpoint.openReply()(reply) : reply;
    return text ? (readWholeReply(text)?.start ?? null) : null;
  } catch (error) {
    // Logs keep a binary stream as text, which spoils it. The request is still worth an estimate.
    if (error instanceof Refusal) return null;
    throw error;
  }
}

/** Reads one request of a log, if it is a call of a model: a log holds all of the client's traffic. */
export function* readCall(
  { method = 'POST', url, path }: Record<string, unknown>,
  where: string,
  read: (endpoint: Endpoint) => Capture,
): Generator<CaptureOrFault> {
  const target = stringOf(url) ?? stringOf(path) ?? '';
  const endpoint = endpointOf(stringOf(method), target);
  const otherApi = otherApiOfUrl(target);
  if (endpoint) yield captureOrFault(where, () => read(endpoint));
  else if (otherApi)
    yield { fault: `${where}: not a Messages request: ${otherApiFault(otherApi)}`, isAside: true };
}

/** Turns the refusal of one record into a fault, so that the others are still read. */
export function captureOrFault(where: string, read: () => Capture): CaptureOrFault {
  try {
    return { capture: read(), where };
  } catch (error) {
    if (error instanceof InputError) return { fault: `${where}: ${error.message}` };
    throw error;
  }
}
