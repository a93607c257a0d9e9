import type { Config } from '../../config/schema.js';
import { componentKey, type Component, type ComponentKey, type Fidelity } from '../../model/boot.js';
import { namesIn } from '../../model/names.js';
import type { BootObservation, Provenance } from '../../model/observation.js';
import { MAIN_AGENT, UNKNOWN } from '../../model/profile.js';
import { inputTotal, type Tokens } from '../../model/usage.js';
import type { Headers, MessagesRequest } from '../../wire/request.js';
import { draftBoot, finishBoot, type Draft } from '../analyse.js';
import type { Counter } from '../tokens/counter.js';
import { createAttempts } from './attempts.js';
import { classify, continuesThread, isFork } from './classify.js';
import {
  agentKeyOf,
  bootTokensOf,
  conversationOf,
  createConversations,
  keyOf,
  lineOf,
  type Conversation,
  type Outline,
} from './conversations.js';
import { profileOf, SUBAGENT, type Identity } from './identity.js';
import { componentsJoining } from './joined.js';
import { createLateServers } from './late-servers.js';
import { digestPrefix, isCompacted, prefixOf, termsOf, type PrefixDigests } from './prefix.js';
import type { Project } from './project.js';

export interface SentRequest extends Omit<Provenance, 'messageId'> {
  timeMs: number;
  headers: Headers;
  request: MessagesRequest;
  /** Its size, decompressed. */
  bodyBytes: number;
  /** Exact, unless it is given. */
  fidelity?: Fidelity;
  /** Whether the client's paths are those of this machine. */
  isLocal?: boolean;

  // The rest is what a transcript knows.
  /** With it, a turn has only its boot's messages, the last reply and the newest messages. */
  kind?: 'boot' | 'turn';
  /** The boot's id. Its source then knows its retries. */
  bootId?: string;
  workingDirectory?: string;
  cacheTtl?: BootObservation['cacheTtl'];
  /** Whether a message that the request before it had has changed or gone. */
  isRewritten?: boolean;
  /** After a rewind, the `sourceKey` of the earlier request whose reply this one follows. */
  follows?: string;
  /** The skill that this subagent runs, where its parent's call has counted that use. */
  calledSkill?: string;
  /** The agent that `--agent` made the main one. */
  mainAgent?: string;
}

/** The conversation that a request belongs to. */
export interface Placement {
  /** A `fork` carries a conversation's context, and a `side` call none. Neither is a part of it. */
  role: 'boot' | 'turn' | 'fork' | 'side';
  /** Names one agent's conversation through every change of model, tools or text. */
  line: string;
  /** How many of the request's messages are its boot's. */
  bootLength?: number;
  /** The context that came with this turn. */
  joined?: Component[];
  /** The skills that a boot has whole. */
  injectedSkills?: ComponentKey[];
  outline?: Outline;
  conversation(): Conversation;
  /** For a boot: the server's count has come, has been corrected, or never will come. */
  counted?(usage: Tokens | null, status: number, messageId?: string): void;
  succeeded?(): void;
}

export interface Attribution {
  placementOf(sent: SentRequest, identity: Identity): Placement;
  componentsOf: (conversation: Conversation) => Component[] | undefined;
  flush(): void;
}

/** Reports each boot, and finds the boot behind every other request. */
export function createAttribution(
  counter: Counter,
  config: Config,
  emit: (observation: BootObservation) => void,
): Attribution {
  const conversations = createConversations(config.maxConversations);
  const attempts = createAttempts(config.maxConversations, emit);
  const lateServers = createLateServers(emit);

  /** A session stays in the project of its first boot, wherever its agents go and whatever a compaction drops. */
  function inSession(draft: Draft, identity: Identity): Draft {
    const main = conversations.latest(
      agentKeyOf({ ...identity, profile: { ...identity.profile, agent: MAIN_AGENT } }),
    );
    if (!main || main.profile.project === UNKNOWN || identity.project !== undefined) return draft;
    const project: Project = { name: main.profile.project, repository: main.repository };
    return { ...draft, project, profile: { ...draft.profile, project: project.name } };
  }

  /** Before the server's count. `earlier` lends its calibrated tokens to the components that it has too. */
  function outlineOf(draft: Draft, key: string, earlier?: Outline): Outline {
    const { components } = finishBoot(draft, null, config.calibration);
    const counted = new Map(
      earlier?.components.map((one) => [componentKey(one) + one.hash, one.claude_tokens]),
    );
    if (earlier)
      for (const one of components) one.claude_tokens = counted.get(componentKey(one) + one.hash) ?? null;
    const outline = { components, location: draft.location, names: namesIn(components) };
    conversations.outlines.set(key, outline);
    return outline;
  }

  function bootOwner(sent: SentRequest, identity: Identity): Placement {
    const { request, bootId, source = 'proxy', sourceKey, isPast } = sent;
    const startMs = performance.now();
    const prefix = sent.kind ? request : prefixOf(request);
    const digests = digestPrefix(prefix, sent.kind !== undefined);
    const key = keyOf(identity, digests);
    const agentKey = agentKeyOf(identity);
    const own = draftBoot(
      { ...sent, source, time: new Date(sent.timeMs).toISOString() },
      identity,
      counter,
      config,
    );
    const isFirst = identity.profile.agent === MAIN_AGENT && digests.summary === '';
    const draft = { ...(isFirst ? own : inSession(own, identity)), id: bootId ?? own.id };
    if (digests.summary !== '') draft.after_compaction = true;
    const outline = outlineOf(draft, key);
    let conversation = conversationOf(draft, outline, key, digests);
    const { repository, formerProject } = draft.project;
    const facts = {
      ...termsOf(request, sent.headers),
      ...(sent.cacheTtl && { cacheTtl: sent.cacheTtl }),
      ...{ repository, formerProject, source, sourceKey, isPast },
      analysisSeconds: (performance.now() - startMs) / 1000,
    };
    const attempt = bootId === undefined ? attempts.begin(key) : undefined;
    let reportedTotal: number | undefined;

    return {
      role: 'boot',
      line: lineOf(request, identity),
      bootLength: prefix.messages.length,
      injectedSkills: draft.injectedSkills,
      outline,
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
        conversations.outlines.set(key, { ...outline, components: boot.components });
        lateServers.booted({ ...observation, boot: { ...boot, id } });
        conversation = { ...conversation, bootId: id, bootTokens: bootTokensOf(boot.components) };
        conversations.keep(conversation, agentKey);
      },
      succeeded: () => attempt?.succeeded(),
    };
  }

  /** A boot that we did not see, or that has changed since, is estimated from a turn that repeats it. */
  function estimate(
    sent: SentRequest,
    prefix: MessagesRequest,
    identity: Identity,
    digests: PrefixDigests,
  ): Conversation {
    const key = keyOf(identity, digests);
    const latest = conversations.latest(agentKeyOf(identity));
    const draft = inSession(draftBoot({ ...sent, request: prefix }, identity, counter, config), identity);
    const isSameModel = latest?.profile.model === identity.profile.model;
    const outline = outlineOf(draft, key, isSameModel ? conversations.outlines.get(latest.key) : undefined);
    const conversation = conversationOf(draft, outline, key, digests);
    const bootId = latest?.bootId ?? null;
    // Most of a partial boot is known only from its own usage.
    if (draft.fidelity === 'partial' && latest) return { ...latest, key, digests, profile: draft.profile };
    const isSmall = !sent.kind && Buffer.byteLength(JSON.stringify(prefix)) < config.minBodyBytes;
    return isSmall ? { ...conversation, bootTokens: {} } : { ...conversation, bootId };
  }

  /** Late servers' tools are in the prefix where they are not deferred, and else in a later message. */
  function withLateServers(conversation: Conversation, late: Component[]): Conversation {
    const outline = conversations.outlines.get(conversation.key);
    if (!outline) return conversation;
    const counted = new Set([...outline.components, ...(conversation.late ?? [])].map(componentKey));
    const added = late.filter((one) => !counted.has(componentKey(one)));
    conversations.outlines.set(conversation.key, {
      ...outline,
      names: namesIn([...outline.components, ...late]),
    });
    return { ...conversation, late, bootTokens: bootTokensOf(added, conversation.bootTokens) };
  }

  function turnOwner(sent: SentRequest, identity: Identity): Placement {
    const { request, headers, kind } = sent;
    const prefix = prefixOf(request, kind !== undefined);
    const digests = digestPrefix(prefix, kind !== undefined);
    const known = conversations.get(keyOf(identity, digests));
    const role = isFork(request, headers) ? 'fork' : 'turn';
    const agentKey = role === 'turn' ? agentKeyOf(identity) : undefined;
    const latest = conversations.latest(agentKey);
    // A compaction that keeps replies, and leaves the boot context in front of them, shows only in its new summary.
    if (!known && !kind && latest && isCompacted(latest.digests, digests)) return bootOwner(sent, identity);

    const own = known ?? estimate(sent, prefix, identity, digests);
    const outline =
      conversations.outlines.get(own.key) ??
      outlineOf(draftBoot({ ...sent, request: prefix }, identity, counter, config), own.key);
    const joined = role === 'turn' ? componentsJoining(request, outline, counter, config.maxRows) : [];
    // A schema that a search loads is no part of the boot, whichever server it is from.
    const listed = joined.filter(({ category }) => category !== 'mcp_tool');
    const arrivals = known ? listed : [...outline.components, ...listed];
    const late = lateServers.turned(own.bootId ?? '', arrivals, sent.timeMs);
    const conversation = late && late !== own.late ? withLateServers(own, late) : own;
    conversations.keep(conversation, agentKey);
    return {
      role,
      line: lineOf(request, identity),
      bootLength: prefix.messages.length,
      joined,
      outline: conversations.outlines.get(own.key) ?? outline,
      conversation: () => conversation,
    };
  }

  /** A request that does not repeat the boot takes its project, at least, from its session. */
  function sessionOwner({ request }: SentRequest, identity: Identity): Placement {
    const agentKey = agentKeyOf(identity);
    const role = continuesThread(request) ? 'turn' : 'side';
    return {
      role,
      line: lineOf(request, identity),
      outline: conversations.outlines.get(conversations.latest(agentKey)?.key ?? ''),
      // Asked again when the reply has ended, as a title is often requested just before the boot.
      conversation() {
        const latest = conversations.latest(agentKey);
        const profile = profileOf(identity, latest?.profile.project);
        if (latest && profile.agent === SUBAGENT) profile.agent = latest.profile.agent;
        if (role === 'turn' && latest) return { ...latest, profile };
        return {
          key: '',
          profile,
          repository: latest?.repository,
          fidelity: 'exact',
          bootId: null,
          bootTokens: {},
        };
      },
    };
  }

  return {
    placementOf(sent, identity) {
      const kind = sent.kind ?? classify(sent.request, sent.headers);
      if (kind === 'boot' && (sent.kind || sent.bodyBytes >= config.minBodyBytes))
        return bootOwner(sent, identity);
      return (kind === 'turn' && !continuesThread(sent.request) ? turnOwner : sessionOwner)(sent, identity);
    },
    componentsOf: ({ key }) => conversations.outlines.get(key)?.components,
    flush: () => attempts.flush(),
  };
}
