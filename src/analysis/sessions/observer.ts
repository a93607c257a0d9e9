import type { Config } from '../../config/schema.js';
import type { ComponentKey } from '../../model/boot.js';
import { withPlugin } from '../../model/names.js';
import type { Observation, Quota } from '../../model/observation.js';
import { inputTotal, type Tokens, type Usage } from '../../model/usage.js';
import type { Counter } from '../tokens/counter.js';
import { createAttribution, type Sent } from './attribution.js';
import { AGENT_TOOLS, componentsCalled, skillsTyped } from './calls.js';
import { identify } from './identity.js';
import { createSubagents } from './subagents.js';

export interface Ending {
  status: number;
  usage: Usage | null;
  /** Whether the reply came whole, with no error. */
  complete: boolean;
  firstTokenSeconds?: number;
  durationSeconds?: number;
  messageId?: string;
  quota?: Quota[];
}

/** Follows the reply to one request. It holds none of the request's text. */
export interface ReplyObserver {
  started(start: Tokens, messageId?: string): void;
  called(name: string, input: unknown): void;
  ended(ending: Ending): void;
}

export type Watch = ReplyObserver;
export interface Observer {
  begin(sent: Sent): ReplyObserver;
  /** Reports the boots that wait for a retry. */
  flush(): void;
}

const MAX_CALLS_IN_A_REPLY = 1000;

/** Turns requests and their replies into observations. */
export function createObserver(
  counter: Counter,
  config: Config,
  emit: (seen: Observation) => void,
): Observer {
  const subagents = createSubagents(config.maxConversations);
  const attribution = createAttribution(counter, config, emit);

  function begin(sent: Sent): ReplyObserver {
    const identity = identify(sent.request, sent.headers);
    identity.profile.agent = subagents.agentOf(sent.request, identity);
    const owner = attribution.ownerOf(sent, identity);
    const typed = skillsTyped(sent.request);
    const { timeMs, source, sourceKey, isPast } = sent;
    const { sessionId } = identity;
    const calls: ComponentKey[] = [];
    const launches: unknown[] = [];

    return {
      started(start) {
        // Some gateways send zeros at the start and the truth at the end.
        if (inputTotal(start) > 0) owner.counted?.(start, 200);
      },
      called(name, input) {
        if (calls.length >= MAX_CALLS_IN_A_REPLY) return;
        calls.push(...componentsCalled(name, input));
        if (!AGENT_TOOLS.has(name)) return;
        launches.push(input);
        subagents.launched(sessionId, launches);
      },
      ended({ complete, ...ending }) {
        owner.counted?.(ending.usage?.start ?? null, ending.status);
        const isSuccess = complete && ending.status < 300;
        if (isSuccess) owner.succeeded?.();
        const { plugins, ...conversation } = owner.conversation();
        emit({
          type: 'request',
          time: new Date(timeMs).toISOString(),
          sessionId,
          ...conversation,
          ...ending,
          // A request that fails is sent again, with the same command in it.
          calls: (isSuccess ? [...typed, ...calls] : calls).map((call) => withPlugin(call, plugins)),
          source,
          sourceKey,
          isPast,
        });
      },
    };
  }

  return { begin, flush: () => attribution.flush() };
}
