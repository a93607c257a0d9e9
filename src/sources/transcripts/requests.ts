import { LRUCache } from 'lru-cache';
import { fieldsOf, isCount, isObject, stringOf } from '../../base/json.js';
import { createRecent } from '../../base/recent.js';
import type { Block, Message, MessagesRequest } from '../../wire/request.js';
import {
  peekString,
  cachedReader,
  stringsIn,
  timeOfLine,
  type TranscriptLine,
  type RecordFields,
} from './records.js';

// Some releases of the client record each request in the transcript. To save space they write the system
// prompt and tools (the "shape") and each message once, and a request refers to those by their hashes.

/** The system prompt and tools of a request. */
export type RequestShape = Pick<MessagesRequest, 'system' | 'tools'>;

/** A request as the releases that keep them record it. */
export interface RecordedRequest {
  timeMs: number | undefined;
  /** Its fields but for the shape and the messages. */
  params: RecordFields;
  betas: string;
  cacheTtl: '5m' | '1h';
  shape: RequestShape;
  /** The hash of each message. Only some of the messages themselves are on record. */
  hashes: string[];
}

/** The `api-request` records of one file, with the shapes and messages that they refer to. */
export interface RequestLog {
  take(line: TranscriptLine): void;
  /** Undefined if the request is missing, or in a layout that we do not know. */
  find(id: unknown): RecordedRequest | undefined;
  /** The messages of a request, as far as the first that is not on record. */
  leadingMessages(request: RecordedRequest): Message[];
}

/** A request names the one before it, and its reply follows within a few lines. */
const REMEMBERED_REQUESTS = 32;
const MESSAGE_BYTES = 32 * 2 ** 20;
const MAX_MESSAGES = 20_000;

const isObjectList = (value: unknown): value is Block[] => Array.isArray(value) && value.every(isObject);
const isContent = (value: unknown): value is Message['content'] =>
  typeof value === 'string' || isObjectList(value);
const isMessage = (value: unknown): value is Message =>
  isObject(value) && typeof value.role === 'string' && isContent(value.content);

const shapeOf = cachedReader('"shape":{', '}', ({ shape }): RequestShape | undefined => {
  const { system, tools } = fieldsOf(shape);
  return isContent(system) && (tools === undefined || isObjectList(tools)) ? { system, tools } : undefined;
});

const asksForAnHour = (marks: unknown) =>
  Array.isArray(marks) && marks.some((mark) => fieldsOf(fieldsOf(mark).value).ttl === '1h');

export function createRequestLog(): RequestLog {
  const shapes = createRecent<RequestShape>(REMEMBERED_REQUESTS);
  const requests = createRecent<RecordedRequest>(REMEMBERED_REQUESTS);
  const messages = new LRUCache<string, Message>({ maxSize: MESSAGE_BYTES });
  let latest: RecordedRequest | undefined;

  function takeShape(line: TranscriptLine): void {
    const key = line.fields ? stringOf(line.fields.shapeHash) : peekString(line.bytes, 'shapeHash');
    if (key !== undefined) shapes.set(key, shapeOf(line));
  }

  function takeMessage({ hash, message }: RecordFields, size: number): void {
    if (typeof hash === 'string' && isMessage(message)) messages.set(hash, message, { size });
  }

  /**
   * A request's messages are the first `keep` of the earlier request that `base` names, followed by `tail`.
   */
  function takeRequest(
    line: TranscriptLine,
    { id, shapeHash, params, base, keep = 0, tail, thread, cacheControl }: RecordFields,
  ): void {
    const shape = shapes.get(stringOf(shapeHash) ?? '');
    const earlier = requests.get(stringOf(base) ?? '')?.hashes ?? [];
    if (typeof id !== 'string' || !shape || !isObject(params) || !Array.isArray(tail)) return;
    if (!isCount(keep) || keep + tail.length > MAX_MESSAGES) return;
    const before = latest?.hashes ?? [];
    // A request that continues a thread on the server may list only its new messages.
    const isDelta = fieldsOf(thread).type === 'continue' && keep === 0 && tail[0] !== before[0];
    const length = isDelta ? Math.min(before.length, MAX_MESSAGES) : keep;
    // With a damaged line, the hashes that it added are unknown, but the later requests still follow on.
    const kept = length <= earlier.length ? earlier.slice(0, length) : padded(before, length);
    latest = {
      timeMs: timeOfLine(line),
      params,
      betas: stringsIn(params.betas).join(),
      cacheTtl: asksForAnHour(cacheControl) ? '1h' : '5m',
      shape,
      hashes: kept.concat(stringsIn(tail)),
    };
    requests.set(id, latest);
  }

  return {
    take(line) {
      const { type, fields = {}, bytes } = line;
      if (type === 'api-request-shape') takeShape(line);
      else if (type === 'api-request-blob') takeMessage(fields, bytes.length);
      else if (type === 'api-request') takeRequest(line, fields);
    },
    find: (id) => (typeof id === 'string' ? requests.get(id) : undefined),
    leadingMessages({ hashes }) {
      const leading: Message[] = [];
      for (const hash of hashes) {
        const message = messages.get(hash);
        if (!message) break;
        leading.push(message);
      }
      return leading;
    },
  };
}

const padded = (hashes: string[], length: number) =>
  Array.from({ length }, (_, index) => hashes[index] ?? '');

export const startsWith = (hashes: string[], prefix: string[]): boolean =>
  prefix.every((hash, index) => hashes[index] === hash);
