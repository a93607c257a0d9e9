import type { Config } from '../../config/schema.js';
import { componentKey, type Component } from '../../model/boot.js';
import { namesIn } from '../../model/names.js';
import type { BootObservation } from '../../model/observation.js';
import type { MessagesRequest } from '../../wire/request.js';
import { draftBoot, finishBoot } from '../analyse.js';
import type { Counter } from '../tokens/counter.js';
import {
  bootTokensOf,
  type BootDetails,
  type Conversations,
  type KnownConversation,
} from './conversations.js';
import type { Identity } from './identity.js';
import { withListsFolded } from './joined.js';
import { lateListingComponents } from './late-listings.js';
import { createLateServers } from './late-servers.js';
import type { SentRequest } from './sent-request.js';

// Some of a boot comes only with a later turn: a listing that the client sent late, or an MCP server that was still
// connecting. This amends the boot with those, and its conversation too, so that later turns pay for them.

/** A turn that has been matched to its boot. */
export interface MatchedTurn {
  sentRequest: SentRequest;
  identity: Identity;
  /** Those of the boot, as this turn repeats it. */
  details: BootDetails;
  /** The context that came with its newest messages. */
  joined: Component[];
  /** Whether no earlier request had its prefix, which may then hold the tools of a new server. */
  hasNewPrefix: boolean;
}

export interface Amendments {
  addBoot(observation: BootObservation): void;
  /** Reports the boot again if the turn adds to it, and gives the conversation as it then stands. */
  amend(conversation: KnownConversation, turn: MatchedTurn): KnownConversation;
}

export function createAmendments(
  counter: Counter,
  config: Config,
  conversations: Conversations,
  emit: (observation: BootObservation) => void,
): Amendments {
  const lateServers = createLateServers(emit);

  function addListings(bootId: string, { sentRequest, identity }: MatchedTurn): void {
    const { request, lateListings } = sentRequest;
    if (!lateListings) return;
    function componentsOf(part: MessagesRequest): Component[] {
      const draft = draftBoot({ ...sentRequest, request: part }, identity, counter, config);
      return finishBoot(draft, null, config.calibration).components;
    }
    lateServers.addListings(bootId, lateListingComponents(request, lateListings, componentsOf));
  }

  /**
   * Adds the MCP servers that connected after the boot. Their tools are in the prefix, or in a later message
   * if they are deferred, so only those that the prefix lacks add tokens.
   */
  function withLateServers(conversation: KnownConversation, lateComponents: Component[]): KnownConversation {
    const details = conversations.bootDetails.get(conversation.key);
    if (!details) return conversation;
    const counted = new Set(
      [...details.components, ...(conversation.lateComponents ?? [])].map(componentKey),
    );
    const added = lateComponents.filter((component) => !counted.has(componentKey(component)));
    conversations.bootDetails.set(conversation.key, {
      ...details,
      names: namesIn([...details.components, ...lateComponents]),
    });
    return { ...conversation, lateComponents, bootTokens: bootTokensOf(added, conversation.bootTokens) };
  }

  return {
    addBoot: (observation) => lateServers.addBoot(observation),
    amend(conversation, turn) {
      const bootId = conversation.bootId ?? '';
      addListings(bootId, turn);
      // A schema that a search loads is no part of the boot, whichever server it is from.
      const listed = turn.joined.filter(({ category }) => category !== 'mcp_tool');
      const arrivals = turn.hasNewPrefix ? [...turn.details.components, ...listed] : listed;
      const lateComponents = lateServers.addTurn(bootId, arrivals, turn.sentRequest.timeMs);
      const hasMore = lateComponents && lateComponents !== conversation.lateComponents;
      return hasMore ? withLateServers(conversation, lateComponents) : conversation;
    },
  };
}

/** The context that came with a turn, with the boot's own lists under one name. `amended` is what `amend` gave. */
export function joinedBesideBoot(
  { sentRequest, details, joined }: MatchedTurn,
  before: KnownConversation,
  amended: KnownConversation,
): Component[] {
  if (joined.length === 0) return joined;
  if (sentRequest.lateListings)
    return withListsFolded(joined, amended.lateComponents ?? [], "the boot's lists, sent late");
  const ofBoot = [...details.components, ...(before.lateComponents ?? [])];
  return withListsFolded(joined, ofBoot, "the boot's lists, sent again");
}
