import type { Config } from '../../config/schema.js';
import type { Fidelity } from '../../model/boot.js';
import type { BootSeen, Provenance } from '../../model/observation.js';
import { MAIN_AGENT } from '../../model/profile.js';
import type { Tokens } from '../../model/usage.js';
import type { Headers, MessagesRequest } from '../../wire/request.js';
import { draftBoot, finishBoot } from '../analyse.js';
import type { Counter } from '../tokens/counter.js';
import { createAttempts } from './attempts.js';
import { classify, continuesThread } from './classify.js';
import { conversationOf, createConversations, withoutBoot, type Conversation } from './conversations.js';
import { profileOf, SUBAGENT, type Identity } from './identity.js';
import { prefixKey, prefixOf, termsOf } from './prefix.js';

export interface Sent extends Omit<Provenance, 'messageId'> {
  timeMs: number;
  headers: Headers;
  request: MessagesRequest;
  /** Its size, decompressed. */
  bodyBytes: number;
  /** Exact, unless it is given. */
  fidelity?: Fidelity;
  /** Whether the client's paths are those of this machine. */
  isLocal?: boolean;
  /** The rest is what a transcript knows. With `kind`, a turn has only its boot's messages and the newest. */
  kind?: 'boot' | 'turn';
  bootId?: string;
  workingDirectory?: string;
  cacheTtl?: BootSeen['cacheTtl'];
  /** Whether a message that the request before it had has changed or gone. */
  isRewritten?: boolean;
  /** The agent that `--agent` made the main one. */
  mainAgent?: string;
}

/** The conversation that a request belongs to. Only a boot has a use for its reply. */
export interface Owner {
  conversation(): Conversation;
  /** The server's count has come, or never will. Only the first call matters. */
  counted?(usage: Tokens | null, status: number): void;
  succeeded?(): void;
}

export interface Attribution {
  ownerOf(sent: Sent, identity: Identity): Owner;
  flush(): void;
}

/** Reports each boot, and finds the boot behind every other request. */
export function createAttribution(
  counter: Counter,
  config: Config,
  emit: (seen: BootSeen) => void,
): Attribution {
  const conversations = createConversations(config.maxConversations);
  const attempts = createAttempts(config.maxConversations, emit);

  function bootOwner(sent: Sent, identity: Identity): Owner {
    const { request, headers, timeMs, sourceKey, isPast, source = 'proxy', fidelity = 'exact' } = sent;
    const startMs = performance.now();
    const draft = draftBoot(request, identity, new Date(timeMs).toISOString(), counter, config);
    const analysisSeconds = (performance.now() - startMs) / 1000;
    const terms = termsOf(request, headers);
    const key = prefixKey(request, identity, headers);
    const agentKey = agentKeyOf(identity, headers['x-claude-code-agent-id']);
    const attempt = attempts.begin(key);

    let conversation = withoutBoot(draft.profile);
    return {
      conversation: () => conversation,
      counted(usage, status) {
        if (conversation.bootId !== null) return;
        const boot = { ...finishBoot(draft, usage, config.calibration), source, fidelity };
        const id = attempt.report(
          { type: 'boot', boot, ...terms, analysisSeconds, source, sourceKey, isPast },
          status,
        );
        conversation = conversationOf(boot, id);
        conversations.keep(key, agentKey, conversation);
      },
      succeeded: () => attempt.succeeded(),
    };
  }

  function conversationOfTurn({ request, headers }: Sent, identity: Identity): Conversation {
    const prefix = prefixOf(request);
    const key = prefixKey(prefix, identity, headers);
    const agentKey = agentKeyOf(identity, headers['x-claude-code-agent-id']);
    const conversation = conversations.get(key) ?? estimate(prefix, identity, agentKey);
    conversations.keep(key, agentKey, conversation);
    return conversation;
  }

  /** A boot that we did not see, or that has changed since, is estimated from a turn that repeats it. */
  function estimate(prefix: MessagesRequest, identity: Identity, agentKey: string | undefined): Conversation {
    const boot = finishBoot(draftBoot(prefix, identity, '', counter, config), null, config.calibration);
    if (Buffer.byteLength(JSON.stringify(prefix)) < config.minBodyBytes) return withoutBoot(boot.profile);
    return conversationOf(boot, conversations.latest(agentKey)?.bootId ?? null);
  }

  /** A request that does not repeat the boot takes its project, at least, from its session. */
  function sessionOwner({ headers }: Sent, identity: Identity, carriesBoot: boolean): Owner {
    const agentKey = agentKeyOf(identity, headers['x-claude-code-agent-id']);
    return {
      // Asked when the reply has ended, as a title is often requested just before the boot.
      conversation() {
        const latest = conversations.latest(agentKey);
        const profile = profileOf(identity, latest?.profile.project);
        if (latest && profile.agent === SUBAGENT) profile.agent = latest.profile.agent;
        return carriesBoot && latest ? { ...latest, profile } : withoutBoot(profile);
      },
    };
  }

  return {
    ownerOf(sent, identity) {
      const kind = classify(sent.request, sent.headers);
      if (kind === 'boot' && sent.bodyBytes >= config.minBodyBytes) return bootOwner(sent, identity);
      const isDelta = continuesThread(sent.request);
      if (kind !== 'turn' || isDelta) return sessionOwner(sent, identity, isDelta);
      const conversation = conversationOfTurn(sent, identity);
      return { conversation: () => conversation };
    },
    flush: () => attempts.flush(),
  };
}

/** One agent of one session. */
function agentKeyOf({ sessionId, profile }: Identity, agentId: string | undefined): string | undefined {
  if (sessionId === null) return undefined;
  return `${sessionId} ${profile.agent === MAIN_AGENT ? MAIN_AGENT : (agentId ?? profile.agent)}`;
}
