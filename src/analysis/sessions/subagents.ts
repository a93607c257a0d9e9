import { hash } from 'node:crypto';
import { isObject, stringOf } from '../../base/json.js';
import { createRecent } from '../../base/recent.js';
import { shortName } from '../../model/names.js';
import { MAIN_AGENT } from '../../model/profile.js';
import type { MessagesRequest } from '../../wire/request.js';
import { textsOf } from '../split/blocks.js';
import { AGENT_TOOLS, agentTypeOf } from './calls.js';
import { SUBAGENT, type Identity } from './identity.js';

/** A subagent's requests do not name its type. Its parent's call does, beside the same prompt. */
export interface Subagents {
  /** Takes the inputs of the `Agent` calls of one reply. */
  launched(sessionId: string | null, inputs: unknown[]): void;
  /** The `agent` label of a request. It also learns from the calls in the request's last reply. */
  agentOf(request: MessagesRequest, identity: Identity): string;
}

export function createSubagents(max: number): Subagents {
  const types = createRecent<string>(max);
  const keyOf = (sessionId: string | null, prompt: string) => hash('sha256', `${sessionId} ${prompt.trim()}`);

  function launched(sessionId: string | null, inputs: unknown[]): void {
    const inReply = new Map<string, string>();
    for (const input of inputs.filter(isObject)) {
      const key = keyOf(sessionId, stringOf(input.prompt) ?? '');
      const type = shortName(agentTypeOf(input));
      // Two types with one prompt cannot be told apart, and none may take the main agent's name.
      const isClear = (inReply.get(key) ?? type) === type && type !== MAIN_AGENT;
      inReply.set(key, isClear ? type : SUBAGENT);
    }
    for (const [key, type] of inReply) types.set(key, type);
  }

  return {
    launched,
    agentOf({ messages, tools }, { sessionId, profile: { agent } }) {
      const reply = messages.findLast(({ role }) => role === 'assistant')?.content;
      const calls = Array.isArray(reply) ? reply.filter(({ name }) => AGENT_TOOLS.has(name)) : [];
      launched(
        sessionId,
        calls.map(({ input }) => input),
      );

      const isSurelyMain = agent === MAIN_AGENT && tools?.some(({ name }) => AGENT_TOOLS.has(name));
      if (isSurelyMain || (agent !== MAIN_AGENT && agent !== SUBAGENT)) return agent;
      const prompts = textsOf(messages.find(({ role }) => role === 'user')?.content ?? []);
      return prompts.map((prompt) => types.get(keyOf(sessionId, prompt))).findLast(Boolean) ?? agent;
    },
  };
}
