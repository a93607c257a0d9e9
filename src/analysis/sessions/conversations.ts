import { LRUCache } from 'lru-cache';
import { createRecent } from '../../base/recent.js';
import { sum } from '../../base/sums.js';
import { bestTokens, bootComponents, type Boot, type Component } from '../../model/boot.js';
import type { ByCategory } from '../../model/category.js';
import type { Names } from '../../model/names.js';
import type { RequestObservation } from '../../model/observation.js';
import { MAIN_AGENT } from '../../model/profile.js';
import type { MessagesRequest } from '../../wire/request.js';
import type { Draft } from '../analyse.js';
import type { Location } from '../split/location.js';
import type { Identity } from './identity.js';
import { digestTexts, firstPrompts, type PrefixDigests } from './prefix.js';

// Remembers the boot of each recent conversation, so that its later turns can be matched to it.

/** What a later turn needs of its boot, so that it need not be split or counted. */
export interface KnownConversation
  extends
    Pick<RequestObservation, 'profile' | 'repository' | 'bootTokens' | 'bootId'>,
    Pick<Boot, 'fidelity'> {
  /** The same for all requests of one sender that have the same tools, system prompt and boot messages. */
  key: string;
  digests?: PrefixDigests;
  /** The components of MCP servers that connected after the boot. `bootTokens` includes them. */
  lateComponents?: Component[];
}

/**
 * A boot's components, paths and names, which are needed to explain a cache miss and to tell what a tool call
 * used. They take much memory, so they are kept for fewer conversations.
 */
export interface BootDetails extends Pick<Boot, 'components'> {
  location: Location;
  names: Names;
}

export interface Conversations {
  get(key: string): KnownConversation | undefined;
  /** The latest conversation of one agent of a session. */
  latest(agentKey: string | undefined): KnownConversation | undefined;
  keep(conversation: KnownConversation, agentKey?: string): void;
  bootDetails: LRUCache<string, BootDetails>;
}

/** The components of a hundred large boots, in about 3 MB. */
const REMEMBERED_COMPONENTS = 20_000;

/** Keeps the entries used last, up to a number of components in all. */
export const createComponentCache = <Value extends object>(
  componentsOf: (value: Value) => Component[],
): LRUCache<string, Value> =>
  new LRUCache({
    maxSize: REMEMBERED_COMPONENTS,
    sizeCalculation: (value) => componentsOf(value).length + 1,
  });

export function createConversations(max: number): Conversations {
  const byPrefix = createRecent<KnownConversation>(max);
  const byAgent = createRecent<KnownConversation>(max);
  return {
    get: (key) => byPrefix.get(key),
    latest: (agentKey) => (agentKey === undefined ? undefined : byAgent.get(agentKey)),
    keep(conversation, agentKey) {
      byPrefix.set(conversation.key, conversation);
      if (agentKey !== undefined) byAgent.set(agentKey, conversation);
    },
    bootDetails: createComponentCache(({ components }) => components),
  };
}

export const conversationOf = (
  { profile, fidelity, project }: Draft,
  { components }: BootDetails,
  key: string,
  digests: PrefixDigests,
): KnownConversation => ({
  key,
  digests,
  profile,
  repository: project.repository,
  fidelity,
  bootId: null,
  bootTokens: bootTokensOf(components),
});

export function bootTokensOf(components: Component[], addedTo: ByCategory = {}): ByCategory {
  const tokens = { ...addedTo };
  for (const component of bootComponents({ components })) {
    tokens[component.category] = (tokens[component.category] ?? 0) + bestTokens(component);
  }
  return tokens;
}

/** The size of a conversation's boot context. Undefined if it is partial and its total is not known. */
export function bootSizeOf(conversation: KnownConversation | undefined): number | undefined {
  if (!conversation) return undefined;
  const { fidelity, bootTokens } = conversation;
  return fidelity === 'partial' && !bootTokens.unattributed ? undefined : sum(Object.values(bootTokens));
}

const senders = new WeakMap<Identity, string>();

export function prefixKeyOf(identity: Identity, { tools, system, messages }: PrefixDigests): string {
  let sender = senders.get(identity);
  if (sender === undefined) {
    sender = digestTexts([JSON.stringify(identity)]);
    senders.set(identity, sender);
  }
  return sender + tools + system + messages;
}

/** One agent of one session. */
export function agentKeyOf({ sessionId, agentId, profile }: Identity): string | undefined {
  if (sessionId === null) return undefined;
  return `${sessionId} ${profile.agent === MAIN_AGENT ? MAIN_AGENT : (agentId ?? profile.agent)}`;
}

/**
 * Names one agent's conversation, whatever changes in its model, tools or text. Where no header tells two
 * conversations apart, their first prompts do.
 */
export function conversationIdOf(request: MessagesRequest, identity: Identity): string {
  const agentKey = agentKeyOf(identity);
  if (agentKey && (identity.agentId || identity.profile.agent === MAIN_AGENT)) return agentKey;
  return digestTexts([agentKey ?? identity.device, firstPrompts(request).at(-1)]);
}
