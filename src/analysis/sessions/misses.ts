import { createRecent } from '../../base/recent.js';
import type { MissReason } from '../../model/miss-occasion.js';
import type { BootObservation, Miss, RequestObservation } from '../../model/observation.js';
import { inputTotal, type Tokens } from '../../model/usage.js';
import type { DiagnosedCause } from '../../wire/diagnostics.js';
import type { Lineage, PlaceInConversation } from './lineage.js';
import { explainMiss, type CacheKey, type ComponentsOf, type MissEvidence } from './miss-cause.js';
import type { MissSign } from './miss-signs.js';
import { isCompacted } from './prefix.js';

// A cache miss is a request that pays to write again what its conversation had already put in the prompt
// cache. This finds misses by comparing each request's usage with that of the request before it.

type Ttl = BootObservation['cacheTtl'];

/** A smaller shortfall is no miss: the client moves its last cache mark a little from turn to turn. */
const MIN_MISSED_TOKENS = 2000;
const TTL_MS: Record<Ttl, number> = { '5m': 300_000, '1h': 3_600_000 };
/** A request's predecessor is among so many, whatever forks came between them. */
const REMEMBERED_REQUESTS = 6;
/** A rewind may go further back than that, so of this many requests in all the cached size is kept. */
const REMEMBERED_SIZES = 5000;

/** What is needed of a request to tell whether it missed the cache. It holds no text. */
export interface CacheRequest {
  timeMs: number;
  isBoot: boolean;
  cacheTtl: Ttl;
  settings: CacheKey['settings'];
  release: string;
  signs: MissSign[];
  loadsDeferredTool: boolean;
  /** Absent where the request does not have all of its conversation's messages. */
  lineage?: Lineage;
  /**
   * A transcript has no lineage. It gives each request a key, and after a rewind `follows` is the earlier
   * one's key.
   */
  sourceKey?: string;
  follows?: string;
  /** Set when the source or the last reply shows that earlier messages have been changed or summarised. */
  rewritten?: MissEvidence['rewritten'];
}

interface TrackedRequest extends CacheKey, Pick<CacheRequest, 'timeMs' | 'cacheTtl' | 'sourceKey'> {
  position?: PlaceInConversation;
  /** When its cache entry was last written or read. */
  renewedMs: number;
  usage?: Tokens;
  isOpen: boolean;
  hasMissed: boolean;
  /** Whether it, or a request before it, loaded a deferred tool. */
  hasLoadedTool: boolean;
}

export interface CacheUse {
  /** The server has counted the request, so a later one may build on it. */
  counted(usage: Tokens): void;
  ended(diagnosedCause?: DiagnosedCause): Pick<RequestObservation, 'pauseMs' | 'miss'>;
}

export interface MissTracker {
  /** `conversationId` names one conversation of a session: the main agent's, or one subagent's. */
  begin(conversationId: string, request: CacheRequest, conversation: CacheKey['conversation']): CacheUse;
  /** A fork of the conversation, which has no miss of its own, may keep its cache alive. */
  forked(conversationId: string, timeMs: number, usage: Tokens): void;
}

const cachedBy = (usage: Tokens) => inputTotal(usage) - usage.input;

const missedTokensOf = (cachedTokens: number, now: Tokens) =>
  Math.min(cachedTokens, inputTotal(now)) - now.cache_read;

/** Finds the requests that wrote again what their conversation had left in the cache. */
export function createMisses(max: number, componentsOf: ComponentsOf): MissTracker {
  const requestsByConversation = createRecent<TrackedRequest[]>(max);
  const sizesByRequest = createRecent<{ cachedTokens: number }>(REMEMBERED_SIZES);

  function reasonFor(before: TrackedRequest, now: TrackedRequest, evidence: MissEvidence): MissReason {
    const idleMs = now.timeMs - before.renewedMs;
    const isOver = lifetimesOf(before).map((ttl) => idleMs > TTL_MS[ttl]);
    const expired: MissReason = { cause: 'expired', name: '' };
    // Once the entry has gone, no change can have cost anything.
    if (isOver.every(Boolean)) return expired;
    const change = explainMiss(before, now, evidence, componentsOf);
    return change ?? (isOver.includes(true) ? expired : { cause: 'unknown', name: '' });
  }

  return {
    begin(conversationId, request, conversation) {
      const earlier = requestsByConversation.get(conversationId) ?? [];
      const { timeMs, cacheTtl, settings, release, lineage, sourceKey, follows } = request;
      const tracked: TrackedRequest = {
        timeMs,
        cacheTtl,
        settings,
        release,
        conversation,
        sourceKey,
        position: lineage?.position,
        renewedMs: timeMs,
        usage: undefined,
        isOpen: true,
        hasMissed: false,
        hasLoadedTool: request.loadsDeferredTool || earlier.at(-1)?.hasLoadedTool === true,
      };
      const before = predecessorOf(tracked, earlier, request);
      const isRepeat = earlier.some((other) => repeats(tracked, other));
      const sizeKey = (id: string | number | undefined) => `${conversationId} ${id ?? ''}`;
      const isBranch = follows
        ? before?.sourceKey !== follows
        : lineage && before?.position && !lineage.continues(before.position);
      // A rewind changes no message. It can read what the request that it went back to had cached, and no more.
      const rewoundTo = isBranch
        ? sizesByRequest.get(sizeKey(follows ?? lineage?.parentChecksum))
        : undefined;
      const isEdited = isBranch && !rewoundTo && !follows;
      const isFirstSearch = request.loadsDeferredTool && before?.hasLoadedTool === false;
      const signs: MissSign[] = isFirstSearch ? [...request.signs, 'first tool search'] : request.signs;
      const ownId = lineage?.position.checksumOfAll ?? sourceKey;
      const rewritten = request.rewritten ?? (isEdited ? 'conversation' : undefined);
      requestsByConversation.set(conversationId, [
        ...earlier.filter(isOfUse).slice(1 - REMEMBERED_REQUESTS),
        tracked,
      ]);

      return {
        counted(usage) {
          tracked.usage = usage;
          if (ownId !== undefined) sizesByRequest.set(sizeKey(ownId), { cachedTokens: cachedBy(usage) });
        },
        ended(diagnosedCause) {
          tracked.isOpen = false;
          if (!before?.usage || isRepeat) return {};
          // The client can write a whole conversation to its transcript again. The copy's start follows nothing.
          if (timeMs < before.timeMs) return {};
          const pauseMs = timeMs - before.timeMs;
          const cachedTokens = rewoundTo?.cachedTokens ?? cachedBy(before.usage);
          const missedTokens = tracked.usage ? missedTokensOf(cachedTokens, tracked.usage) : 0;
          tracked.hasMissed = missedTokens >= MIN_MISSED_TOKENS;
          if (!tracked.hasMissed) return { pauseMs };
          const miss: Miss = {
            ...reasonFor(before, tracked, { signs, diagnosedCause, rewritten }),
            missedTokens,
          };
          return { pauseMs, miss };
        },
      };
    },
    forked(conversationId, timeMs, usage) {
      const latest = requestsByConversation.get(conversationId)?.findLast((tracked) => tracked.usage);
      if (!latest?.usage || cachedBy(latest.usage) - cachedBy(usage) >= MIN_MISSED_TOKENS) return;
      latest.renewedMs = Math.max(latest.renewedMs, timeMs);
    },
  };
}

const isOfUse = ({ isOpen, usage }: TrackedRequest) => isOpen || usage !== undefined;

/**
 * The lifetimes that a request's cache entry may have. There are several if the request and its usage
 * disagree, as behind a gateway that does not report its cache writes by lifetime.
 */
function lifetimesOf({ usage, cacheTtl }: TrackedRequest): Ttl[] {
  const written = (['5m', '1h'] as const).filter((ttl) => usage?.[`cache_write_${ttl}`]);
  return written.join() === '1h' ? written : [cacheTtl, ...written];
}

/** Whether two requests follow the same reply. */
const areSiblings = (a: TrackedRequest, b: TrackedRequest) =>
  a.position !== undefined &&
  a.position.replies === b.position?.replies &&
  a.position.checksumToLastReply === b.position.checksumToLastReply &&
  a.conversation.digests?.summary === b.conversation.digests?.summary;

/** Whether it is a retry of the other, runs beside it, or would report the other's miss again. */
function repeats(tracked: TrackedRequest, other: TrackedRequest): boolean {
  if (!isOfUse(other) || !areSiblings(tracked, other) || tracked.timeMs - other.timeMs > TTL_MS['5m'])
    return false;
  const isRetry =
    tracked.conversation.key === other.conversation.key &&
    tracked.position?.checksumOfAll === other.position?.checksumOfAll;
  return isRetry || other.isOpen || other.hasMissed;
}

/** The request whose reply this one follows; failing that, the latest that is not of the same turn. */
function predecessorOf(
  tracked: TrackedRequest,
  earlier: TrackedRequest[],
  { isBoot, lineage, follows }: CacheRequest,
): TrackedRequest | undefined {
  const answered = earlier.filter((other) => other.usage && !areSiblings(tracked, other));
  const latest = answered.at(-1);
  if (latest && isCompacted(latest.conversation.digests, tracked.conversation.digests)) return latest;
  if (isBoot) return undefined;
  const isParent = ({ position, sourceKey }: TrackedRequest) =>
    follows
      ? sourceKey === follows
      : lineage && position?.replies === lineage.position.replies - 1 && lineage.continues(position);
  return answered.findLast(isParent) ?? latest;
}
