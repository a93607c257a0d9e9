import { createHash } from 'node:crypto';
import { isObject, stringOf } from '../../base/json.js';
import type { BootObservation } from '../../model/observation.js';
import {
  BILLING_HEADER,
  type Block,
  type Headers,
  type Message,
  type MessagesRequest,
  type Tool,
} from '../../wire/request.js';
import { textsOf } from '../split/blocks.js';
import { recallTool } from '../split/memo.js';
import { bootLength } from '../split/split.js';
import { systemTexts } from './identity.js';

// A request's prefix is the part that every turn of its conversation repeats: the tools, the system prompt
// and the boot's messages. Digests of it match a turn to its boot without keeping any text.

const COMPACTION_SUMMARY = 'This session is being continued from a previous conversation';

export const isReply = ({ role }: Message): boolean => role === 'assistant';

export const firstPrompts = ({ messages }: MessagesRequest): string[] =>
  textsOf(messages.find(({ role }) => role === 'user')?.content ?? []);

/** The messages that a request adds to its conversation: those after the last reply. */
export const newestMessages = ({ messages }: MessagesRequest): Message[] =>
  messages.slice(messages.findLastIndex(isReply) + 1);

/** The boot that every later turn repeats. An abridged turn has nothing else before its last reply. */
export function prefixOf(request: MessagesRequest, isAbridged = false): MessagesRequest {
  const length = isAbridged ? request.messages.findLastIndex(isReply) : bootLength(request);
  return length < 0 ? request : { ...request, messages: request.messages.slice(0, length) };
}

/** A digest for each level of the prompt cache. */
export interface PrefixDigests {
  tools: string;
  system: string;
  messages: string;
  /** Of the summary that a compaction left; empty if there has been none. */
  summary: string;
}

export const isCompacted = (before?: PrefixDigests, after?: PrefixDigests): boolean =>
  Boolean(after?.summary) && after?.summary !== before?.summary;

export function digestTexts(texts: unknown[]): string {
  const digest = createHash('sha256');
  for (const text of texts) digest.update(stringOf(text) ?? '').update('\0');
  return digest.digest('base64').slice(0, 16);
}

/**
 * Up to this many messages, as in a usual boot, their digests are simply joined. Digesting them again would
 * cost more than it saves.
 */
const MOST_JOINED_DIGESTS = 5;

/** Most transcripts record neither. With these in their place, they too are digested only once. */
const NO_TOOLS: Tool[] = [];
const NO_SYSTEM: Block[] = [];

const digests = new WeakMap<object, string>();

/** Remembers the digest of an object, which must therefore never change. */
function digestOnce(part: object, texts: () => unknown[]): string {
  let digest = digests.get(part);
  if (digest === undefined) {
    digest = digestTexts(texts());
    digests.set(part, digest);
  }
  return digest;
}

/** Tools are most of a prefix. Comparing one with the splitter's copy is far quicker than writing out its schema. */
function digestTool({ name, description, input_schema }: Tool): string {
  const texts = () => [name, description, JSON.stringify(input_schema)];
  const row = recallTool(stringOf(name) ?? '', { name, description, input_schema });
  return row ? digestOnce(row, texts) : digestTexts(texts());
}

/**
 * The same for a boot, its retries and its later turns. They leave out what the client changes between
 * them: the billing header, cache marks, deferred schemas, and whether content is a string or a block.
 * With `isShared`, an object that was digested before is taken to be unchanged.
 */
export function digestPrefix(prefix: MessagesRequest, isShared = false): PrefixDigests {
  const digest = (part: unknown, texts: () => unknown[]) =>
    isShared && typeof part === 'object' && part !== null ? digestOnce(part, texts) : digestTexts(texts());
  const { messages } = prefix;
  const tools = prefix.tools ?? NO_TOOLS;
  const system = prefix.system ?? NO_SYSTEM;
  const summary = textsOf(messages[0]?.content ?? []).find((text) => text.startsWith(COMPACTION_SUMMARY));
  const ofMessages = messages.map((message) => digest(message, () => textsOf(message.content)));
  return {
    tools: digest(tools, () => [tools.map((tool) => (tool.defer_loading ? '' : digestTool(tool))).join('')]),
    system: digest(system, () => systemTexts(prefix).filter((text) => !text.startsWith(BILLING_HEADER))),
    messages: ofMessages.length > MOST_JOINED_DIGESTS ? digestTexts(ofMessages) : ofMessages.join(''),
    summary: summary === undefined ? '' : digest(messages[0]?.content, () => [summary]),
  };
}

const cacheMarkOf = (part: unknown) =>
  isObject(part) && isObject(part.cache_control) ? part.cache_control : null;

/** The lifetime of the last cache mark, which is the one that holds the conversation. */
export function cacheTtlOf(request: MessagesRequest): BootObservation['cacheTtl'] {
  const lastIn = (parts: unknown) => (Array.isArray(parts) ? cacheMarkOf(parts.findLast(cacheMarkOf)) : null);
  const marked = request.messages.findLast(({ content }) => lastIn(content));
  const mark =
    cacheMarkOf(request) ?? lastIn(marked?.content) ?? lastIn(request.system) ?? lastIn(request.tools);
  return mark?.ttl === '1h' ? '1h' : '5m';
}

/** What a request asks for that changes the price of its boot or the size of its window. */
export function pricingTermsOf(
  request: MessagesRequest,
  headers: Headers,
): Pick<BootObservation, 'longContext' | 'cacheTtl'> {
  const parts = [request, request.system, request.tools, ...request.messages.map(({ content }) => content)];
  return {
    longContext: /\[1m\]$/i.test(request.model) || (headers['anthropic-beta'] ?? '').includes('context-1m'),
    cacheTtl: parts.flat().some((part) => cacheMarkOf(part)?.ttl === '1h') ? '1h' : '5m',
  };
}
