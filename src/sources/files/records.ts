import type { Capture } from '../../analysis/analyse.js';
import { InputError } from '../../base/errors.js';
import { isObject, stringOf } from '../../base/json.js';
import type { BodyLimits } from '../../wire/body.js';
import { tokensOf } from '../../wire/counts.js';
import { endpointOf } from '../../wire/protocols.js';
import { captureOrFault, copiedHeadersOf, requestOf, isoTimeOf, type CaptureOrFault } from './capture.js';
import { harEntries, readHarEntry } from './har.js';
import { isTracePair, readPair, tapBundleOf } from './trace.js';

/** A request body, or our own record: `{"url"?, "headers"?, "request", "usage"?, "time"?}`. */
function captureOfRecord(value: unknown, limits: BodyLimits): Capture {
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
    request: requestOf(value.request, limits, endpointOf('POST', stringOf(value.url))),
    headers: copiedHeadersOf(value.headers),
    usage,
    time: isoTimeOf(value.time),
  };
}

function* readRecord(value: unknown, where: string, limits: BodyLimits): Generator<CaptureOrFault> {
  if (isTracePair(value)) yield* readPair(value, where, limits);
  else yield captureOrFault(where, () => captureOfRecord(value, limits));
}

/** The requests in one JSON value, whichever tool wrote it. */
export function* readValue(value: unknown, where: string, limits: BodyLimits): Generator<CaptureOrFault> {
  const entries = harEntries(value);
  const bundle = tapBundleOf(value);
  if (entries) {
    for (const [index, entry] of entries.entries())
      yield* readHarEntry(entry, `${where}: entry ${index + 1}`, limits);
  } else if (bundle) {
    for (const [index, pair] of bundle.pairs.entries()) {
      yield* readPair(pair, `${where}: record ${index + 1}`, limits, bundle.blobs);
    }
  } else if (Array.isArray(value)) {
    for (const [index, item] of value.entries())
      yield* readRecord(item, `${where}: item ${index + 1}`, limits);
  } else {
    yield* readRecord(value, where, limits);
  }
}
