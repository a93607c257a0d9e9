import { isObject } from '../../base/json.js';
import { BILLING_HEADER, type Headers, type MessagesRequest } from '../../wire/request.js';
import { textsOf } from '../split/blocks.js';
import { bootLength } from '../split/split.js';
import { systemTexts } from './identity.js';
import { isReply, newestMessages } from './prefix.js';

/**
 * - `boot`: the first request of a conversation, of the main agent or of a subagent, or the first after a
 *   compaction.
 * - `turn`: a later request, which carries the boot context again.
 * - `side`: a request that the client makes for itself, such as for a title. It has no boot context.
 */
export type RequestKind = 'boot' | 'turn' | 'side';

const SIDE_CLASSES = new Set<unknown>(['auxiliary', 'compaction']);

/** How the client opens the prompt of a side question, a compaction, a suggestion, a recap and a memory pass. */
const FORK_PROMPT =
  /^\s{0,8}(?:<system-reminder>\s{0,8})?(?:This is a side question from the user|CRITICAL: Respond with TEXT ONLY|Your task is to create a detailed summary of th|\[SUGGESTION MODE:|The user stepped away and is coming back|You are now acting as the memory extraction subagent)/;

export function classify(request: MessagesRequest, headers: Headers): RequestKind {
  if (continuesThread(request)) return 'turn';
  if (!hasOwnTools(request)) return 'side';
  if (request.messages.some(isReply)) {
    return bootLength(request) < request.messages.length || isFork(request, headers) ? 'turn' : 'boot';
  }

  const isSide = asksForVerdict(request) || isFork(request, headers);
  return isSide || request.messages.length === 0 ? 'side' : 'boot';
}

/** Whether the client has borrowed the conversation for a question of its own, which no later turn will repeat. */
export const isFork = (request: MessagesRequest, headers: Headers): boolean =>
  SIDE_CLASSES.has(headers['x-claude-code-request-class']) ||
  isProbe(request) ||
  newestMessages(request).some(({ content }) => textsOf(content).some((text) => FORK_PROMPT.test(text)));

/** Whether a side call asks for a name for its session. Releases word that differently, but all ask for a title. */
export const asksForTitle = (request: MessagesRequest): boolean =>
  systemTexts(request).some((text) => /\btitle\b/i.test(text));

const isProbe = ({ max_tokens }: MessagesRequest) => typeof max_tokens === 'number' && max_tokens <= 1;

export const isBootRequest = (request: MessagesRequest, headers: Headers): boolean =>
  classify(request, headers) === 'boot';

/** Whether the server holds the conversation so far, so that the request carries only the new turn. */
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
