import { sum } from '../../base/sums.js';
import {
  componentKey,
  CORE,
  hasOwnSize,
  isWaiting,
  WAITING_TOOL,
  withComponents,
  bestTokens,
  NOT_RECORDED,
  sizeOf,
  type Boot,
  type Component,
  type ComponentKey,
} from '../boot.js';
import type { Category } from '../category.js';
import { compareReleases } from '../models.js';
import { coreKey, serverId } from '../names.js';
import { isFromMcp } from '../subtotals.js';
import { bundledIn } from './bundled.js';
import { clientCause, type Cause, type Change } from './cause.js';
import { isWrapper } from './wrappers.js';

// Two boots need not show the same things: a transcript may record only a part, a server may be late, and a
// compaction may drop a listing. This file keeps such gaps from being reported as changes.

/** The categories that a partial boot has either in full or not at all. */
const LISTINGS: Category[] = ['skill', 'agent', 'deferred_tool', 'mcp_instructions', 'hook', 'memory'];

/** The earliest releases that were seen to record these. From then on, a boot that shows none had none. */
const RECORDED_SINCE: Partial<Record<Category, string>> = { mcp_instructions: '2.1.91', hook: '2.1.101' };

/** The splitter's name for the client's note of the servers that are connecting or have failed. */
const SERVER_STATUS = 'MCP server status';

type ComponentTest = (row: ComponentKey) => boolean;

/** The client always has skills of its own. It lists none if it sent its list with a prompt that was then cancelled. */
const lacksSkillListing = (boot: Boot, other: Boot) =>
  !boot.components.some(({ category }) => category === 'skill') &&
  bundledIn(other.components).some(({ category }) => category === 'skill');

function wouldRecord({ components, client_version }: Boot, listing: Category): boolean {
  const listed = components.map(({ category }) => category).filter((category) => LISTINGS.includes(category));
  if (listed.includes(listing)) return true;
  const since = RECORDED_SINCE[listing];
  // A boot with no listing at all may be from a transcript that was stripped of them.
  return since !== undefined && listed.length > 0 && compareReleases(client_version, since) >= 0;
}

/** The plugins that have skills in a boot, and nothing in the other. */
function pluginsOnlyIn(boot: Boot, other: Boot): string[] {
  const inOther = new Set([CORE, ...other.components.map(({ plugin }) => plugin)]);
  const skills = boot.components.filter(({ category }) => category === 'skill');
  return [...new Set(skills.map(({ plugin }) => plugin))].filter((plugin) => !inOther.has(plugin));
}

/** Whether the sources of both boots would have recorded a row. */
function recordedInBoth(a: Boot, b: Boot): ComponentTest {
  const listsAlike =
    a.client_version === b.client_version && !lacksSkillListing(a, b) && !lacksSkillListing(b, a);
  const isAlike = a.fidelity === b.fidelity && (a.fidelity !== 'partial' || listsAlike);
  if (isAlike) return () => true;
  const partials = [a, b].filter(({ fidelity }) => fidelity === 'partial');
  if (partials.length === 0) return ({ category }) => category !== 'reminder';
  const shared = LISTINGS.filter((listing) => partials.every((boot) => wouldRecord(boot, listing)));
  // A plugin whose skills came or went did so whole, so its agents count even where only one boot lists agents.
  const moved = shared.includes('skill') ? [...pluginsOnlyIn(a, b), ...pluginsOnlyIn(b, a)] : [];
  return ({ category, plugin }) => shared.includes(category) || moved.includes(plugin);
}

/** The listings that one boot has and the other, which follows a compaction, did not send again. */
function notSentAgain(a: Boot, b: Boot): Category[] {
  const has = ({ components }: Boot, listing: Category) =>
    components.some(({ category }) => category === listing);
  return LISTINGS.filter(
    (listing) => has(a, listing) !== has(b, listing) && (has(a, listing) ? b : a).after_compaction,
  );
}

/** Where either boot follows a compaction, leaves out the listings that it dropped and all reminders. */
function keptInBoth(a: Boot, b: Boot): ComponentTest {
  const dropped = notSentAgain(a, b);
  const isAlike = !a.after_compaction && !b.after_compaction;
  return ({ category }) => isAlike || (category !== 'reminder' && !dropped.includes(category));
}

const serversOf = ({ components }: Boot) =>
  new Set(components.filter(isFromMcp).map(({ group }) => serverId(group)));

/** The servers that a boot was waiting for. Where it does not name them, any that only `other` has may be one. */
function awaitedBy(boot: Boot, other: Boot): string[] {
  const own = serversOf(boot);
  const unnamed = isWaiting(boot) ? [...serversOf(other)].filter((id) => !own.has(id)) : [];
  return [...(boot.pending_servers ?? []).map(serverId), ...unnamed];
}

/**
 * A text that is equal for two boots if they waited for the same servers when they were sent. It includes the
 * client's note about those servers, which stays in a boot after their tools have been added to it.
 */
const latenessOf = (boot: Boot) =>
  [
    ...awaitedBy(boot, boot),
    ...boot.components
      .filter(({ name }) => name === SERVER_STATUS || name === WAITING_TOOL)
      .map(({ hash }) => hash),
  ]
    .sort()
    .join();

/** Leaves out the servers that were still connecting in either boot, and the client's text about them. */
function settledInBoth(a: Boot, b: Boot): ComponentTest {
  const pending = new Set([...awaitedBy(a, b), ...awaitedBy(b, a)]);
  const isAlike = latenessOf(a) === latenessOf(b);
  const isPending = ({ category, group }: ComponentKey) =>
    category !== 'memory' && group !== '' && pending.has(serverId(group));
  return (row) => (isAlike || !isWrapper(row)) && !isPending(row);
}

/** Whether both boots could have shown a component. */
export function comparedInBoth(a: Boot, b: Boot): ComponentTest {
  const tests = [recordedInBoth(a, b), settledInBoth(a, b), keptInBoth(a, b)];
  return (row) => tests.every((passes) => passes(row));
}

/** The two boots, with only the components that both could have shown. */
export function comparable(a: Boot, b: Boot): [Boot, Boot] {
  const isCompared = comparedInBoth(a, b);
  const narrowed = (boot: Boot) => ({
    ...boot,
    components: boot.components.filter(isCompared),
  });
  return [narrowed(a), narrowed(b)];
}

/** A boot, with what it lacks only for a slow server or a compaction taken from the boot before. */
export function withMissing(boot: Boot, earlier: Boot): Boot {
  const awaited = new Set(awaitedBy(boot, earlier));
  const dropped = boot.after_compaction ? notSentAgain(boot, earlier) : [];
  const own = new Set(boot.components.map(componentKey));
  const isAway = (row: Component) =>
    dropped.includes(row.category) || (isFromMcp(row) && awaited.has(serverId(row.group)));
  const missing = earlier.components.filter((row) => isAway(row) && !own.has(componentKey(row)));
  return missing.length > 0 ? withComponents(boot, missing) : boot;
}

/** A gap in the totals is noise below this many tokens, plus these shares of the boot, its changes and its estimates. */
const NOISE = { tokens: 100, ofBoot: 0.02, ofChanges: 0.1, ofEstimates: 0.3 };
/**
 * A gap of this share of the boot is put down to the server even if neither boot has an `unattributed` row.
 * Calibration spreads a gap over the components, and leaves such a row only for a large one.
 */
const FAR_RATIO = 0.2;

const unattributedIn = ({ components }: Boot) =>
  sum(components.filter(({ category }) => category === 'unattributed').map(bestTokens));

/** Why the sizes of two boots can differ with no change in the boot context, other than by calibration. */
export type RecountReason =
  | 'tokenizer'
  | 'not_recorded'
  | 'wrappers'
  | 'conversation'
  | 'compaction'
  | 'pending_servers'
  | 'estimate'
  | 'environment';

export function recountReasons(a: Boot, b: Boot): RecountReason[] {
  const reasons: RecountReason[] = [];
  if (a.tokenizer !== b.tokenizer) reasons.push('tokenizer');
  if (a.fidelity === 'partial' || b.fidelity === 'partial') reasons.push('not_recorded');
  else if (a.fidelity !== b.fidelity) reasons.push('wrappers');
  if (!hasOwnSize(a) || !hasOwnSize(b)) reasons.push('conversation');
  else if (a.after_compaction ?? b.after_compaction) reasons.push('compaction');
  else if ((a.boot_tokens === null) !== (b.boot_tokens === null)) reasons.push('estimate');
  if (latenessOf(a) + latenessOf(b) !== '') reasons.push('pending_servers');
  return reasons;
}

/** Whether a gap between the server's counts of two boots is a change in the boot context. */
export const areTotalsComparable = (a: Boot, b: Boot): boolean =>
  a.fidelity === b.fidelity &&
  a.calibration === b.calibration &&
  a.tokenizer === b.tokenizer &&
  [a, b].every((boot) => boot.boot_tokens !== null && !boot.after_compaction && hasOwnSize(boot)) &&
  latenessOf(a) === latenessOf(b);

/** What can have moved the total with no change in the text that we saw. */
function unattributedCause(a: Boot, b: Boot, gap: number): Cause | undefined {
  if (!areTotalsComparable(a, b)) return undefined;
  const client = clientCause(a, b);
  // The user's servers and memory files are in the unrecorded part too, so a new release may be a coincidence.
  if (a.fidelity === 'partial')
    return {
      kind: 'not_recorded',
      name: '',
      ...(client.kind === 'client_release' && { with_release: client.name }),
    };
  if (a.source !== b.source || client.kind === 'model' || client.model !== undefined) return undefined;
  const isFar =
    unattributedIn(a) + unattributedIn(b) > 0 || Math.abs(gap) > FAR_RATIO * Math.min(sizeOf(a), sizeOf(b));
  return isFar ? { kind: 'server_side', name: '' } : undefined;
}

/**
 * Beside other changes, the remainder of two partial boots is a cause however small it is, so that the causes add up
 * to the gap between the two sizes. Alone, a small one is no change.
 */
const smallRemainderCause = (a: Boot, b: Boot, changes: Change[]): Cause | undefined =>
  a.fidelity === 'partial' && changes.length > 0 && areTotalsComparable(a, b)
    ? { kind: 'not_recorded', name: '', within_error: true }
    : undefined;

/** The growth that the server's counts show and no component does: its own hidden text, or what was not recorded. */
export function unattributedChange(a: Boot, b: Boot, changes: Change[]): Change[] {
  const deltas = changes.map(({ delta_tokens }) => delta_tokens);
  const gap = sizeOf(b) - sizeOf(a) - sum(deltas);
  const prompts = [...a.components, ...b.components].filter(({ category }) => category === 'conversation');
  const estimatedTokens =
    sum(prompts.map(bestTokens)) + (a.late_listing_tokens ?? 0) + (b.late_listing_tokens ?? 0);
  const noise =
    NOISE.tokens +
    NOISE.ofEstimates * estimatedTokens +
    NOISE.ofBoot * sizeOf(a) +
    NOISE.ofChanges * sum(deltas.map(Math.abs));
  const cause = Math.abs(gap) > noise ? unattributedCause(a, b, gap) : smallRemainderCause(a, b, changes);
  if (!cause || gap === 0) return [];
  const before_tokens = Math.max(unattributedIn(a), -gap);
  return [
    {
      ...coreKey('unattributed', a.fidelity === 'partial' ? NOT_RECORDED : 'not in the request'),
      change: gap > 0 ? 'grown' : 'shrunk',
      before_tokens,
      after_tokens: before_tokens + gap,
      delta_tokens: gap,
      delta_qwen_tokens: 0,
      cause,
    },
  ];
}
