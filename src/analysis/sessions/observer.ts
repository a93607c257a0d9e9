import { createRecent } from '../../base/recent.js';
import type { Config } from '../../config/schema.js';
import { componentKey, type ComponentKey } from '../../model/boot.js';
import { entryKey } from '../../model/names.js';
import type { Observation, Quota } from '../../model/observation.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { withRegion } from '../../model/region.js';
import { inputTotal, type Tokens, type Usage } from '../../model/usage.js';
import type { DiagnosedCause } from '../../wire/diagnostics.js';
import type { Counter } from '../tokens/counter.js';
import { createAttribution, type Placement } from './attribution.js';
import { AGENT_TOOLS, componentsCalled, componentsTyped, MAX_ASKED_IN_A_TURN } from './calls.js';
import { identify, identifyShared, type Identity } from './identity.js';
import { mainAgentsOf } from './main-agent.js';
import { joinedOf } from './joined.js';
import { lineageOf } from './lineage.js';
import { settingsOf } from './miss-cause.js';
import { loadsDeferredTool } from './miss-signs.js';
import { createMisses, type CacheRequest } from './misses.js';
import { cacheTtlOf, isReply } from './prefix.js';
import { refusalsIn } from './refusals.js';
import type { SentRequest } from './sent-request.js';
import { createSubagents, launchesIn } from './subagents.js';

export interface ReplyEnding {
  status: number;
  usage: Usage | null;
  /** Whether the reply came whole, with no error. */
  complete: boolean;
  firstTokenSeconds?: number;
  durationSeconds?: number;
  messageId?: string;
  quota?: Quota[];
  diagnosedCause?: DiagnosedCause;
}

/** Follows the reply to one request. It holds none of the request's text. */
export interface ReplyObserver {
  started(start: Tokens, messageId?: string): void;
  called(name: string, input: unknown): void;
  /** Reports the request. After more calls it may be reported again, with all of them. */
  ended(ending: ReplyEnding): void;
}

export interface Observer {
  begin(sentRequest: SentRequest): ReplyObserver;
  /** Reports the boots that wait for a retry. */
  flush(): void;
}

/** What is known of a request before its reply, with none of its text. */
interface PendingRequest extends Pick<
  SentRequest,
  'source' | 'sourceKey' | 'requestKey' | 'isCopy' | 'isPast'
> {
  identity: Identity;
  placement: Placement;
  cacheRequest: CacheRequest;
  /** What the request itself uses, whatever the reply calls. */
  used: ComponentKey[];
  refused: ComponentKey[];
}

const MAX_CALLS_IN_A_REPLY = 1000;

/** Turns requests and their replies into observations. */
export function createObserver(
  counter: Counter,
  config: Config,
  emit: (observation: Observation) => void,
): Observer {
  const subagents = createSubagents(config.maxConversations);
  let revision = 0;
  const attribution = createAttribution(counter, config, (observation) => {
    const isRetry = observation.type === 'boot' && observation.retry;
    emit(isRetry ? { ...observation, revision: ++revision } : observation);
  });
  const misses = createMisses(config.maxConversations, attribution.componentsOf);
  /** The skill that each session called last. If it runs as a fork, its boot is not a second use. */
  const lastSkills = createRecent<string>(config.maxConversations);

  function begin(sentRequest: SentRequest): ReplyObserver {
    const { request, source, sourceKey, requestKey, isCopy, isPast } = sentRequest;
    const sender = sentRequest.kind
      ? identifyShared(request, sentRequest.headers)
      : identify(request, sentRequest.headers);
    const agent = subagents.agentOf(request, sender);
    const identity =
      agent === sender.profile.agent ? sender : { ...sender, profile: { ...sender.profile, agent } };
    const placement = attribution.placementOf(sentRequest, identity);
    subagents.launched(identity.sessionId, launchesIn(request), placement.details);
    // A fork repeats its parent's latest results.
    const { refused = [], uncounted = [] } =
      placement.role === 'fork' ? {} : refusalsIn(request, placement.details);
    return observeReply({
      identity,
      placement,
      cacheRequest: cacheRequestOf(sentRequest, identity, placement),
      used: usedBy(sentRequest, identity, placement).concat(uncounted),
      refused,
      source,
      sourceKey,
      requestKey,
      isCopy,
      isPast,
    });
  }

  function usedBy(
    sentRequest: SentRequest,
    { sessionId, profile }: Identity,
    placement: Placement,
  ): ComponentKey[] {
    const typed = placement.role === 'fork' ? [] : componentsTyped(sentRequest.request, placement.details);
    if (placement.role !== 'boot') return typed;
    const session = sessionId ?? '';
    const counted = [...typed.map(componentKey), lastSkills.get(session)];
    lastSkills.delete(session);
    const skills =
      placement.injectedSkills?.filter(
        (skill) => !counted.includes(componentKey(skill)) && skill.name !== sentRequest.calledSkill,
      ) ?? [];
    const mayHaveAgent = profile.agent === MAIN_AGENT && sentRequest.isLocal && !sentRequest.kind;
    const agents =
      mayHaveAgent && placement.details ? mainAgentsOf(sentRequest.request, placement.details) : [];
    if (sentRequest.mainAgent) agents.push(sentRequest.mainAgent);
    return [...typed, ...skills, ...agents.map((agent) => entryKey('agent', agent))];
  }

  function observeReply({
    identity,
    placement,
    cacheRequest,
    used,
    refused,
    source,
    sourceKey,
    requestKey,
    isCopy,
    isPast,
  }: PendingRequest): ReplyObserver {
    const { sessionId, agentId } = identity;
    const { role, conversationId, details, joined = [] } = placement;
    const cache =
      role === 'boot' || role === 'turn'
        ? misses.begin(conversationId, cacheRequest, placement.conversation())
        : undefined;
    const calls: ComponentKey[] = [];
    const launches: unknown[] = [];

    function counted(usage: Tokens | null, status: number, messageId?: string): void {
      placement.counted?.(usage, status, messageId);
      if (!usage || inputTotal(usage) === 0) return;
      cache?.counted(usage);
      if (role === 'fork') misses.forked(conversationId, cacheRequest.timeMs, usage);
    }

    return {
      started(start, messageId) {
        // Some gateways send zeros at the start and the truth at the end.
        if (inputTotal(start) > 0) counted(start, 200, messageId);
      },
      called(name, input) {
        if (calls.length >= MAX_CALLS_IN_A_REPLY) return;
        const keys = componentsCalled(name, input, details);
        calls.push(...keys);
        const skill = keys.find(({ category }) => category === 'skill');
        if (skill) lastSkills.set(sessionId ?? '', componentKey(skill));
        if (!AGENT_TOOLS.has(name) || launches.length >= MAX_ASKED_IN_A_TURN) return;
        launches.push(input);
        subagents.launched(sessionId, launches, details);
      },
      ended({
        status,
        usage,
        complete,
        messageId,
        firstTokenSeconds,
        durationSeconds,
        quota,
        diagnosedCause,
      }) {
        counted(usage?.start ?? null, status, messageId);
        // A request that fails is sent again, with the same command and the same new context in it.
        const isSuccess = complete && status < 300;
        if (isSuccess) placement.succeeded?.();
        const { profile, repository, bootTokens, bootId, fidelity } = placement.conversation();
        const { pauseMs, miss } = cache?.ended(diagnosedCause) ?? {};
        const report = placement.report ?? emit;
        report({
          type: 'request',
          time: new Date(cacheRequest.timeMs).toISOString(),
          profile,
          repository,
          sessionId,
          agentId,
          status,
          usage: withRegion(identity.region, usage),
          firstTokenSeconds,
          durationSeconds,
          quota,
          bootTokens,
          bootId,
          fidelity,
          calls: isSuccess ? [...used, ...calls] : [...calls],
          refused: isSuccess && refused.length > 0 ? refused : undefined,
          joined: isSuccess && joined.length > 0 ? joinedOf(joined) : undefined,
          cacheTtl: usage?.start.cache_write_1h ? '1h' : cacheRequest.cacheTtl,
          pauseMs,
          miss,
          source,
          sourceKey,
          requestKey,
          isCopy,
          isPast,
          messageId,
        });
      },
    };
  }

  return { begin, flush: () => attribution.flush() };
}

function cacheRequestOf(
  sentRequest: SentRequest,
  { clientVersion }: Identity,
  { role, bootLength }: Placement,
): CacheRequest {
  const { request, timeMs, kind, cacheTtl, sourceKey, follows, signs = [] } = sentRequest;
  const hasAllMessages = kind === undefined && bootLength !== undefined && role !== 'fork';

  return {
    timeMs,
    sourceKey,
    follows,
    isBoot: role === 'boot',
    cacheTtl: cacheTtl ?? cacheTtlOf(request),
    settings: settingsOf(request),
    release: clientVersion,
    signs,
    loadsDeferredTool: loadsDeferredTool(request.messages),
    lineage: hasAllMessages ? lineageOf(request.messages.slice(bootLength)) : undefined,
    rewritten: rewriteOf(sentRequest),
  };
}

function rewriteOf({ request, isRewritten }: SentRequest): CacheRequest['rewritten'] {
  // The server's own compaction leaves a block in its reply, and drops all that came before it.
  const reply = request.messages.findLast(isReply)?.content;
  if (Array.isArray(reply) && reply.some(({ type }) => type === 'compaction')) return 'compaction';
  return isRewritten ? 'conversation' : undefined;
}
