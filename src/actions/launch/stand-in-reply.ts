// The replies of the stand-in (see stand-in.ts), in each form in which a client may ask for them.
import { encodeFrame } from '../../wire/event-stream.js';
import type { Block } from '../../wire/request.js';

/** What the stand-in should say. */
export interface Answer {
  /** In the API's own form. Without it, every count is 0. */
  usage?: object;
  /** `text` and `tool_use` blocks. */
  content?: Block[];
  /** The model that the reply names, if not the one that was asked for. */
  model?: string;
  headers?: Record<string, string>;
}

/** An answer as the API's JSON reply. */
export function standInReply(id: string, model: string, answer: Answer) {
  const content = answer.content ?? [{ type: 'text', text: 'OK' }];
  return {
    id,
    type: 'message',
    role: 'assistant',
    model: answer.model ?? model,
    content,
    stop_reason: content.some((block) => block.type === 'tool_use') ? 'tool_use' : 'end_turn',
    stop_sequence: null,
    usage: { input_tokens: 0, output_tokens: 0, ...answer.usage },
  };
}

type StandInMessage = ReturnType<typeof standInReply>;

/** The same reply as server-sent events. */
export const streamOf = (message: StandInMessage): string =>
  eventsOf(message)
    .map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`)
    .join('');

/** The same reply as Bedrock streams it. */
export const framesOf = (message: StandInMessage): Buffer => Buffer.concat(eventsOf(message).map(frameOf));

export const frameOf = (event: object): Uint8Array =>
  encodeFrame({
    headers: { ':message-type': 'event', ':event-type': 'chunk', ':content-type': 'application/json' },
    payload: JSON.stringify({ bytes: Buffer.from(JSON.stringify(event)).toString('base64') }),
  });

function eventsOf(message: StandInMessage) {
  const { content, stop_reason, usage } = message;
  const early = { ...usage, output_tokens: Math.min(usage.output_tokens, 1) };
  return [
    { type: 'message_start', message: { ...message, content: [], stop_reason: null, usage: early } },
    ...content.flatMap(blockEvents),
    { type: 'message_delta', delta: { stop_reason }, usage: { output_tokens: usage.output_tokens } },
    { type: 'message_stop' },
  ];
}

function blockEvents(block: Block, index: number) {
  const isText = block.type === 'text';
  const empty = isText ? { text: '' } : { input: {} };
  const delta = isText
    ? { type: 'text_delta', text: block.text }
    : { type: 'input_json_delta', partial_json: JSON.stringify(block.input) };
  return [
    { type: 'content_block_start', index, content_block: { ...block, ...empty } },
    { type: 'content_block_delta', index, delta },
    { type: 'content_block_stop', index },
  ];
}
