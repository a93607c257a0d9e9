import { sum } from '../../base/sums.js';
import { componentKey, sizeOf, type Boot } from '../boot.js';
import {
  causeKey,
  clientCause,
  ownerOf,
  withCauses,
  type Cause,
  type Change,
  type Uncaused,
} from './cause.js';
import { comparable, recountReasons, unattributedChange } from './comparable.js';
import { contentOf, isSameText, type Content } from './content.js';
import type { SizeAccount } from './recount.js';
import { underLaterNames } from './renames.js';
import { roomChanges, withoutSwaps } from './skill-list.js';

export type { Change };

export interface CauseTotal extends Cause {
  /** `added` or `removed` when the whole server, plugin, file, skill, agent or hook came or went. */
  change: 'added' | 'removed' | 'changed';
  delta_tokens: number;
  /** With a trim: the MCP servers that it took out or put back whole. */
  servers?: string[];
}

/** What a diff says of each of its two boots. */
export type Side = Pick<
  Boot,
  | 'id'
  | 'time'
  | 'profile'
  | 'client_version'
  | 'source'
  | 'fidelity'
  | 'pending_servers'
  | 'unrecorded_conversation'
  | 'tokenizer'
  | 'boot_tokens'
  | 'estimated_boot_tokens'
>;

/** What changed from one boot to another, and why. This is the public JSON form. */
export interface Diff extends SizeAccount {
  before: Side;
  after: Side;
  /** Largest first, as are `changes`. */
  causes: CauseTotal[];
  changes: Change[];
}

function sideOf(boot: Boot): Side {
  const { id, time, profile, client_version, source, fidelity, pending_servers } = boot;
  const { tokenizer, boot_tokens, estimated_boot_tokens, unrecorded_conversation } = boot;
  return {
    id,
    time,
    profile,
    client_version,
    source,
    fidelity,
    ...(pending_servers && { pending_servers }),
    ...(unrecorded_conversation && { unrecorded_conversation }),
    tokenizer,
    boot_tokens,
    estimated_boot_tokens,
  };
}

export const largestFirst = <Row extends { delta_tokens: number }>(rows: Row[]): Row[] =>
  rows.toSorted((a, b) => Math.abs(b.delta_tokens) - Math.abs(a.delta_tokens));

type Contents = Map<string, Content>;

/** The factor by which the count of unchanged text moved between two boots, through calibration or a new tokenizer. */
function driftOf(old: Contents, current: Contents, isSameTokenizer: boolean): number {
  const pairs = [...old].flatMap(([key, was]) => {
    const now = current.get(key);
    return now && isSameText(was, now) ? [{ was, now }] : [];
  });
  const perQwenToken = (rows: Content[]) =>
    sum(rows.map((row) => row.tokens)) / sum(rows.map((row) => row.qwenTokens));
  const drift =
    pairs.length > 0 || isSameTokenizer
      ? sum(pairs.map(({ now }) => now.tokens)) / sum(pairs.map(({ was }) => was.tokens))
      : perQwenToken([...current.values()]) / perQwenToken([...old.values()]);
  return drift > 0 && Number.isFinite(drift) ? drift : 1;
}

/** What the old text would count in the later boot. */
function restate(was: Content, now: Content | undefined, drift: number, isSameTokenizer: boolean): number {
  const drifted = Math.round(was.tokens * drift);
  if (!now?.qwenTokens) return drifted;
  const agrees = Math.sign(now.tokens - drifted) === Math.sign(now.qwenTokens - was.qwenTokens);
  // A new tokenizer moves each text by its own factor, which would swamp a small edit.
  return isSameTokenizer && agrees ? drifted : Math.round((now.tokens * was.qwenTokens) / now.qwenTokens);
}

function kindOf(was: Content | undefined, now: Content | undefined): Change['change'] {
  if (!was) return 'added';
  if (!now) return 'removed';
  if (now.qwenTokens === was.qwenTokens) return 'edited';
  return now.qwenTokens > was.qwenTokens ? 'grown' : 'shrunk';
}

function kindOfCauseChange(wasThere: boolean, isThere: boolean): CauseTotal['change'] {
  if (wasThere === isThere) return 'changed';
  return isThere ? 'added' : 'removed';
}

/** A new release or model is news even when it changed no text. Of a partial boot, nobody can say that it did not. */
function newsOf(a: Boot, b: Boot): Cause[] {
  const client = clientCause(a, b);
  if (client.kind === 'settings' || a.fidelity === 'partial' || b.fidelity === 'partial') return [];
  return client.model === undefined ? [client] : [client, { kind: 'model', name: client.model }];
}

function totalsOf(changes: Change[], old: Contents, current: Contents, news: Cause[]): CauseTotal[] {
  const ownersIn = (contents: Contents) =>
    new Set(
      [...contents.values()]
        .map(ownerOf)
        .filter((owner) => owner !== null)
        .map(causeKey),
    );
  const oldOwners = ownersIn(old);
  const currentOwners = ownersIn(current);
  const totals = new Map<string, CauseTotal>();
  for (const cause of news) totals.set(causeKey(cause), { ...cause, change: 'changed', delta_tokens: 0 });
  for (const { cause, delta_tokens } of changes) {
    const key = causeKey(cause);
    const change = kindOfCauseChange(oldOwners.has(key), currentOwners.has(key));
    totals.set(key, { ...cause, change, delta_tokens: delta_tokens + (totals.get(key)?.delta_tokens ?? 0) });
  }
  return largestFirst([...totals.values()]);
}

function changesOf(old: Contents, current: Contents, isSameTokenizer: boolean): Uncaused[] {
  const drift = driftOf(old, current, isSameTokenizer);
  return [...new Map([...old, ...current])].flatMap(([key, { category, name, plugin, group }]) => {
    const was = old.get(key);
    const now = current.get(key);
    if (was && now && isSameText(was, now)) return [];
    const before_tokens = was ? restate(was, now, drift, isSameTokenizer) : 0;
    const after_tokens = now?.tokens ?? 0;
    return {
      category,
      name,
      plugin,
      group,
      change: kindOf(was, now),
      before_tokens,
      after_tokens,
      delta_tokens: after_tokens - before_tokens,
      delta_qwen_tokens: (now?.qwenTokens ?? 0) - (was?.qwenTokens ?? 0),
    };
  });
}

/** What changed from one boot to another, judged by the text. The count decides only what no text explains. */
export function diffBoots(before: Boot, after: Boot): Diff {
  const { components, formerNames } = underLaterNames(before.components, after.components);
  const [a, b] = comparable({ ...before, components }, after);
  const old = contentOf(a);
  const current = contentOf(b);
  const client = clientCause(a, b);

  const changed = changesOf(old, current, a.tokenizer === b.tokenizer).map((change) => {
    const former_name = formerNames.get(componentKey(change));
    return former_name === undefined ? change : { ...change, change: 'renamed' as const, former_name };
  });
  const { kept, swapped } = withoutSwaps(changed, old, current, client);
  const explained = withCauses(a, b, kept);
  const inText = [...explained, ...roomChanges(swapped, explained, client)];
  const changes = [...inText, ...unattributedChange(before, after, inText)];
  const delta_tokens = sum(changes.map((change) => change.delta_tokens));
  const recount_tokens = sizeOf(after) - sizeOf(before) - delta_tokens;
  return {
    before: sideOf(before),
    after: sideOf(after),
    before_tokens: sizeOf(before),
    after_tokens: sizeOf(after),
    delta_tokens,
    recount_tokens,
    recount_reasons: recount_tokens === 0 ? [] : recountReasons(before, after),
    causes: totalsOf(changes, old, current, newsOf(a, b)),
    changes: largestFirst(changes),
  };
}
