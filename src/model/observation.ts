import type { Trouble } from '../base/trouble.js';
import type { Boot, ComponentKey } from './boot.js';
import type { ByCategory } from './category.js';
import type { Profile } from './profile.js';
import type { Usage } from './usage.js';

/** All that leaves the analysis thread. None of it holds prompt text. */
export type Observation = BootSeen | RequestSeen | Trouble;

export interface BootSeen {
  type: 'boot';
  boot: Boot;
  /** A retry of a boot that was already reported: it replaces that one and is not counted again. */
  retry: boolean;
  /** Whether the request asked for the 1M context window. */
  longContext: boolean;
  /** The cache lifetime that the request asked for. */
  cacheTtl: '5m' | '1h';
  analysisSeconds: number;
  /** Set by a source that may deliver the same exchange again after a restart. */
  sourceKey?: string;
}

/** Any Messages request that has ended, boot or not. A boot's `BootSeen` may come before or after it. */
export interface RequestSeen {
  type: 'request';
  time: string;
  profile: Profile;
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
  firstTokenSeconds?: number;
  durationSeconds?: number;
  sourceKey?: string;
}
