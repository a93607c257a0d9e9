import type { Capture } from '../../analysis/analyse.js';
import { isObject, stringOf } from '../../base/json.js';
import type { BodyLimits } from '../../wire/body.js';
import { headersOf, requestOf, timeOf, usageOf } from './capture.js';

/** A line of a claude-trace log: one HTTP request, and its response unless none came. */
interface Pair {
  request: Record<string, unknown>;
  response?: unknown;
}

export const isTracePair = (value: unknown): value is Pair =>
  isObject(value) && isObject(value.request) && 'url' in value.request && !('messages' in value.request);

function replyOf(response: unknown): string | undefined {
  if (!isObject(response)) return undefined;
  const { body, body_raw: raw, events } = response;
  if (isObject(body)) return JSON.stringify(body);
  if (!Array.isArray(events) || typeof raw === 'string') return stringOf(raw) ?? stringOf(body);
  return events
    .filter(isObject)
    .map(({ event, data }) => `event: ${stringOf(event) ?? ''}\ndata: ${JSON.stringify(data)}\n\n`)
    .join('');
}

export function captureOfPair({ request, response }: Pair, limits: BodyLimits): Capture {
  return {
    request: requestOf(request.body, limits),
    headers: headersOf(request.headers),
    usage: usageOf(replyOf(response)),
    time: timeOf(typeof request.timestamp === 'number' ? request.timestamp * 1000 : request.timestamp),
  };
}
