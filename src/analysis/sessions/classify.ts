import { isObject } from '../../base/json.js';
import type { Headers, MessagesRequest } from '../../wire/request.js';
import { BILLING_HEADER, systemTexts } from './identity.js';

/**
 * - `boot`: the first request of a conversation, of the main agent or of a subagent.
 * - `turn`: a later request, which carries the boot context again.
 * - `side`: a request that the client makes for itself, such as for a title. It has no boot context.
 */
export type RequestKind = 'boot' | 'turn' | 'side';

const SIDE_CLASSES = new Set<unknown>(['auxiliary', 'compaction']);

export function classify(request: MessagesRequest, headers: Headers): RequestKind {
  if (continuesThread(request)) return 'turn';
  if (!hasOwnTools(request)) return 'side';
  if (request.messages.some(({ role }) => role === 'assistant')) return 'turn';

  const isProbe = typeof request.max_tokens === 'number' && request.max_tokens <= 1;
  const isSide =
    isProbe || asksForVerdict(request) || SIDE_CLASSES.has(headers['x-claude-code-request-class']);
  return isSide || request.messages.length === 0 ? 'side' : 'boot';
}

export const isBootRequest = (request: MessagesRequest, headers: Headers): boolean =>
  classify(request, headers) === 'boot';

/** Such a request carries only the new turn. The server holds the rest. */
export const continuesThread = ({ thread }: MessagesRequest): boolean =>
  isObject(thread) && thread.type === 'continue';

/** The client's WebSearch runs as a request of its own, with the server's tool alone. */
const hasOwnTools = ({ tools }: MessagesRequest) =>
  tools?.some(({ type }) => typeof type !== 'string' || !type.startsWith('web_'));

/** Claude Code forces a call of one tool only to get an answer in a fixed form, as for a permission. */
const asksForVerdict = (request: MessagesRequest) =>
  request.tools?.length === 1 &&
  isObject(request.tool_choice) &&
  request.tool_choice.type === 'tool' &&
  systemTexts(request).some((text) => text.startsWith(BILLING_HEADER));
