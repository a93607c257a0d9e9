import type { Capture } from '../../analysis/analyse.js';
import { InputError } from '../../base/errors.js';
import { isObject } from '../../base/json.js';
import type { BodyLimits } from '../../wire/body.js';
import { tokensOf } from '../../wire/ledger.js';
import { attempt, headersOf, isMessagesCall, requestOf, timeOf, type CaptureOrFault } from './capture.js';
import { captureOfEntry, harEntries, isMessagesEntry } from './har.js';
import { captureOfPair, isTracePair } from './trace.js';

/** A request body, or our own record: `{"headers"?, "request", "usage"?, "time"?}`. */
function captureOfRecord(value: unknown, limits: BodyLimits): Capture {
  if (isObject(value) && 'sessionId' in value) {
    throw new InputError('a Claude Code transcript does not hold the request; try bootgauge measure');
  }
  if (!isObject(value) || !('request' in value) || 'messages' in value) {
    const request = requestOf(typeof value === 'string' ? null : value, limits);
    return { request, headers: {}, usage: null };
  }
  const usage = tokensOf(value.usage);
  const given = isObject(value.usage) ? Object.values(value.usage) : [value.usage];
  if (!usage && given.some((field) => field != null)) {
    throw new InputError('"usage" must hold the API\'s counts, such as "input_tokens", as whole numbers');
  }
  return {
    request: requestOf(value.request, limits),
    headers: headersOf(value.headers),
    usage,
    time: timeOf(value.time),
  };
}

function* readRecord(value: unknown, where: string, limits: BodyLimits): Generator<CaptureOrFault> {
  if (!isTracePair(value)) yield attempt(where, () => captureOfRecord(value, limits));
  else if (isMessagesCall(value.request)) yield attempt(where, () => captureOfPair(value, limits));
}

/** The requests in one JSON value, whichever tool wrote it. */
export function* readValue(value: unknown, where: string, limits: BodyLimits): Generator<CaptureOrFault> {
  const entries = harEntries(value);
  if (entries) {
    for (const [index, entry] of entries.entries()) {
      if (!isMessagesEntry(entry)) continue;
      yield attempt(`${where}: entry ${index + 1}`, () => captureOfEntry(entry, limits));
    }
  } else if (Array.isArray(value)) {
    for (const [index, item] of value.entries())
      yield* readRecord(item, `${where}: item ${index + 1}`, limits);
  } else {
    yield* readRecord(value, where, limits);
  }
}
