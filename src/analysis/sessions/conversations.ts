import { LRUCache } from 'lru-cache';
import { createRecent } from '../../base/recent.js';
import { bestTokens, bootComponents, type Boot, type Component } from '../../model/boot.js';
import type { ByCategory } from '../../model/category.js';
import type { Names } from '../../model/names.js';
import type { RequestObservation } from '../../model/observation.js';
import { MAIN_AGENT } from '../../model/profile.js';
import type { MessagesRequest } from '../../wire/request.js';
import type { Draft } from '../analyse.js';
import type { Location } from '../split/location.js';
import type { Identity } from './identity.js';
import { digestOf, firstPrompts, type PrefixDigests } from './prefix.js';

/** What a later turn needs of its boot, so that it need not be split or counted. */
export interface Conversation
  extends
    Pick<RequestObservation, 'profile' | 'repository' | 'bootTokens' | 'bootId'>,
    Pick<Boot, 'fidelity'> {
  /** The same for requests of one sender that begin alike. */
  key: string;
  digests?: PrefixDigests;
  /** The components of late servers that `bootTokens` includes. */
  late?: Component[];
}

/** What explains a conversation's misses and names its calls. It is large, so fewer are remembered. */
export interface Outline extends Pick<Boot, 'components'> {
  location: Location;
  names: Names;
}

export interface Conversations {
  get(key: string): Conversation | undefined;
  /** The latest conversation of one agent of a session. */
  latest(agentKey: string | undefined): Conversation | undefined;
  keep(conversation: Conversation, agentKey?: string): void;
  outlines: LRUCache<string, Outline>;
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
  const byPrefix = createRecent<Conversation>(max);
  const byAgent = createRecent<Conversation>(max);
  return {
    get: (key) => byPrefix.get(key),
    latest: (agentKey) => (agentKey === undefined ? undefined : byAgent.get(agentKey)),
    keep(conversation, agentKey) {
      byPrefix.set(conversation.key, conversation);
      if (agentKey !== undefined) byAgent.set(agentKey, conversation);
    },
    outlines: createComponentCache(({ components }) => components),
  };
}

export const conversationOf = (
  { profile, fidelity, project }: Draft,
  { components }: Outline,
  key: string,
  digests: PrefixDigests,
): Conversation => ({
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

const senders = new WeakMap<Identity, string>();

export function keyOf(identity: Identity, { tools, system, messages }: PrefixDigests): string {
  let sender = senders.get(identity);
  if (sender === undefined) senders.set(identity, (sender = digestOf([JSON.stringify(identity)])));
  return sender + tools + system + messages;
}

/** One agent of one session. */
export function agentKeyOf({ sessionId, agentId, profile }: Identity): string | undefined {
  if (sessionId === null) return undefined;
  return `${sessionId} ${profile.agent === MAIN_AGENT ? MAIN_AGENT : (agentId ?? profile.agent)}`;
}

/** Where no header tells two conversations apart, their first prompts do. */
export function lineOf(request: MessagesRequest, identity: Identity): string {
  const agentKey = agentKeyOf(identity);
  if (agentKey && (identity.agentId || identity.profile.agent === MAIN_AGENT)) return agentKey;
  return digestOf([agentKey ?? identity.device, firstPrompts(request).at(-1)]);
}
