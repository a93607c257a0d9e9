import { fieldsOf, isObject } from '../base/json.js';

// Recognises requests to APIs that we do not read, so that they can be refused by name. Some of them would
// pass for Messages requests, and give wrong numbers.

const CHAT = 'an OpenAI chat';
const RESPONSES = 'an OpenAI Responses';
const GEMINI = 'a Gemini';
const CONVERSE = 'a Bedrock Converse';

const PATHS = [
  { path: /\/chat\/completions(?:\?|$)/, api: CHAT },
  { path: /\/responses(?:\?|$)/, api: RESPONSES },
  { path: /:(?:streamG|g)enerateContent(?:\?|$)/, api: GEMINI },
  { path: /\/converse(?:-stream)?(?:\?|$)/, api: CONVERSE },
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

type RequestFields = Record<string, unknown>;

const hasSome = (list: unknown, test: (item: RequestFields) => boolean) =>
  Array.isArray(list) && list.some((item) => isObject(item) && test(item));

const isChatMessage = (message: RequestFields) =>
  message.role === 'developer' ||
  message.role === 'tool' ||
  'tool_calls' in message ||
  hasSome(message.content, ({ type }) => type === 'image_url');

function isChat(body: RequestFields, messages: unknown[]): boolean {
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

export function otherApiOfBody(body: RequestFields): string | undefined {
  if (Array.isArray(body.messages)) {
    if ('toolConfig' in body || 'inferenceConfig' in body) return CONVERSE;
    return isChat(body, body.messages) ? CHAT : undefined;
  }
  if ('contents' in body) return GEMINI;
  return 'input' in body && ('model' in body || 'instructions' in body) ? RESPONSES : undefined;
}

export const otherApiOfUrl = (url: string): string | undefined =>
  PATHS.find(({ path }) => path.test(url))?.api;

export const otherApiFault = (api: string): string =>
  `it is ${api} request, and only Anthropic's Messages API is read`;
