import { InputError } from '../../base/errors.js';
import { fieldsOf, isObject, stringOf } from '../../base/json.js';
import { tooLarge, type BodyLimits } from '../../wire/body.js';
import {
  copiedHeadersOf,
  readCall,
  requestOf,
  isoTimeOf,
  startTokensOf,
  type CaptureOrFault,
} from './capture.js';

// Reads the logs of claude-trace and claude-tap, two tools that record Claude Code's HTTP traffic.

type TraceFields = Record<string, unknown>;

/** A record of a claude-trace or claude-tap log: one HTTP request, and its response unless none came. */
export const isTracePair = (value: unknown): value is TraceFields =>
  isObject(value) &&
  isObject(value.request) &&
  ('url' in value.request || 'path' in value.request) &&
  !('messages' in value.request);

/** claude-tap's compact export, which keeps each repeated list of tools and each message once, by its hash. */
export function tapBundleOf(value: unknown): { pairs: TraceFields[]; blobs: TraceFields } | undefined {
  const { __claude_tap_compact_trace__: marker, records, blobs } = fieldsOf(value);
  if (marker === undefined || !Array.isArray(records)) return undefined;
  return { pairs: records.map(fieldsOf).map((one) => fieldsOf(one.record ?? one)), blobs: fieldsOf(blobs) };
}

function withBlobs(body: TraceFields, blobs: TraceFields, { maxBodyBytes }: BodyLimits): TraceFields {
  let length = 0;
  function resolve(value: unknown): unknown {
    const hash = stringOf(fieldsOf(fieldsOf(value).__claude_tap_blob_ref__).hash);
    if (hash === undefined) return value;
    const { payload } = fieldsOf(blobs[hash]);
    if (payload === undefined) throw new InputError('the export lacks a blob that this request names');
    // A small file can name one large blob any number of times.
    length += JSON.stringify(payload).length;
    if (length > maxBodyBytes) throw tooLarge(maxBodyBytes);
    return payload;
  }
  const { tools, messages } = body;
  return {
    ...body,
    ...(tools !== undefined && { tools: resolve(tools) }),
    ...(Array.isArray(messages) && { messages: messages.map(resolve) }),
  };
}

/**
 * The text of a reply. Its stream is preferred, because a message put together from the stream has lost the
 * usage at its start.
 */
function replyTextOf({
  body,
  body_raw: raw,
  events,
  sse_events: list = events,
}: TraceFields): string | undefined {
  if (typeof raw === 'string') return raw;
  if (!Array.isArray(list) || list.length === 0)
    return isObject(body) ? JSON.stringify(body) : stringOf(body);
  return list
    .filter(isObject)
    .map(({ event, data }) => `event: ${stringOf(event) ?? ''}\ndata: ${JSON.stringify(data)}\n\n`)
    .join('');
}

export function readPair(
  pair: TraceFields,
  where: string,
  limits: BodyLimits,
  blobs?: TraceFields,
): Generator<CaptureOrFault> {
  const request = fieldsOf(pair.request);
  const { body, headers, timestamp = pair.timestamp } = request;
  return readCall(request, where, (endpoint) => ({
    request: requestOf(blobs && isObject(body) ? withBlobs(body, blobs, limits) : body, limits, endpoint),
    headers: copiedHeadersOf(headers),
    usage: startTokensOf(replyTextOf(fieldsOf(pair.response))),
    time: isoTimeOf(typeof timestamp === 'number' ? timestamp * 1000 : timestamp),
  }));
}
