import type { Region, Tokens } from './usage.js';

/** What a model has been used for, over any number of requests. */
export type ModelUse = Tokens & { searches: number };

/** One reply of a transcript, by the two ids that stay the same when a fork copies it. */
export interface ReplyReference {
  messageId: string | undefined;
  requestKey: string | undefined;
}

/**
 * The client's own count of all that a session has used so far, which it writes as a `cost-state` line when it exits.
 * It includes subagents, and side calls: the requests for titles, summaries and searches that no transcript lists.
 */
export interface RunningTotal {
  sessionId: string;
  /** When the client began to count. A resume and a fork go on with the same count, and `/clear` begins a new one. */
  startMs: number;
  /** The time of the last line before it. */
  timeMs: number;
  /** When the user went on with the session, or null if they have not. What follows is not in this total. */
  resumedMs: number | null;
  /** The main agent's replies since the total before it in its file, in order. */
  replies: ReplyReference[];
  /** Whether its file begins with a summary, as a fork of a compacted session does. It may then copy no reply. */
  followsSummary: boolean;
  /** `model` is a label, and so has no account number. */
  models: { model: string; region?: Region; use: ModelUse }[];
}

export const USE_KINDS = [
  'input',
  'output',
  'cache_read',
  'cache_write_5m',
  'cache_write_1h',
  'searches',
] as const satisfies (keyof ModelUse)[];

/** All of a total's counts in one number. They only grow, so of two totals of a session the later is the larger. */
export function amountOf({ models }: Pick<RunningTotal, 'models'>): number {
  let amount = 0;
  for (const { use } of models) for (const kind of USE_KINDS) amount += use[kind];
  return amount;
}
