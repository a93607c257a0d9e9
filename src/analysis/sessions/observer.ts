import { createRecent } from '../../base/recent.js';
import type { Config } from '../../config/schema.js';
import { componentKey, type ComponentKey } from '../../model/boot.js';
import { entryKey } from '../../model/names.js';
import type { Observation, Quota } from '../../model/observation.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { inputTotal, type Tokens, type Usage } from '../../model/usage.js';
import type { Counter } from '../tokens/counter.js';
import { createAttribution, type Placement, type SentRequest } from './attribution.js';
import { AGENT_TOOLS, componentsCalled, componentsTyped, mainAgentOf, MAX_ASKED_IN_A_TURN } from './calls.js';
import { identify, identifyShared, type Identity } from './identity.js';
import { joinedOf } from './joined.js';
import { lineageOf } from './lineage.js';
import { settingsOf } from './miss-cause.js';
import { createMisses, type Step } from './misses.js';
import { cacheTtlOf, isReply } from './prefix.js';
import { createSubagents, launchesIn } from './subagents.js';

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
  /** Reports the request. After more calls it may be reported again, with all of them. */
  ended(ending: Ending): void;
}

export interface Observer {
  begin(sent: SentRequest): ReplyObserver;
  /** Reports the boots that wait for a retry. */
  flush(): void;
}

/** What is known of a request before its reply, with none of its text. */
interface Begun extends Pick<SentRequest, 'source' | 'sourceKey' | 'isPast'> {
  identity: Identity;
  owner: Placement;
  step: Step;
  /** What the request itself uses, whatever the reply calls. */
  used: ComponentKey[];
}

const MAX_CALLS_IN_A_REPLY = 1000;

/** Turns requests and their replies into observations. */
export function createObserver(
  counter: Counter,
  config: Config,
  emit: (observation: Observation) => void,
): Observer {
  const subagents = createSubagents(config.maxConversations);
  const attribution = createAttribution(counter, config, emit);
  const misses = createMisses(config.maxConversations, attribution.componentsOf);
  /** The skill that each session called last. If it runs as a fork, its boot is not a second use. */
  const lastSkills = createRecent<string>(config.maxConversations);

  function begin(sent: SentRequest): ReplyObserver {
    const { request, source, sourceKey, isPast } = sent;
    const sender = (sent.kind ? identifyShared : identify)(request, sent.headers);
    const agent = subagents.agentOf(request, sender);
    const identity =
      agent === sender.profile.agent ? sender : { ...sender, profile: { ...sender.profile, agent } };
    const owner = attribution.placementOf(sent, identity);
    subagents.launched(identity.sessionId, launchesIn(request), owner.outline);
    return observeReply({
      identity,
      owner,
      step: stepOf(sent, owner),
      used: usedBy(sent, identity, owner),
      source,
      sourceKey,
      isPast,
    });
  }

  function usedBy(sent: SentRequest, { sessionId, profile }: Identity, owner: Placement): ComponentKey[] {
    const typed = owner.role === 'fork' ? [] : componentsTyped(sent.request, owner.outline);
    if (owner.role !== 'boot') return typed;
    const session = sessionId ?? '';
    const counted = [...typed.map(componentKey), lastSkills.get(session)];
    lastSkills.delete(session);
    const skills =
      owner.injectedSkills?.filter(
        (skill) => !counted.includes(componentKey(skill)) && skill.name !== sent.calledSkill,
      ) ?? [];
    const mayHaveAgent = profile.agent === MAIN_AGENT && sent.isLocal && !sent.kind;
    const agent =
      sent.mainAgent ?? (mayHaveAgent && owner.outline && mainAgentOf(sent.request, owner.outline));
    return [...typed, ...skills, ...(agent ? [entryKey('agent', agent)] : [])];
  }

  function observeReply({ identity, owner, step, used, source, sourceKey, isPast }: Begun): ReplyObserver {
    const { sessionId, agentId } = identity;
    const { role, line, outline, joined = [] } = owner;
    const cache =
      role === 'boot' || role === 'turn' ? misses.begin(line, step, owner.conversation()) : undefined;
    const calls: ComponentKey[] = [];
    const launches: unknown[] = [];

    function counted(usage: Tokens | null, status: number, messageId?: string): void {
      owner.counted?.(usage, status, messageId);
      if (!usage || inputTotal(usage) === 0) return;
      cache?.counted(usage);
      if (role === 'fork') misses.forked(line, step.timeMs, usage);
    }

    return {
      started(start, messageId) {
        // Some gateways send zeros at the start and the truth at the end.
        if (inputTotal(start) > 0) counted(start, 200, messageId);
      },
      called(name, input) {
        if (calls.length >= MAX_CALLS_IN_A_REPLY) return;
        const keys = componentsCalled(name, input, outline);
        calls.push(...keys);
        const skill = keys.find(({ category }) => category === 'skill');
        if (skill) lastSkills.set(sessionId ?? '', componentKey(skill));
        if (!AGENT_TOOLS.has(name) || launches.length >= MAX_ASKED_IN_A_TURN) return;
        launches.push(input);
        subagents.launched(sessionId, launches, outline);
      },
      ended({ status, usage, complete, messageId, firstTokenSeconds, durationSeconds, quota }) {
        counted(usage?.start ?? null, status, messageId);
        // A request that fails is sent again, with the same command and the same new context in it.
        const isSuccess = complete && status < 300;
        if (isSuccess) owner.succeeded?.();
        const { profile, repository, bootTokens, bootId } = owner.conversation();
        const { pauseMs, miss } = cache?.ended() ?? {};
        emit({
          type: 'request',
          time: new Date(step.timeMs).toISOString(),
          profile,
          repository,
          sessionId,
          agentId,
          status,
          usage,
          firstTokenSeconds,
          durationSeconds,
          quota,
          bootTokens,
          bootId,
          calls: isSuccess ? [...used, ...calls] : [...calls],
          joined: isSuccess && joined.length > 0 ? joinedOf(joined) : undefined,
          cacheTtl: usage?.start.cache_write_1h ? '1h' : step.cacheTtl,
          pauseMs,
          miss,
          source,
          sourceKey,
          isPast,
          messageId,
        });
      },
    };
  }

  return { begin, flush: () => attribution.flush() };
}

function stepOf(sent: SentRequest, { role, bootLength }: Placement): Step {
  const { request, timeMs, kind, cacheTtl, isRewritten, sourceKey, follows } = sent;
  const isWhole = kind === undefined && bootLength !== undefined && role !== 'fork';
  // The server's own compaction leaves a block in its reply, and drops all that came before it.
  const reply = request.messages.findLast(isReply)?.content;
  const hasSummary = Array.isArray(reply) && reply.some(({ type }) => type === 'compaction');
  return {
    timeMs,
    sourceKey,
    follows,
    isBoot: role === 'boot',
    cacheTtl: cacheTtl ?? cacheTtlOf(request),
    settings: settingsOf(request),
    lineage: isWhole ? lineageOf(request.messages.slice(bootLength)) : undefined,
    rewritten: hasSummary ? 'compaction' : isRewritten ? 'conversation' : undefined,
  };
}
