import { createParser } from 'eventsource-parser';
import { Refusal } from '../base/errors.js';
import { DEFAULT_MAX_NESTING, fieldsOf, parseJson, isObject, stringOf } from '../base/json.js';
import { detached } from '../base/text.js';
import type { Tokens, Usage } from '../model/usage.js';
import { diagnosedCauseOf, type DiagnosedCause } from './diagnostics.js';
import { createUsageLedger } from './ledger.js';

export interface ReplyListener {
  /** The size of the request is known. In a stream, that is at `message_start`. */
  started?(start: Tokens, messageId?: string): void;
  /** The first piece of content in a stream. */
  firstToken?(): void;
  /** A whole `tool_use` block. */
  called?(name: string, input: Record<string, unknown>): void;
}

export interface ReplyOutcome {
  usage: Usage | null;
  /** The message came to its end, with no error event. */
  complete: boolean;
  /** Some of it was not the JSON that it should have been. */
  garbled: boolean;
  messageId?: string;
  /** The HTTP status that goes with its error event, if it had one. */
  errorStatus?: number;
  diagnosedCause?: DiagnosedCause;
}

export interface ReplyReader {
  /** Throws a `Refusal`. */
  feed(text: string): void;
  /** About how much memory its unfinished event, tool calls or JSON take. */
  heldBytes(): number;
  /** Frees that memory. The usage so far is kept. */
  discard(): void;
  finish(): ReplyOutcome;
}

type ReplyFields = Record<string, unknown>;

const KNOWN_EVENT = /^(?:message(?:_start|_delta|_stop)?|content_block_(?:start|delta|stop)|error)$/;

/** The status with which the API sends each type of error, when the reply has not begun. Others are 500. */
const ERROR_STATUSES = new Map<unknown, number>([
  ['invalid_request_error', 400],
  ['authentication_error', 401],
  ['billing_error', 402],
  ['permission_error', 403],
  ['not_found_error', 404],
  ['request_too_large', 413],
  ['rate_limit_error', 429],
  ['timeout_error', 504],
  ['overloaded_error', 529],
]);

const MAX_ID_LENGTH = 200;

/** The most that unfinished replies may hold, each and together. */
export const MAX_HELD_BYTES = 64 * 1024 * 1024;
/** What V8 spends on each piece of a string that is put together, however short the piece is. */
const PIECE_BYTES = 64;
/** A decompressed chunk can be huge, so it is read in slices, and the limit is checked between them. */
const SLICE_LENGTH = 64 * 1024;

export const heldTooMuch = (): Refusal =>
  new Refusal('decompressed_size', `unfinished replies take more than ${MAX_HELD_BYTES} bytes of memory`);

/** Reads a Messages reply in pieces of any size. Its text, not its content type, tells a stream from JSON. */
export function createReplyReader(
  listener: ReplyListener,
  maxNesting: number,
  isRegional = false,
): ReplyReader {
  const known: Pick<ReplyOutcome, 'messageId' | 'errorStatus' | 'diagnosedCause'> = {};
  const ledger = createUsageLedger((start) => listener.started?.(start, known.messageId), isRegional);
  /** A call's input is its `json` deltas, or else what its block began with. */
  const openCalls = new Map<unknown, { name: string; initialInput: string; json: string }>();
  const held = { event: 0, calls: 0 };
  const hasRead = { content: false, stop: false, garbage: false };
  let form: 'json' | 'events' | undefined;
  let json = '';

  function parse(text: string): ReplyFields {
    const value = parseJson(text, maxNesting);
    if (!isObject(value)) hasRead.garbage = true;
    return fieldsOf(value);
  }

  function call({ type, name, input }: ReplyFields): void {
    if (type === 'tool_use' && typeof name === 'string') listener.called?.(name, fieldsOf(input));
  }

  function readMessage(message: ReplyFields): void {
    const { id, content } = message;
    if (typeof id === 'string' && id !== '' && id.length <= MAX_ID_LENGTH) known.messageId ??= id;
    const diagnosedCause = diagnosedCauseOf(message);
    if (diagnosedCause) known.diagnosedCause = diagnosedCause;
    const blocks = Array.isArray(content) ? content.filter(isObject) : [];
    for (const block of blocks) ledger.block(block);
    ledger.enter(message);
    blocks.forEach(call);
  }

  function readError({ error }: ReplyFields): void {
    known.errorStatus ??= ERROR_STATUSES.get(fieldsOf(error).type) ?? 500;
  }

  function openBlock(index: unknown, block: ReplyFields): void {
    ledger.block(block);
    if (block.type !== 'tool_use' || typeof block.name !== 'string') return;
    const open = { name: block.name, initialInput: JSON.stringify(fieldsOf(block.input)), json: '' };
    openCalls.set(index, open);
    held.calls += open.name.length + open.initialInput.length + 2 * PIECE_BYTES;
  }

  function readEvent(type: unknown, event: ReplyFields): void {
    const index = typeof event.index === 'number' ? event.index : undefined;
    const open = openCalls.get(index);
    if (type === 'message_start') readMessage(fieldsOf(event.message));
    else if (type === 'content_block_start') openBlock(index, fieldsOf(event.content_block));
    else if (type === 'content_block_delta') {
      if (!hasRead.content) listener.firstToken?.();
      hasRead.content = true;
      if (!open) return;
      const piece = stringOf(fieldsOf(event.delta).partial_json) ?? '';
      open.json += piece;
      held.calls += piece.length + PIECE_BYTES;
    } else if (type === 'content_block_stop' && open) {
      openCalls.delete(index);
      if (openCalls.size === 0) held.calls = 0;
      listener.called?.(open.name, fieldsOf(parseJson(open.json || open.initialInput, maxNesting)));
    } else if (type === 'message_delta') ledger.enter({ ...fieldsOf(event.delta), usage: event.usage });
    else if (type === 'message_stop') hasRead.stop = true;
    else if (type === 'error') readError(event);
  }

  const events = createParser({
    onEvent({ event: name = 'message', data }) {
      held.event = 0;
      // Nearly all events are pieces of text, which tell us nothing after the first.
      if (name === 'content_block_delta' && hasRead.content && openCalls.size === 0) return;
      if (!KNOWN_EVENT.test(name) || data === '[DONE]') return;
      const event = parse(data);
      readEvent(event.type ?? name, event);
    },
  });

  function feedEvents(slice: string): void {
    held.event += PIECE_BYTES;
    events.feed(slice);
    // Unless an event has just ended, the parser keeps each line as a piece.
    if (held.event > 0) held.event += slice.length + PIECE_BYTES * (slice.split(/[\r\n]/).length - 1);
  }

  const heldBytes = () => held.event + held.calls;

  return {
    heldBytes,
    discard() {
      events.reset();
      openCalls.clear();
      json = '';
      form = 'events';
      held.event = 0;
      held.calls = 0;
    },
    feed(text) {
      if (!form) {
        text = text.trimStart();
        if (text === '') return;
        form = text.startsWith('{') ? 'json' : 'events';
      }
      for (let at = 0; at < text.length; at += SLICE_LENGTH) {
        const slice = text.length > SLICE_LENGTH ? detached(text.slice(at, at + SLICE_LENGTH)) : text;
        if (form === 'events') feedEvents(slice);
        else {
          json += slice;
          held.event += slice.length + PIECE_BYTES;
        }
        if (heldBytes() > MAX_HELD_BYTES) throw heldTooMuch();
      }
    },
    finish() {
      const garbled = hasRead.garbage;
      if (form === 'json') {
        const message = parse(json);
        if (message.type === 'error') readError(message);
        else readMessage(message);
        const complete = !hasRead.garbage && !known.errorStatus;
        return { usage: ledger.usage(), complete, garbled: hasRead.garbage, ...known };
      }
      // The last event may lack its blank line. If it was cut short instead, it is not garbled.
      events.feed('\n\n');
      return { usage: ledger.usage(), complete: hasRead.stop && !known.errorStatus, garbled, ...known };
    },
  };
}

/** The usage in the whole text of a reply, whether SSE or JSON. */
export function readWholeReply(text: string): Usage | null {
  const reader = createReplyReader({}, DEFAULT_MAX_NESTING);
  reader.feed(text);
  return reader.finish().usage;
}
