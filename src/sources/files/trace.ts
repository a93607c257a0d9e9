import { InputError } from '../../base/errors.js';
import { fieldsOf, isObject, stringOf } from '../../base/json.js';
import { tooLarge, type BodyLimits } from '../../wire/body.js';
import { headersOf, readCall, requestOf, timeOf, usageOf, type CaptureOrFault } from './capture.js';

type Fields = Record<string, unknown>;

/** A record of a claude-trace or claude-tap log: one HTTP request, and its response unless none came. */
export const isTracePair = (value: unknown): value is Fields =>
  isObject(value) &&
  isObject(value.request) &&
  ('url' in value.request || 'path' in value.request) &&
  !('messages' in value.request);

/** claude-tap's compact export, which keeps each repeated list of tools and each message once, by its hash. */
export function tapBundleOf(value: unknown): { pairs: Fields[]; blobs: Fields } | undefined {
  const { __claude_tap_compact_trace__: marker, records, blobs } = fieldsOf(value);
  if (marker === undefined || !Array.isArray(records)) return undefined;
  return { pairs: records.map(fieldsOf).map((one) => fieldsOf(one.record ?? one)), blobs: fieldsOf(blobs) };
}

function withBlobs(body: Fields, blobs: Fields, { maxBodyBytes }: BodyLimits): Fields {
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

/** The stream where it was kept: a message put together from it has lost the usage at its start. */
function replyOf({ body, body_raw: raw, events, sse_events: list = events }: Fields): string | undefined {
  if (typeof raw === 'string') return raw;
  if (!Array.isArray(list) || list.length === 0)
    return isObject(body) ? JSON.stringify(body) : stringOf(body);
  return list
    .filter(isObject)
    .map(({ event, data }) => `event: ${stringOf(event) ?? ''}\ndata: ${JSON.stringify(data)}\n\n`)
    .join('');
}

export function readPair(
  pair: Fields,
  where: string,
  limits: BodyLimits,
  blobs?: Fields,
): Generator<CaptureOrFault> {
  const request = fieldsOf(pair.request);
  const { body, headers, timestamp = pair.timestamp } = request;
  return readCall(request, where, (endpoint) => ({
    request: requestOf(blobs && isObject(body) ? withBlobs(body, blobs, limits) : body, limits, endpoint),
    headers: headersOf(headers),
    usage: usageOf(replyOf(fieldsOf(pair.response))),
    time: timeOf(typeof timestamp === 'number' ? timestamp * 1000 : timestamp),
  }));
}
