import { createParser } from 'eventsource-parser';
import { DEFAULT_MAX_NESTING, fieldsOf, parseJson, isObject, stringOf } from '../base/json.js';
import type { Tokens, Usage } from '../model/usage.js';
import { createLedger } from './ledger.js';

export interface ReplyListener {
  /** The size of the request is known. In a stream, that is at `message_start`. */
  started?(start: Tokens): void;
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
}

export interface ReplyReader {
  feed(text: string): void;
  finish(): ReplyOutcome;
}

type Fields = Record<string, unknown>;

const KNOWN_EVENT = /^(?:message(?:_start|_delta|_stop)?|content_block_(?:start|delta|stop)|error)$/;

/** Reads a Messages reply in pieces of any size. Its text, not its content type, tells a stream from JSON. */
export function createReplyReader(listener: ReplyListener, maxNesting: number): ReplyReader {
  const ledger = createLedger((start) => listener.started?.(start));
  const openCalls = new Map<unknown, { block: Fields; json: string }>();
  const seen = { content: false, stop: false, error: false, garbage: false };
  let form: 'json' | 'events' | undefined;
  let json = '';

  function parse(text: string): Fields {
    const value = parseJson(text, maxNesting);
    if (!isObject(value)) seen.garbage = true;
    return fieldsOf(value);
  }

  function call({ type, name, input }: Fields): void {
    if (type === 'tool_use' && typeof name === 'string') listener.called?.(name, fieldsOf(input));
  }

  function readMessage({ usage, content }: Fields): void {
    ledger.enter(usage);
    if (Array.isArray(content)) content.filter(isObject).forEach(call);
  }

  function readEvent(type: unknown, event: Fields): void {
    const open = openCalls.get(event.index);
    if (type === 'message_start') readMessage(fieldsOf(event.message));
    else if (type === 'content_block_start') {
      const block = fieldsOf(event.content_block);
      if (block.type === 'tool_use') openCalls.set(event.index, { block, json: '' });
    } else if (type === 'content_block_delta') {
      if (!seen.content) listener.firstToken?.();
      seen.content = true;
      if (open) open.json += stringOf(fieldsOf(event.delta).partial_json) ?? '';
    } else if (type === 'content_block_stop' && open) {
      openCalls.delete(event.index);
      call(open.json ? { ...open.block, input: parseJson(open.json, maxNesting) } : open.block);
    } else if (type === 'message_delta') ledger.enter(event.usage);
    else if (type === 'message_stop') seen.stop = true;
    else if (type === 'error') seen.error = true;
  }

  const events = createParser({
    onEvent({ event: name = 'message', data }) {
      // Nearly all events are pieces of text, which tell us nothing after the first.
      if (name === 'content_block_delta' && seen.content && openCalls.size === 0) return;
      if (!KNOWN_EVENT.test(name) || data === '[DONE]') return;
      const event = parse(data);
      readEvent(event.type ?? name, event);
    },
  });

  return {
    feed(text) {
      if (!form) {
        text = text.trimStart();
        if (text === '') return;
        form = text.startsWith('{') ? 'json' : 'events';
      }
      if (form === 'json') json += text;
      else events.feed(text);
    },
    finish() {
      const garbled = seen.garbage;
      if (form === 'json') {
        const message = parse(json);
        readMessage(message);
        const complete = !seen.garbage && message.type !== 'error';
        return { usage: ledger.usage(), complete, garbled: seen.garbage };
      }
      // The last event may lack its blank line. If it was cut short instead, it is not garbled.
      events.feed('\n\n');
      return { usage: ledger.usage(), complete: seen.stop && !seen.error, garbled };
    },
  };
}

/** The usage in the whole text of a reply, whether SSE or JSON. */
export function readWholeReply(text: string): Usage | null {
  const reader = createReplyReader({}, DEFAULT_MAX_NESTING);
  reader.feed(text);
  return reader.finish().usage;
}
