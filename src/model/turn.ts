import type { Day } from '../base/day.js';
import type { ComponentKey } from './boot.js';
import type { BootObservation, MissCause } from './observation.js';
import type { Profile } from './profile.js';

// The public JSON forms of sessions, turns and the cache report. A cost of null is "not known", never 0.

/** Context that came after the boot: a deferred tool, a skill's body, a nested memory file. */
export interface Joined extends ComponentKey {
  tokens: number;
}

export interface TurnMiss {
  cause: MissCause;
  name: string;
  missed_tokens: number;
  cost_usd: number | null;
}

/**
 * Stands in place of an HTTP status in a turn that is no single request, but the sum of the side calls that a running
 * total shows for one model. It adds to tokens and costs, and not to any number of requests.
 */
export const SIDE_CALLS_STATUS = 0;

export const isSideCalls = ({ status }: Pick<Turn, 'status'>): boolean => status === SIDE_CALLS_STATUS;

/** One request of a session, or a sum of its side calls. */
export interface Turn {
  /** Counts from 1, in order of time. */
  turn: number;
  time: string;
  session_id: string;
  profile: Profile;
  /** Tells the subagents of one session apart. */
  agent_id: string | null;
  status: number;
  /** All the input of the request as it was sent. */
  context_tokens: number;
  /** The boot context in it. 0 for a side call, such as the one for a title. */
  boot_tokens: number;
  boot_share: number | null;
  input_tokens: number;
  output_tokens: number;
  cache_read_tokens: number;
  cache_write_5m_tokens: number;
  cache_write_1h_tokens: number;
  cost_usd: number | null;
  boot_cost_usd: number | null;
  /** Since the start of its conversation's previous request. */
  pause_seconds: number | null;
  calls: ComponentKey[];
  joined: Joined[];
  miss: TurnMiss | null;
  /** Only in a sum of side calls. */
  web_searches?: number;
}

/** A session that has turns in the history. */
export interface SessionSummary {
  session_id: string;
  /** That of its main agent's latest turn, or else of its latest. */
  profile: Profile;
  first_time: string;
  last_time: string;
  turns: number;
  cost_usd: number | null;
  misses: number;
  miss_cost_usd: number | null;
}

/** The misses of one cause in a period. */
export interface CauseOfMisses extends TurnMiss {
  misses: number;
}

/** What the requests that asked for one cache lifetime would have cost with the other. */
export interface LifetimeReplay {
  lifetime: BootObservation['cacheTtl'];
  other_lifetime: BootObservation['cacheTtl'];
  /** The main agent's requests, or its subagents', which have a setting of their own. */
  agents: 'main' | 'subagents';
  requests: number;
  /** Those after a pause of between five minutes and an hour, where the lifetime makes the difference. */
  pauses: number;
  cost_usd: number;
  other_cost_usd: number;
  /** Whether the other lifetime would save enough to be worth setting. */
  is_advised: boolean;
}

/** A component that differs from one boot to the next while the set-up stays the same. */
export interface Unstable {
  cause: MissCause;
  name: string;
  project: string;
  differs: 'text' | 'order';
  /** Of the pairs of successive boots that were compared, those in which it differed. */
  changes: number;
  comparisons: number;
  /** The boot's tokens from this component to the user's prompt, which a new session cannot read from the cache. */
  tokens: number;
}

export interface CacheReport {
  since: Day | null;
  /** The requests of which a turn is stored. */
  requests: number;
  misses: number;
  missed_tokens: number;
  cost_usd: number | null;
  /** The dearest first. */
  causes: (CauseOfMisses & { advice: string })[];
  lifetimes: LifetimeReplay[];
  unstable: (Unstable & { advice: string })[];
}
