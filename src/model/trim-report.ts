// What `trim` tells the user. Fields in snake case are its public JSON form.

import type { Objection } from './advice.js';
import type { Extension } from './extension.js';
import type { KeptName, Scope, TrimChange, TrimmedThing, WrittenEntry } from './trim.js';

export interface TrimReport {
  schema: 1;
  project: string;
  client_version: string;
  model: string;
  since: string | null;
  sessions: number;
  min_sessions: number;
  /** How many more sessions it takes before anything is proposed. */
  sessions_needed: number;
  /** The days of use that `monthly_usd` rests on. */
  days: number;
  /** How often the client was started. */
  boots: number;
  before_tokens: number;
  /** `before_tokens` less the net saving. */
  after_tokens: number;
  /** What the settings add to an interactive boot. Every saving is net of it. */
  added_tokens: number;
  monthly_usd: number | null;
  changes: ReportedOffer[];
  /** Offered with `--all`, and applied only if they are chosen. */
  doubtful: ReportedOffer[];
  switches: ReportedOffer[];
  estimates: ReportedOffer[];
  rejected: Rejection[];
  findings: TrimFinding[];
  scope: Scope;
  file: string;
  settings: Record<string, unknown>;
  notes: string[];
  /** Whether the settings were written to the file. */
  applied: boolean;
}

/** One change that the user can choose. A switch is a setting that changes how Claude works. */
export interface ReportedOffer {
  kind: Extension['kind'] | 'switch';
  name: string;
  plugin: string;
  /** Whether it comes with Claude Code, or was added by the user, the project or a plugin. */
  owner: 'user' | 'client';
  tokens: number;
  monthly_usd: number | null;
  gives_up: string;
  /** What the user can still type to run a hidden skill. */
  command: string | null;
  /** Why it may be needed although it was never called. */
  doubt: string | null;
  settings: Record<string, unknown>;
}

/** Something that was never called, and is not offered all the same. `why` gives the reason in words. */
export interface Rejection extends Extension, Objection {}

/** Something in the boot that no setting mends, so that only a person can put it right. */
export interface TrimFinding {
  kind:
    | 'backfire'
    | 'duplicate'
    | 'globs'
    | 'memory'
    | 'hook'
    | 'dropped_descriptions'
    | 'tool_search_off'
    | 'subagent';
  /** The memory file, or empty. */
  file: string;
  /** The section or chapter of that file; else the hook's event, the subagent, or empty. */
  heading: string;
  plugin: string | null;
  tokens: number;
  advice: string;
}

/** What `--apply` is about to write. */
export interface EditPreview {
  path: string;
  isNewFile: boolean;
  entries: WrittenEntry[];
  /** Sentences that say whom a change to this file reaches. */
  reach: string[];
  savedTokens: number;
}

/** `restored`: the same bytes as before. `edited`: only our entries were taken out. `gone`: there is no file. */
export type RevertResult = 'restored' | 'edited' | 'gone';

/** What `--undo` did. */
export interface UndoReport {
  file: string;
  result: RevertResult;
  /** Whether the file is gone, because the trim had made it. */
  isRemoved: boolean;
  /** The number of earlier trims that are still in force. */
  earlier: number;
  /** When the trim had been applied. */
  time: string;
}

/** What `--status` shows. */
export interface TrimStatus {
  schema: 1;
  trimmed: TrimmedThing[];
  /** What a trim no longer turns off: its entry has left the file, or a stronger file overrides it. */
  lapsed: (Pick<TrimmedThing, 'kind' | 'name' | 'file'> & { overridden_by: string | null })[];
  kept: KeptName[];
}

/** What `--restore` did. */
export interface RestoreReport extends Pick<TrimChange, 'kind' | 'name' | 'tokens'> {
  /** The files that were edited. */
  files: string[];
  /** Sentences that say what else keeps it off. */
  still_off: string[];
}
