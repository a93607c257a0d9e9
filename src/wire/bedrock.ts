import { Refusal } from '../base/errors.js';
import { DEFAULT_MAX_NESTING, fieldsOf, parseJson, stringOf } from '../base/json.js';
import { openFrames, type Frame } from './event-stream.js';
import { decodeSegment, openUtf8, type Protocol, type ReplyText } from './protocol.js';

/** An ARN has slashes in it, and not every client escapes them. */
const CALL = /\/model\/(arn(?::|%3A).{1,2048}|[^/]+)\/(invoke|invoke-with-response-stream)$/i;

/** Bedrock's exceptions, as the errors of the Messages API. Any other is an `api_error`. */
const ERRORS = new Map([
  ['throttlingException', 'rate_limit_error'],
  ['validationException', 'invalid_request_error'],
  ['modelTimeoutException', 'timeout_error'],
  ['serviceUnavailableException', 'overloaded_error'],
]);

/** Amazon Bedrock's InvokeModel: the model is in the path, and a stream is in AWS's binary frames. */
export const bedrock: Protocol = (path) => {
  const [, id, action] = CALL.exec(path) ?? [];
  if (id === undefined) return undefined;
  const model = decodeSegment(id);
  return {
    // An application's inference profile does not say where it routes.
    isRegional: /(?:^|\/)(?!global\.)(?:[a-z-]+\.)?anthropic\./.test(model),
    toRequest: (body) => ({ ...body, model, stream: action !== 'invoke' }),
    openReply,
  };
};

function openReply(): ReplyText {
  let readChunk: ReplyText | undefined;
  return (bytes) => {
    if (bytes.length === 0) return '';
    // A frame begins with its length, whose first byte is 0. JSON, and a gateway's SSE, never do.
    readChunk ??= bytes[0] === 0 ? openEvents() : openUtf8();
    return readChunk(bytes);
  };
}

function openEvents(): ReplyText {
  const framesIn = openFrames();
  return (bytes) => Array.from(framesIn(bytes), eventOf).join('');
}

/** A frame as a server-sent event. */
function eventOf({ headers, payload }: Frame): string {
  if (headers[':message-type'] === 'exception' || headers[':message-type'] === 'error') {
    const type = ERRORS.get(headers[':exception-type'] ?? '') ?? 'api_error';
    return `data: ${JSON.stringify({ type: 'error', error: { type } })}\n\n`;
  }
  if ((headers[':event-type'] ?? 'chunk') !== 'chunk') return '';
  const base64 = stringOf(fieldsOf(parseJson(payload, DEFAULT_MAX_NESTING)).bytes);
  if (base64 === undefined) throw new Refusal('encoding', 'a chunk of the Bedrock stream has no "bytes"');
  // In JSON a line end can only be white space, and in SSE it would end the event.
  return `data: ${Buffer.from(base64, 'base64')
    .toString()
    .replace(/[\r\n]/g, ' ')}\n\n`;
}
