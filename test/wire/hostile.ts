import { gzipSync } from 'node:zlib';
import { frameOf } from '../../src/actions/launch/stand-in-reply.js';
import { delta, sse, start, textDelta } from '../support/events.js';

// Replies and files that are built to cost the most for their size. Each function takes that size in bytes.

const fill = (unit, bytes) => unit.repeat(Math.max(1, Math.floor(bytes / unit.length)));
const fillBytes = (unit, bytes) =>
  Buffer.alloc(Math.max(1, Math.floor(bytes / unit.length)) * unit.length, unit);

const BEGUN = sse(start({ input_tokens: 9 }));
const toolStart = (index, input = {}) => ({
  type: 'content_block_start',
  index,
  content_block: { type: 'tool_use', name: 'Ls', input },
});
const many = (bytes, unitBytes, make) =>
  Array.from({ length: bytes / unitBytes }, (_, at) => make(at)).join('');

export const BEDROCK = { path: '/model/m/invoke-with-response-stream' };

function unfinishedFrame(bytes) {
  const frame = Buffer.alloc(Math.min(bytes, 16_000_000));
  frame.writeUInt32BE(frame.length + 1);
  return frame;
}

/** `[reply, request]`, where the request is as `play` takes it. */
export const REPLIES = {
  'text events': (bytes) => [BEGUN + fill(sse(textDelta('word')), bytes)],
  'one endless line': (bytes) => [`${BEGUN}data: ${fill('a', bytes)}`],
  'one event of empty lines': (bytes) => [BEGUN + fill('data:\n', bytes)],
  'carriage returns': (bytes) => [BEGUN + fill('\r', bytes)],
  'garbled events': (bytes) => [BEGUN + fill(`data: {${' '.repeat(40)}\n\n`, bytes)],
  'calls that never end': (bytes) => [BEGUN + many(bytes, 140, (at) => sse(toolStart(at)))],
  'a call in small pieces': (bytes) => [
    BEGUN +
      sse(toolStart(0)) +
      fill(sse({ type: 'content_block_delta', index: 0, delta: { partial_json: 'a' } }), bytes),
  ],
  'usage with ever new fields': (bytes) => [
    BEGUN + many(bytes, 120, (at) => sse(delta({ input_tokens: 9, [`f${at}`]: 1 }))),
  ],
  'usage with many iterations': (bytes) => [
    BEGUN + fill(sse(delta({ input_tokens: 9, iterations: Array(1000).fill({ input_tokens: 1 }) })), bytes),
  ],
  'JSON of empty objects': (bytes) => [`{"content":[${fill('{},', bytes)}{}]}`],
  'JSON of backslashes': (bytes) => [`{"id":"${fill('\\\\\\"', bytes)}"}`],
  'a compressed event of empty lines': (bytes) => [
    gzipSync(BEGUN + fill('data:\n', bytes)),
    { reply: { contentEncoding: 'gzip' } },
  ],
  'small frames': (bytes) => [fillBytes(Buffer.from(frameOf(textDelta('word'))), bytes), BEDROCK],
  'a frame that never ends': (bytes) => [unfinishedFrame(bytes), BEDROCK],
};

const HEAD = '{"model":"m","messages":[';

export const FILES = {
  'blank lines': (bytes) => fill(`${' '.repeat(15)}\n`, bytes),
  'a value a line': (bytes) => `[\n${fill('1,\n', bytes)}`,
  'a late mistake in many lines': (bytes) =>
    `${HEAD}\n${fill('  {"role": "user", "content": "Hello."},\n', bytes)}oops]}`,
  'one line of small values': (bytes) => fill('{"level":"info","text":"hello"}', bytes),
  'cut records': (bytes) => fill(`${HEAD}{"role":"user","content":"Hello."},\n`, bytes),
  'open brackets': (bytes) => fill('[', bytes),
  'one endless string': (bytes) => `${HEAD}"${fill('\\"', bytes)}`,
  'a HAR of empty entries': (bytes) => `{"log":{"entries":[${fill('{},', bytes)}{}]}}`,
  'a URL of near misses': (bytes) => JSON.stringify({ request: { url: fill('/model/arn:/models/', bytes) } }),
};
