import { hash } from 'node:crypto';
import { fieldsOf, stringOf } from '../../base/json.js';
import { createRecent } from '../../base/recent.js';
import { shortName } from '../../model/names.js';
import { MAIN_AGENT, SUBAGENT } from '../../model/profile.js';
import type { Message, MessagesRequest } from '../../wire/request.js';
import { textsOf } from '../split/blocks.js';
import { AGENT_TOOLS, agentTypeOf, MAX_ASKED_IN_A_TURN } from './calls.js';
import type { BootDetails } from './conversations.js';
import type { Identity } from './identity.js';
import { isReply } from './prefix.js';

/**
 * Finds a subagent's type. Its own requests do not name the type, but the call that launched it does, and the
 * two have the same prompt.
 */
export interface Subagents {
  /** Takes the inputs of the `Agent` calls of one reply, and the boot of the conversation that made them. */
  launched(sessionId: string | null, inputs: unknown[], boot: BootDetails | undefined): void;
  /** The `agent` label of a request. */
  agentOf(request: MessagesRequest, identity: Identity): string;
}

/** The inputs of the `Agent` calls in a request's last reply. */
export function launchesIn({ messages }: MessagesRequest): unknown[] {
  const reply = messages.findLast(isReply)?.content;
  if (!Array.isArray(reply)) return [];
  return reply
    .filter(({ name }) => AGENT_TOOLS.has(name))
    .slice(0, MAX_ASKED_IN_A_TURN)
    .map(({ input }) => input);
}

const digestOfPrompt = (prompt: string) => hash('sha256', prompt.trim());

/** A transcript gives every turn of a conversation the same first message, which can be a long summary. */
const digestsByMessage = new WeakMap<Message, string[]>();

function firstPromptDigestsOf({ messages }: MessagesRequest): string[] {
  const first = messages.find(({ role }) => role === 'user');
  if (!first) return [];
  const digests = digestsByMessage.get(first) ?? textsOf(first.content).map(digestOfPrompt);
  digestsByMessage.set(first, digests);
  return digests;
}

export function createSubagents(max: number): Subagents {
  const types = createRecent<string>(max);

  return {
    launched(sessionId, inputs, boot) {
      const inReply = new Map<string, string>();
      for (const input of inputs) {
        const key = `${sessionId} ${digestOfPrompt(stringOf(fieldsOf(input).prompt) ?? '')}`;
        const type = shortName(agentTypeOf(input, boot) ?? SUBAGENT);
        // Two types with one prompt cannot be told apart, and none may take the main agent's name.
        const isClear = (inReply.get(key) ?? type) === type && type !== MAIN_AGENT;
        inReply.set(key, isClear ? type : SUBAGENT);
      }
      for (const [key, type] of inReply) types.set(key, type);
    },
    agentOf(request, { sessionId, profile: { agent } }) {
      if (types.size === 0 || (agent !== MAIN_AGENT && agent !== SUBAGENT)) return agent;
      if (agent === MAIN_AGENT && request.tools?.some(({ name }) => AGENT_TOOLS.has(name))) return agent;
      const known = firstPromptDigestsOf(request).map((digest) => types.get(`${sessionId} ${digest}`));
      return known.findLast(Boolean) ?? agent;
    },
  };
}
