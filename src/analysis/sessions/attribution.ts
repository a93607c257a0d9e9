import type { Config } from '../../config/schema.js';
import { componentKey, type Component, type ComponentKey } from '../../model/boot.js';
import { namesIn } from '../../model/names.js';
import type { BootObservation, RequestObservation } from '../../model/observation.js';
import { MAIN_AGENT, SUBAGENT, UNKNOWN } from '../../model/profile.js';
import { inputTotal, type Tokens } from '../../model/usage.js';
import type { MessagesRequest } from '../../wire/request.js';
import { draftBoot, finishBoot, type Draft } from '../analyse.js';
import type { Counter } from '../tokens/counter.js';
import { createAmendments, joinedBesideBoot } from './amendments.js';
import { createAttempts } from './attempts.js';
import { asksForTitle, classify, continuesThread, isFork } from './classify.js';
import {
  agentKeyOf,
  bootSizeOf,
  bootTokensOf,
  conversationOf,
  createConversations,
  prefixKeyOf,
  conversationIdOf,
  type KnownConversation,
  type BootDetails,
} from './conversations.js';
import { profileOf, type Identity } from './identity.js';
import { componentsJoining } from './joined.js';
import { digestPrefix, isCompacted, prefixOf, pricingTermsOf, type PrefixDigests } from './prefix.js';
import { projectOf } from './project.js';
import type { SentRequest } from './sent-request.js';
import { createSessionProjects } from './session-projects.js';

// Decides which conversation each request belongs to. A boot is split into components and reported. A later
// turn is matched to its boot by digests of the prefix, which is the part that every turn repeats.

/** The conversation that a request belongs to. */
export interface Placement {
  /**
   * A `fork` is a question of the client's own, such as for a summary, that carries a conversation's context.
   * A `side` call carries none. Neither is a turn of the conversation.
   */
  role: 'boot' | 'turn' | 'fork' | 'side';
  /** Names one agent's conversation through every change of model, tools or text. */
  conversationId: string;
  /** How many of the request's messages are its boot's. */
  bootLength?: number;
  /** The context that came with this turn. */
  joined?: Component[];
  /** The skills whose full text is in the boot. */
  injectedSkills?: ComponentKey[];
  details?: BootDetails;
  conversation(): KnownConversation;
  /** Called for a boot when the server's token count comes, is corrected, or is known never to come. */
  counted?(usage: Tokens | null, status: number, messageId?: string): void;
  succeeded?(): void;
  /** Set where the request's observation may have to wait for its session's boot. */
  report?: (observation: RequestObservation) => void;
}

export interface Attribution {
  placementOf(sentRequest: SentRequest, identity: Identity): Placement;
  componentsOf: (conversation: KnownConversation) => Component[] | undefined;
  flush(): void;
}

/** Reports each boot, and finds the boot behind every other request. */
export function createAttribution(
  counter: Counter,
  config: Config,
  emit: (observation: BootObservation | RequestObservation) => void,
): Attribution {
  const conversations = createConversations(config.maxConversations);
  const attempts = createAttempts(config.maxConversations, emit);
  const sessionProjects = createSessionProjects(config.maxConversations, emit);
  const amendments = createAmendments(counter, config, conversations, emit);

  /** A session stays in the project of its first boot, wherever its agents go and whatever a compaction drops. */
  function inSession(draft: Draft, identity: Identity, { sessionLocation, isLocal }: SentRequest): Draft {
    if (identity.project !== undefined) return draft;
    const project = sessionLocation
      ? projectOf(identity, sessionLocation, isLocal)
      : sessionProjects.get(identity.sessionId);
    if (!project || project.name === UNKNOWN) return draft;
    return { ...draft, project, profile: { ...draft.profile, project: project.name } };
  }

  /**
   * Stores a boot's details before the server has counted it. A component that `earlier` has too, unchanged,
   * takes its calibrated tokens from there.
   */
  function rememberDetails(draft: Draft, key: string, earlier?: BootDetails): BootDetails {
    const { components } = finishBoot(draft, null, config.calibration);
    const counted = new Map(
      earlier?.components.map((component) => [
        componentKey(component) + component.hash,
        component.claude_tokens,
      ]),
    );
    if (earlier)
      for (const component of components)
        component.claude_tokens = counted.get(componentKey(component) + component.hash) ?? null;
    const details = { components, location: draft.location, names: namesIn(components) };
    conversations.bootDetails.set(key, details);
    return details;
  }

  function placeBoot(sentRequest: SentRequest, identity: Identity): Placement {
    const { request, bootId, source = 'proxy', sourceKey, requestKey, isCopy, isPast } = sentRequest;
    const startMs = performance.now();
    const prefix = sentRequest.kind ? request : prefixOf(request);
    const digests = digestPrefix(prefix, sentRequest.kind !== undefined);
    const key = prefixKeyOf(identity, digests);
    const agentKey = agentKeyOf(identity);
    const earlierBootTokens = digests.summary === '' ? undefined : bootSizeOf(conversations.latest(agentKey));
    const drafted = draftBoot(
      { ...sentRequest, source, earlierBootTokens, time: new Date(sentRequest.timeMs).toISOString() },
      identity,
      counter,
      config,
    );
    const isFirst = identity.profile.agent === MAIN_AGENT && digests.summary === '';
    const draft = {
      ...(isFirst ? drafted : inSession(drafted, identity, sentRequest)),
      id: bootId ?? drafted.id,
    };
    if (identity.profile.agent === MAIN_AGENT) sessionProjects.set(identity.sessionId, draft.project);
    if (digests.summary !== '') draft.after_compaction = true;
    const details = rememberDetails(draft, key);
    let conversation = conversationOf(draft, details, key, digests);
    const { repository, formerProject } = draft.project;
    const facts = {
      ...pricingTermsOf(request, sentRequest.headers),
      ...(sentRequest.cacheTtl && { cacheTtl: sentRequest.cacheTtl }),
      repository,
      formerProject,
      source,
      sourceKey,
      requestKey,
      isCopy,
      isPast,
      analysisSeconds: (performance.now() - startMs) / 1000,
    };
    const attempt = bootId === undefined ? attempts.begin(key) : undefined;
    let reportedTotal: number | undefined;

    return {
      role: 'boot',
      conversationId: conversationIdOf(request, identity),
      bootLength: prefix.messages.length,
      injectedSkills: draft.injectedSkills,
      details,
      conversation: () => conversation,
      counted(usage, status, messageId) {
        const total = usage ? inputTotal(usage) : 0;
        const retry = reportedTotal !== undefined;
        if (retry && (total === 0 || total === reportedTotal)) return;
        reportedTotal = total;
        const boot = finishBoot(draft, usage, config.calibration);
        const observation: BootObservation = { type: 'boot', boot, ...facts, messageId, retry };
        if (!attempt) emit(observation);
        const id = attempt?.report(observation, status) ?? boot.id;
        conversations.bootDetails.set(key, { ...details, components: boot.components });
        amendments.addBoot({ ...observation, boot: { ...boot, id } });
        conversation = { ...conversation, bootId: id, bootTokens: bootTokensOf(boot.components) };
        conversations.keep(conversation, agentKey);
      },
      succeeded: () => attempt?.succeeded(),
    };
  }

  /** A boot that we did not see, or that has changed since, is estimated from a turn that repeats it. */
  function estimate(
    sentRequest: SentRequest,
    prefix: MessagesRequest,
    identity: Identity,
    digests: PrefixDigests,
  ): KnownConversation {
    const key = prefixKeyOf(identity, digests);
    const latest = conversations.latest(agentKeyOf(identity));
    const draft = inSession(
      draftBoot({ ...sentRequest, request: prefix }, identity, counter, config),
      identity,
      sentRequest,
    );
    if (identity.profile.agent === MAIN_AGENT) sessionProjects.set(identity.sessionId, draft.project);
    const isSameModel = latest?.profile.model === identity.profile.model;
    const details = rememberDetails(
      draft,
      key,
      isSameModel ? conversations.bootDetails.get(latest.key) : undefined,
    );
    const conversation = conversationOf(draft, details, key, digests);
    const bootId = latest?.bootId ?? null;
    // Most of a partial boot is known only from its own usage.
    if (draft.fidelity === 'partial' && latest) return { ...latest, key, digests, profile: draft.profile };
    const isSmall = !sentRequest.kind && Buffer.byteLength(JSON.stringify(prefix)) < config.minBodyBytes;
    return isSmall ? { ...conversation, bootTokens: {} } : { ...conversation, bootId };
  }

  function placeTurn(sentRequest: SentRequest, identity: Identity): Placement {
    const { request, headers, kind } = sentRequest;
    const prefix = prefixOf(request, kind !== undefined);
    const digests = digestPrefix(prefix, kind !== undefined);
    const known = conversations.get(prefixKeyOf(identity, digests));
    const role = isFork(request, headers) ? 'fork' : 'turn';
    const agentKey = role === 'turn' ? agentKeyOf(identity) : undefined;
    const latest = conversations.latest(agentKey);
    // A compaction that keeps replies, and leaves the boot context in front of them, shows only in its new summary.
    if (!known && !kind && latest && isCompacted(latest.digests, digests))
      return placeBoot(sentRequest, identity);

    const matched = known ?? estimate(sentRequest, prefix, identity, digests);
    const details =
      conversations.bootDetails.get(matched.key) ??
      rememberDetails(draftBoot({ ...sentRequest, request: prefix }, identity, counter, config), matched.key);
    const joined = role === 'turn' ? componentsJoining(request, details, counter, config.maxRows) : [];
    const turn = { sentRequest, identity, details, joined, hasNewPrefix: !known };
    const conversation = amendments.amend(matched, turn);
    conversations.keep(conversation, agentKey);
    return {
      role,
      conversationId: conversationIdOf(request, identity),
      bootLength: prefix.messages.length,
      joined: joinedBesideBoot(turn, matched, conversation),
      details: conversations.bootDetails.get(matched.key) ?? details,
      conversation: () => conversation,
    };
  }

  /** A request that does not repeat the boot takes its project, at least, from its session. */
  function placeBySession({ request }: SentRequest, identity: Identity): Placement {
    const agentKey = agentKeyOf(identity);
    const role = continuesThread(request) ? 'turn' : 'side';
    return {
      role,
      conversationId: conversationIdOf(request, identity),
      details: conversations.bootDetails.get(conversations.latest(agentKey)?.key ?? ''),
      report: asksForTitle(request) ? sessionProjects.reportTitle : undefined,
      // Asked again when the reply has ended, as a title is often requested just before the boot.
      conversation() {
        const latest = conversations.latest(agentKey);
        const project = identity.project === undefined ? sessionProjects.get(identity.sessionId) : undefined;
        const profile = profileOf(identity, project?.name ?? latest?.profile.project);
        if (latest && profile.agent === SUBAGENT) profile.agent = latest.profile.agent;
        if (role === 'turn' && latest) return { ...latest, profile };
        return {
          key: '',
          profile,
          repository: project ? project.repository : latest?.repository,
          fidelity: 'exact',
          bootId: null,
          bootTokens: {},
        };
      },
    };
  }

  return {
    placementOf(sentRequest, identity) {
      const kind = sentRequest.kind ?? classify(sentRequest.request, sentRequest.headers);
      if (kind === 'boot' && (sentRequest.kind || sentRequest.bodyBytes >= config.minBodyBytes))
        return placeBoot(sentRequest, identity);
      if (kind === 'turn' && !continuesThread(sentRequest.request)) return placeTurn(sentRequest, identity);
      return placeBySession(sentRequest, identity);
    },
    componentsOf: ({ key }) => conversations.bootDetails.get(key)?.components,
    flush() {
      attempts.flush();
      sessionProjects.flush();
    },
  };
}
