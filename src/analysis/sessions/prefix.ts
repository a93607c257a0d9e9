import { createHash } from 'node:crypto';
import { isObject, stringOf } from '../../base/json.js';
import type { BootSeen } from '../../model/observation.js';
import type { Headers, MessagesRequest } from '../../wire/request.js';
import { textsOf } from '../split/blocks.js';
import { BILLING_HEADER, systemTexts, type Identity } from './identity.js';

/** A request as it stood before the first reply: the boot that every later turn repeats. */
export function prefixOf(request: MessagesRequest): MessagesRequest {
  const firstReply = request.messages.findIndex(({ role }) => role === 'assistant');
  return firstReply < 0 ? request : { ...request, messages: request.messages.slice(0, firstReply) };
}

/**
 * The same for a boot, its retries and its later turns. It leaves out what the client changes between
 * them: the billing header, cache marks, deferred schemas, and whether content is a string or a block.
 */
export function prefixKey(prefix: MessagesRequest, identity: Identity, headers: Headers): string {
  const digest = createHash('sha256').update(JSON.stringify([identity, headers['x-claude-code-agent-id']]));
  const texts = [
    ...systemTexts(prefix).filter((text) => !text.startsWith(BILLING_HEADER)),
    ...(prefix.tools ?? []).flatMap((tool) => (tool.defer_loading ? [] : [tool.name, tool.description])),
    ...prefix.messages.flatMap(({ content }) => textsOf(content)),
  ];
  for (const text of texts) digest.update(stringOf(text) ?? '').update('\0');
  return digest.digest('base64');
}

/** What a request asks for that changes the price of its boot or the size of its window. */
export function termsOf(
  request: MessagesRequest,
  headers: Headers,
): Pick<BootSeen, 'longContext' | 'cacheTtl'> {
  const marked = [
    request,
    request.system,
    request.tools,
    ...request.messages.map(({ content }) => content),
  ].flat();
  const isLongLived = marked.some(
    (part) => isObject(part) && isObject(part.cache_control) && part.cache_control.ttl === '1h',
  );
  return {
    longContext: /\[1m\]$/i.test(request.model) || (headers['anthropic-beta'] ?? '').includes('context-1m'),
    cacheTtl: isLongLived ? '1h' : '5m',
  };
}
