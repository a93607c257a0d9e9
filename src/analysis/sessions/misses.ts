import { createRecent } from '../../base/recent.js';
import type { BootObservation, Miss, RequestObservation } from '../../model/observation.js';
import { inputTotal, type Tokens } from '../../model/usage.js';
import type { Lineage, PlaceInConversation } from './lineage.js';
import { firstChange, type CacheKey, type ComponentsOf, type Reason } from './miss-cause.js';
import { isCompacted } from './prefix.js';

type Ttl = BootObservation['cacheTtl'];

/** A smaller shortfall is no miss: the client moves its last cache mark a little from turn to turn. */
const MIN_MISSED_TOKENS = 2000;
const TTL_MS: Record<Ttl, number> = { '5m': 300_000, '1h': 3_600_000 };
/** A request's predecessor is among so many, whatever forks came between them. */
const REMEMBERED_REQUESTS = 6;

/** One request of a conversation, as digests. */
export interface Step {
  timeMs: number;
  isBoot: boolean;
  cacheTtl: Ttl;
  settings: CacheKey['settings'];
  /** Absent where the request does not have all of its conversation's messages. */
  lineage?: Lineage;
  /** In their place, a transcript names the request that a rewound one follows. */
  sourceKey?: string;
  follows?: string;
  /** What the source knows without the messages, or what the last reply shows. */
  rewritten?: 'conversation' | 'compaction';
}

interface Entry extends CacheKey, Pick<Step, 'timeMs' | 'cacheTtl' | 'sourceKey'> {
  position?: PlaceInConversation;
  /** When its cache entry was last written or read. */
  renewedMs: number;
  usage?: Tokens;
  isOpen: boolean;
  hasMissed: boolean;
}

export interface CacheUse {
  /** The server has counted the request, so a later one may build on it. */
  counted(usage: Tokens): void;
  ended(): Pick<RequestObservation, 'pauseMs' | 'miss'>;
}

export interface Misses {
  /** `line` names one conversation of a session: the main agent's, or one subagent's. */
  begin(line: string, step: Step, conversation: CacheKey['conversation']): CacheUse;
  /** A fork of the conversation, which has no miss of its own, may keep its cache alive. */
  forked(line: string, timeMs: number, usage: Tokens): void;
}

const cachedBy = (usage: Tokens) => inputTotal(usage) - usage.input;

const missedTokensOf = (before: Tokens, now: Tokens) =>
  Math.min(cachedBy(before), inputTotal(now)) - now.cache_read;

/** Finds the requests that wrote again what their conversation had left in the cache. */
export function createMisses(max: number, componentsOf: ComponentsOf): Misses {
  const lines = createRecent<Entry[]>(max);

  function reasonFor(before: Entry, now: Entry, rewritten: Step['rewritten']): Reason {
    const idleMs = now.timeMs - before.renewedMs;
    const isOver = lifetimesOf(before).map((ttl) => idleMs > TTL_MS[ttl]);
    const expired: Reason = { cause: 'expired', name: '' };
    // Once the entry has gone, no change can have cost anything.
    if (isOver.every(Boolean)) return expired;
    const change = firstChange(before, now, componentsOf) ?? (rewritten && { cause: rewritten, name: '' });
    return change ?? (isOver.includes(true) ? expired : { cause: 'unknown', name: '' });
  }

  return {
    begin(line, step, conversation) {
      const earlier = lines.get(line) ?? [];
      const { timeMs, cacheTtl, settings, lineage, sourceKey, follows } = step;
      const entry: Entry = {
        timeMs,
        cacheTtl,
        settings,
        conversation,
        sourceKey,
        position: lineage?.position,
        renewedMs: timeMs,
        usage: undefined,
        isOpen: true,
        hasMissed: false,
      };
      const before = predecessorOf(entry, earlier, step);
      const isRepeat = earlier.some((other) => repeats(entry, other));
      const isEdited = follows
        ? before?.sourceKey !== follows
        : lineage && before?.position && !lineage.continues(before.position);
      const rewritten = step.rewritten ?? (isEdited ? 'conversation' : undefined);
      lines.set(line, [...earlier.filter(isOfUse).slice(1 - REMEMBERED_REQUESTS), entry]);

      return {
        counted: (usage) => void (entry.usage = usage),
        ended() {
          entry.isOpen = false;
          if (!before?.usage || isRepeat) return {};
          const pauseMs = Math.max(0, timeMs - before.timeMs);
          const missedTokens = entry.usage ? missedTokensOf(before.usage, entry.usage) : 0;
          entry.hasMissed = missedTokens >= MIN_MISSED_TOKENS;
          if (!entry.hasMissed) return { pauseMs };
          const miss: Miss = { ...reasonFor(before, entry, rewritten), missedTokens };
          return { pauseMs, miss };
        },
      };
    },
    forked(line, timeMs, usage) {
      const latest = lines.get(line)?.findLast((entry) => entry.usage);
      if (!latest?.usage || cachedBy(latest.usage) - cachedBy(usage) >= MIN_MISSED_TOKENS) return;
      latest.renewedMs = Math.max(latest.renewedMs, timeMs);
    },
  };
}

const isOfUse = ({ isOpen, usage }: Entry) => isOpen || usage !== undefined;

/** More than one where the request and the usage disagree, as behind a gateway that does not split its writes. */
function lifetimesOf({ usage, cacheTtl }: Entry): Ttl[] {
  const written = (['5m', '1h'] as const).filter((ttl) => usage?.[`cache_write_${ttl}`]);
  return written.join() === '1h' ? written : [cacheTtl, ...written];
}

/** Whether two requests follow the same reply. */
const areSiblings = (a: Entry, b: Entry) =>
  a.position !== undefined &&
  a.position.replies === b.position?.replies &&
  a.position.stem === b.position.stem &&
  a.conversation.digests?.summary === b.conversation.digests?.summary;

/** Whether it is a retry of the other, runs beside it, or would report the other's miss again. */
function repeats(entry: Entry, other: Entry): boolean {
  if (!isOfUse(other) || !areSiblings(entry, other) || entry.timeMs - other.timeMs > TTL_MS['5m'])
    return false;
  const isRetry =
    entry.conversation.key === other.conversation.key && entry.position?.whole === other.position?.whole;
  return isRetry || other.isOpen || other.hasMissed;
}

/** The request whose reply this one follows; failing that, the latest that is not of the same turn. */
function predecessorOf(
  entry: Entry,
  earlier: Entry[],
  { isBoot, lineage, follows }: Step,
): Entry | undefined {
  const answered = earlier.filter((other) => other.usage && !areSiblings(entry, other));
  const latest = answered.at(-1);
  if (latest && isCompacted(latest.conversation.digests, entry.conversation.digests)) return latest;
  if (isBoot) return undefined;
  const isParent = ({ position, sourceKey }: Entry) =>
    follows
      ? sourceKey === follows
      : lineage && position?.replies === lineage.position.replies - 1 && lineage.continues(position);
  return answered.findLast(isParent) ?? latest;
}
