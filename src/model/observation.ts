import type { Trouble } from '../base/trouble.js';
import type { Boot, ComponentKey, Fidelity, Source } from './boot.js';
import type { ByCategory } from './category.js';
import type { Profile } from './profile.js';
import type { Usage } from './usage.js';

/** What the analysis reports: a boot, a finished request, or a problem. None of it holds prompt text. */
export type Observation = BootObservation | RequestObservation | Trouble;

/** How an exchange reached us, which lets the history count it once. */
export interface Provenance {
  /** The proxy, unless it is given. */
  source?: Source;
  /** The source's own key for the exchange, which is the same each time that it reports it. */
  sourceKey?: string;
  /** The reply's id, which is the same by every source. */
  messageId?: string;
  /** A key that a transcript's reply keeps when a fork copies it under a new uuid. */
  requestKey?: string;
  /** It was read from a fork's copy, and not from the conversation that had the reply. */
  isCopy?: boolean;
  /** Where a source reports an exchange again, the report that knows more has the higher number. */
  revision?: number;
  /** Found on disk, from before this process started: it is history, and no part of today's counters. */
  isPast?: boolean;
}

/** What tells apart two repositories that have one name. The digests are the same by every source. */
export interface Repository {
  /** Digest of the main checkout's path, the same from each of its worktrees and subfolders. */
  key: string;
  /** Digest of its remote's address, where that could be read. Clones share it. */
  remote?: string;
  /** Digest of the client's device id. Paths say nothing of repositories on two machines. */
  device: string;
  /** The name of the folder above it; empty if that is a home folder. */
  parent: string;
  /** The names of the folders above that one, nearest first, in the same form. */
  ancestors?: string[];
  /** Set for a worktree whose path tells the repository's name, but not which repository of that name it is. */
  isNameOnly?: boolean;
}

export interface BootObservation extends Provenance {
  type: 'boot';
  /** Absent where a header names the project, or nothing does. */
  repository?: Repository;
  boot: Boot;
  /** A retry of a boot that was already reported: it replaces that one and is not counted again. */
  retry: boolean;
  /** Whether the request asked for the 1M context window. */
  longContext: boolean;
  /** The cache lifetime that the request asked for. */
  cacheTtl: '5m' | '1h';
  analysisSeconds: number;
  /** With `retry`: a server's tools came with a later turn, and have joined the boot. */
  revised?: boolean;
  /** The base name of the working directory, where that is not the project. Older histories have it as one. */
  formerProject?: string;
}

export const MISS_CAUSES = [
  'mcp_server',
  'tool',
  'system_prompt',
  'memory_file',
  'skill',
  'agent',
  'hook',
  'model',
  'settings',
  'client_release',
  'resume',
  'expired',
  'compaction',
  'conversation',
  'unknown',
] as const;

export type MissCause = (typeof MISS_CAUSES)[number];

/** Tokens that the request before had left in the cache, and that this one did not read from it. */
export interface Miss {
  cause: MissCause;
  /** The first changed component, the new model or release, the request field or an occasion; else empty. */
  name: string;
  missedTokens: number;
}

/** How much of a subscription's allowance is used, in a window such as `5h`. */
export interface Quota {
  window: string;
  usedRatio: number;
}

/** All that a source knows of a Messages request that has ended, boot or not. A boot's `BootObservation` may come before or after it. */
export interface RequestObservation extends Provenance {
  type: 'request';
  time: string;
  profile: Profile;
  repository?: Repository;
  sessionId: string | null;
  /** The HTTP status that the client got; 499 when it left before one came. */
  status: number;
  usage: Usage | null;
  /** The boot context that this request carried as its prefix. Empty for a side call. */
  bootTokens: ByCategory;
  /** The boot that began its conversation, if this process saw it. */
  bootId: string | null;
  /** The tools, MCP tools, skills and agents called, each named as its component is. */
  calls: ComponentKey[];
  /** The calls of the reply before that the client refused, as this request's results show. */
  refused?: ComponentKey[];
  firstTokenSeconds?: number;
  durationSeconds?: number;
  /** Tells the subagents of one session apart. */
  agentId?: string;
  /** From the start of its conversation's previous request to its own. */
  pauseMs?: number;
  cacheTtl?: BootObservation['cacheTtl'];
  miss?: Miss;
  /** Context that came with this turn: a deferred tool, a skill's body, a nested memory file. */
  joined?: (ComponentKey & { tokens: number })[];
  quota?: Quota[];
  /** How well its source knows its boot context. Exact, unless it is given. */
  fidelity?: Fidelity;
  /** The same file has reported it before, when less of it had been read. */
  isRepeat?: boolean;
}
