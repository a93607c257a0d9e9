import { createRecent } from '../../base/recent.js';
import type { TurnRecord } from '../../history/merge/records.js';
import { billedTokensOf } from '../../history/store/billing.js';
import { callsIn } from '../../history/store/turn-row.js';
import type { MergedTurn } from '../../history/store/write-turns.js';
import { componentKey, type ComponentKey } from '../../model/boot.js';
import { inputTotal, TOKEN_TYPES, type Tokens } from '../../model/usage.js';

// A request can be reported several times, by several sources, and each report may know more. The counters take only
// what a report adds to what they have had of that request. They never go down.

/** What a turn puts into the counters. */
export interface TurnAmounts {
  requests: number;
  tokens: Tokens;
  costUsd: number;
  bootUsd: number;
  missedTokens: number;
  missUsd: number;
  calls: ComponentKey[];
}

const SUMS = ['requests', 'costUsd', 'bootUsd', 'missedTokens', 'missUsd'] as const;

/** All reports of a request come within moments of each other. */
const REMEMBERED_TURNS = 5000;

const amountsOf = (turn: TurnRecord): TurnAmounts => ({
  requests: 1,
  tokens: billedTokensOf(turn),
  costUsd: turn.cost_usd ?? 0,
  bootUsd: turn.boot_cost_usd ?? 0,
  missedTokens: turn.missed_tokens ?? 0,
  missUsd: turn.miss_usd ?? 0,
  calls: callsIn(turn),
});

/** Input that a later report only puts under another type, such as a cache read, is not counted twice. */
function tokensBeyond(now: Tokens, counted: Tokens): Tokens {
  const added = { ...now, output: Math.max(now.output - counted.output, 0) };
  let inputLeft = Math.max(inputTotal(now) - inputTotal(counted), 0);
  for (const type of TOKEN_TYPES.filter((one) => one !== 'output')) {
    added[type] = Math.min(Math.max(now[type] - counted[type], 0), inputLeft);
    inputLeft -= added[type];
  }
  return added;
}

/** Likewise for a call that a later report only names more exactly. */
function callsBeyond(now: ComponentKey[], counted: ComponentKey[]): ComponentKey[] {
  const unmatched = counted.map(componentKey);
  const added: ComponentKey[] = [];
  for (const call of now) {
    const at = unmatched.indexOf(componentKey(call));
    if (at < 0) added.push(call);
    else unmatched.splice(at, 1);
  }
  return added.slice(unmatched.length);
}

function beyond(now: TurnAmounts, counted: TurnAmounts): TurnAmounts {
  const tokens = tokensBeyond(now.tokens, counted.tokens);
  const added = { ...now, tokens, calls: callsBeyond(now.calls, counted.calls) };
  for (const name of SUMS) added[name] = Math.max(now[name] - counted[name], 0);
  return added;
}

function together(a: TurnAmounts, b: TurnAmounts): TurnAmounts {
  const total = { ...a, tokens: { ...a.tokens }, calls: [...a.calls, ...b.calls] };
  for (const type of TOKEN_TYPES) total.tokens[type] += b.tokens[type];
  for (const name of SUMS) total[name] += b[name];
  return total;
}

/**
 * Gives what each merged turn adds to the counters. It remembers what it has given for the latest turns, since another
 * command may store a fuller account between two reports, which these counters then have still to get.
 */
export function createIncreases(): (merged: MergedTurn) => TurnAmounts {
  const given = createRecent<TurnAmounts>(REMEMBERED_TURNS);
  return ({ id, isNew, counted, turn }) => {
    const remembered = isNew || id === undefined ? undefined : given.get(String(id));
    const before = remembered ?? (counted && amountsOf(counted));
    const added = before ? beyond(amountsOf(turn), before) : amountsOf(turn);
    if (id !== undefined) given.set(String(id), before ? together(before, added) : added);
    return added;
  };
}
