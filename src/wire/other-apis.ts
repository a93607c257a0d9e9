import { fieldsOf, isObject } from '../base/json.js';

// APIs that we do not read. Some of their requests would pass for Messages, and give wrong numbers.

const [CHAT, RESPONSES, GEMINI, CONVERSE] = [
  'an OpenAI chat',
  'an OpenAI Responses',
  'a Gemini',
  'a Bedrock Converse',
];

const PATHS: [RegExp, string][] = [
  [/\/chat\/completions(?:\?|$)/, CHAT],
  [/\/responses(?:\?|$)/, RESPONSES],
  [/:(?:streamG|g)enerateContent(?:\?|$)/, GEMINI],
  [/\/converse(?:-stream)?(?:\?|$)/, CONVERSE],
];

const CHAT_FIELDS = [
  'frequency_penalty',
  'functions',
  'max_completion_tokens',
  'presence_penalty',
  'reasoning_effort',
  'response_format',
  'stream_options',
];

type Fields = Record<string, unknown>;

const hasSome = (list: unknown, test: (item: Fields) => boolean) =>
  Array.isArray(list) && list.some((item) => isObject(item) && test(item));

const isChatMessage = (message: Fields) =>
  message.role === 'developer' ||
  message.role === 'tool' ||
  'tool_calls' in message ||
  hasSome(message.content, ({ type }) => type === 'image_url');

function isChat(body: Fields, messages: unknown[]): boolean {
  if (hasSome(body.tools, (tool) => tool.type === 'function' && isObject(tool.function))) return true;
  // A gateway may take a field of one API in a request of the other.
  if ('system' in body || hasSome(body.tools, (tool) => 'input_schema' in tool)) return false;
  return (
    CHAT_FIELDS.some((field) => field in body) ||
    // Messages has system messages too, but not as the first.
    fieldsOf(messages[0]).role === 'system' ||
    hasSome(messages, isChatMessage)
  );
}

export function otherApiOfBody(body: Fields): string | undefined {
  if (Array.isArray(body.messages)) {
    if ('toolConfig' in body || 'inferenceConfig' in body) return CONVERSE;
    return isChat(body, body.messages) ? CHAT : undefined;
  }
  if ('contents' in body) return GEMINI;
  return 'input' in body && ('model' in body || 'instructions' in body) ? RESPONSES : undefined;
}

export const otherApiOfUrl = (url: string): string | undefined => PATHS.find(([path]) => path.test(url))?.[1];

export const otherApiFault = (api: string): string =>
  `it is ${api} request, and only Anthropic's Messages API is read`;
