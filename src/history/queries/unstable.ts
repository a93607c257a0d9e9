import { sum } from '../../base/sums.js';
import {
  bestTokens,
  bootComponents,
  componentKey,
  type Boot,
  type Component,
  type ComponentKey,
} from '../../model/boot.js';
import { contentOf, isSameText, type Content } from '../../model/diff/content.js';
import type { Unstable } from '../../model/turn.js';
import type { Sql } from '../store/sql.js';
import { listProfiles, recentBoots } from './boots.js';
import type { Filter } from './filter.js';

// Finds unstable components: those whose text or order differs from one session to the next although nobody edited
// them, such as a tool whose description has the time. A new session cannot read the boot from the cache past such a component.

const MAX_PROFILES = 200;
const BOOTS_COMPARED = 20;
/** A time, a counter or a random id moves the size by no more than this. */
const MAX_DRIFT_QWEN_TOKENS = 8;
/** One difference is an edit. */
const MIN_CHANGES = 2;
/** Of two servers in a random order, only half of the boots differ from the one before. */
const MIN_SHARE = { text: 1 / 2, order: 1 / 4 };
/** A hook's text names its trigger, and a session begins with a start or with /clear. */
const HOOK_TRIGGERS = 2;

/** The components of two successive boots, by their keys. */
interface SuccessiveBoots {
  before: Map<string, Content>;
  after: Map<string, Content>;
}

/** A component as a cache miss would name it. */
function causeOf({ category, name, group }: ComponentKey): Pick<Unstable, 'cause' | 'name'> {
  if (category === 'memory') return { cause: 'memory_file', name: group };
  if (category === 'skill' || category === 'agent' || category === 'hook') return { cause: category, name };
  if (group !== '') return { cause: 'mcp_server', name: group };
  return { cause: category === 'tool' || category === 'deferred_tool' ? 'tool' : 'system_prompt', name };
}

/** The cache reads a request's parts in this order. Whatever follows the first message follows the user's prompt. */
const SHARED_PARTS = ['/tools', '/system', '/messages/0/'];

/**
 * The components that stand before the user's first prompt, in the order in which the cache reads them. Each session
 * has a prompt of its own, so what stands after it is written anew whether it has changed or not.
 */
function beforePrompt(boot: Boot): Component[] {
  // On the newer models the client may put its listings after the prompt, and a partial boot does not show where.
  if (boot.fidelity === 'partial' && boot.tokenizer !== 'claude-4.6') return [];
  const components = bootComponents(boot);
  return SHARED_PARTS.flatMap((part) => components.filter(({ origin }) => `${origin}/`.startsWith(part)));
}

/** The date and the git status are meant to change, and the user can do nothing about them. */
const contentsOf = (boot: Boot) =>
  new Map(
    [...contentOf({ components: beforePrompt(boot) })].filter(
      ([, { category }]) => category !== 'environment',
    ),
  );

/** A new release, or a boot of which we know less, explains a difference by itself. */
const isComparable = (a: Boot, b: Boot) =>
  a.client_version === b.client_version &&
  a.fidelity === b.fidelity &&
  !a.pending_servers?.length &&
  !b.pending_servers?.length;

/**
 * Counts how often a component's text changed while its size stayed about the same. Text that only ever grows is
 * being edited, and does not count.
 */
function changesOfText(key: string, pairs: SuccessiveBoots[]) {
  const versions = pairs.flatMap(({ before, after }) => {
    const was = before.get(key);
    const now = after.get(key);
    return was && now ? [{ was, now, drift: now.qwenTokens - was.qwenTokens }] : [];
  });
  const changed = versions.filter(
    ({ was, now, drift }) => !isSameText(was, now) && Math.abs(drift) <= MAX_DRIFT_QWEN_TOKENS,
  );
  const texts = new Set(changed.flatMap(({ was, now }) => [was.hashes.join(), now.hashes.join()]));
  const isTrigger = changed[0]?.now.category === 'hook' && texts.size <= HOOK_TRIGGERS;
  const isGrowing = changed.every(({ drift }) => drift > 0);
  return { changes: isTrigger || isGrowing ? 0 : changed.length, comparisons: versions.length };
}

/** The first component of a category that two boots both have, and have in different places. */
function firstMoved({ before, after }: SuccessiveBoots, category: string): string | undefined {
  const shared = (one: Map<string, Content>, other: Map<string, Content>) =>
    [...one].filter(([key, content]) => content.category === category && other.has(key)).map(([key]) => key);
  const was = shared(before, after);
  return shared(after, before).find((key, at) => key !== was[at]);
}

/** The boot's tokens from this component to the user's prompt. */
function tokensFrom(boot: Boot, key: string): number {
  const rows = beforePrompt(boot);
  return sum(rows.slice(rows.findIndex((row) => componentKey(row) === key)).map(bestTokens));
}

/** `boots` are the first of each session of one profile, oldest first. */
function unstableIn(boots: Boot[]): Unstable[] {
  const latest = boots.at(-1);
  if (!latest || boots.length <= MIN_CHANGES) return [];
  const contents = boots.map(contentsOf);
  const pairs: SuccessiveBoots[] = [];
  for (const [at, boot] of boots.entries()) {
    const previous = boots[at - 1];
    const before = contents[at - 1];
    const after = contents[at];
    if (previous && before && after && isComparable(previous, boot)) pairs.push({ before, after });
  }
  const current = [...(contents.at(-1) ?? [])];
  const ofText = current.map(([key, content]) => ({
    key,
    content,
    differs: 'text' as const,
    ...changesOfText(key, pairs),
  }));
  const ofOrder = [...new Set(current.map(([, { category }]) => category))].flatMap((category) => {
    const moved = pairs.map((pair) => firstMoved(pair, category)).filter((key) => key !== undefined);
    const [key, content] = current.find(([key]) => moved.includes(key)) ?? [];
    return key && content
      ? [{ key, content, differs: 'order' as const, changes: moved.length, comparisons: pairs.length }]
      : [];
  });
  return [...ofText, ...ofOrder]
    .filter(
      ({ differs, changes, comparisons }) =>
        changes >= Math.max(MIN_CHANGES, comparisons * MIN_SHARE[differs]),
    )
    .map(({ key, content, ...counts }) => ({
      ...causeOf(content),
      project: latest.profile.project,
      ...counts,
      tokens: tokensFrom(latest, key),
    }));
}

const firstOfSessions = (boots: Boot[]) =>
  boots.filter(
    ({ session_id }, at) =>
      session_id === null || boots.findIndex((boot) => boot.session_id === session_id) === at,
  );

/** What makes new sessions start cold, once for each project, with what spoils the most tokens first. */
export function findUnstable(sql: Sql, filter: Filter): Unstable[] {
  const found = listProfiles(sql, filter, MAX_PROFILES)
    .flatMap(({ profile }) =>
      unstableIn(
        firstOfSessions(recentBoots(sql, { ...profile, since: filter.since }, BOOTS_COMPARED).reverse()),
      ),
    )
    .sort((a, b) => b.tokens - a.tokens);
  const distinct = new Map<string, Unstable>();
  for (const unstable of found) {
    const key = JSON.stringify([unstable.cause, unstable.name, unstable.project, unstable.differs]);
    if (!distinct.has(key)) distinct.set(key, unstable);
  }
  return [...distinct.values()];
}
