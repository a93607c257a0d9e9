import { isObject } from '../base/json.js';
import { otherApiFault, otherApiOfBody } from './other-apis.js';

/** The parts of a Messages request that we read. Unknown fields are normal, and are kept. */
export interface MessagesRequest {
  model: string;
  system?: string | Block[];
  tools?: Tool[];
  messages: Message[];
  [field: string]: unknown;
}

export interface Message {
  role: string;
  content: string | Block[];
}

/** Any field can hold anything: check its type before use. */
export type Block = Record<string, unknown>;
export type Tool = Record<string, unknown>;

/** Begins the system block in which the client names its release. It costs no tokens. */
export const BILLING_HEADER = 'x-anthropic-billing-header:';

/** Header names are in lower case. */
export type Headers = Partial<Record<string, string>>;

const isObjectList = (value: unknown) => Array.isArray(value) && value.every(isObject);
const isContent = (value: unknown) => typeof value === 'string' || isObjectList(value);

/** Says what keeps a value from being a Messages request, without quoting any of it. */
export function requestFault(value: unknown): string | undefined {
  if (!isObject(value)) return 'it is not a JSON object';
  const api = otherApiOfBody(value);
  if (api) return otherApiFault(api);
  if (!Array.isArray(value.messages)) return 'it has no "messages" list';
  if (typeof value.model !== 'string') return 'it has no "model"';
  if (value.system != null && !isContent(value.system)) return '"system" is not text or a list of blocks';
  if (value.tools != null && !isObjectList(value.tools)) return '"tools" is not a list of objects';
  const bad = value.messages.findIndex(
    (message) => !isObject(message) || typeof message.role !== 'string' || !isContent(message.content),
  );
  return bad < 0 ? undefined : `/messages/${bad} needs a "role" and a "content"`;
}

export const isMessagesRequest = (value: unknown): value is MessagesRequest =>
  requestFault(value) === undefined;

/** Adds the betas of a body to the header that the API takes them in. Bedrock and the client's logs list them there. */
export function withBetas(headers: Headers, { betas, anthropic_beta }: MessagesRequest): Headers {
  const listed = [betas, anthropic_beta].flat().filter((beta) => typeof beta === 'string');
  if (listed.length === 0) return headers;
  const all = new Set([...(headers['anthropic-beta']?.split(',') ?? []), ...listed]);
  return { ...headers, 'anthropic-beta': [...all].join(',') };
}
