import { createRecent } from '../../base/recent.js';
import { bestTokens, bootComponents, type Boot } from '../../model/boot.js';
import type { ByCategory } from '../../model/category.js';
import { underscoredPlugins } from '../../model/names.js';
import type { Profile } from '../../model/profile.js';

/** What a later turn needs of its boot, so that it need not be split or counted. */
export interface Conversation {
  profile: Profile;
  bootTokens: ByCategory;
  bootId: string | null;
  /** Plugins with an underscore in their name, which a server name alone cannot reveal. */
  plugins: string[];
}

export interface Conversations {
  get(key: string): Conversation | undefined;
  /** The latest conversation of one agent of a session. */
  latest(agentKey: string | undefined): Conversation | undefined;
  keep(key: string, agentKey: string | undefined, conversation: Conversation): void;
}

export function createConversations(max: number): Conversations {
  const byPrefix = createRecent<Conversation>(max);
  const byAgent = createRecent<Conversation>(max);
  return {
    get: (key) => byPrefix.get(key),
    latest: (agentKey) => (agentKey === undefined ? undefined : byAgent.get(agentKey)),
    keep(key, agentKey, conversation) {
      byPrefix.set(key, conversation);
      if (agentKey !== undefined) byAgent.set(agentKey, conversation);
    },
  };
}

export function conversationOf(boot: Boot, bootId: string | null): Conversation {
  const bootTokens: ByCategory = {};
  for (const component of bootComponents(boot)) {
    bootTokens[component.category] = (bootTokens[component.category] ?? 0) + bestTokens(component);
  }
  return { profile: boot.profile, bootTokens, bootId, plugins: underscoredPlugins(boot.components) };
}

export const withoutBoot = (profile: Profile): Conversation => ({
  profile,
  bootTokens: {},
  bootId: null,
  plugins: [],
});
