import { hash } from 'node:crypto';
import { componentKey, type Component } from '../../model/boot.js';
import { isWrapper } from '../../model/diff/wrappers.js';
import { isSelfChanging, type MissReason } from '../../model/miss-occasion.js';
import { plainModelName } from '../../model/model-name.js';
import { UNKNOWN } from '../../model/profile.js';
import type { DiagnosedCause } from '../../wire/diagnostics.js';
import type { MessagesRequest } from '../../wire/request.js';
import type { KnownConversation } from './conversations.js';
import { reasonBySigns, type MissSign } from './miss-signs.js';
import { isCompacted, type PrefixDigests } from './prefix.js';

// Names the change that made a request miss the prompt cache. The cache reads a request in three levels
// (tools, system prompt, messages), and a change spoils everything after it.

/** All of a request that decides what it can read from the cache, but for its later messages. */
export interface CacheKey {
  conversation: KnownConversation;
  /** Each of `SETTINGS`, as JSON. */
  settings: Partial<Record<string, string>>;
  /** The release of the client that sent it. */
  release: string;
}

/** What is known of a miss besides the two requests' keys. */
export interface MissEvidence {
  signs: MissSign[];
  diagnosedCause: DiagnosedCause | undefined;
  /** Set when earlier messages are known to have been changed or summarised. */
  rewritten: 'conversation' | 'compaction' | undefined;
}

/** Gives the components of a conversation's prefix, while they are remembered. */
export type ComponentsOf = (conversation: KnownConversation) => Component[] | undefined;

type CacheLevel = Exclude<keyof PrefixDigests, 'summary'>;

/** The request fields that are part of the cache's key, by the first level that each spoils. */
const SETTINGS = {
  system: ['speed'],
  messages: ['tool_choice', 'thinking', 'output_config'],
};

const SETTING_FIELDS = Object.values(SETTINGS).flat();
const MAX_SETTING_LENGTH = 200;

export function settingsOf(request: MessagesRequest): CacheKey['settings'] {
  const settings: CacheKey['settings'] = {};
  for (const field of SETTING_FIELDS) {
    if (request[field] == null) continue;
    const json = JSON.stringify(request[field]);
    settings[field] = json.length > MAX_SETTING_LENGTH ? hash('sha256', json) : json;
  }
  return settings;
}

/** The signs of changes that comparing two prompts does not show. Deferred tools are left out of that. */
const SIGNS_BESIDE_PROMPT = new Set<MissSign>(['first tool search', 'effort', 'speed']);

/** The most exact reason that there is evidence for. Undefined if nothing is known to have changed. */
export function explainMiss(
  was: CacheKey,
  now: CacheKey,
  { signs, diagnosedCause, rewritten }: MissEvidence,
  componentsOf: ComponentsOf,
): MissReason | undefined {
  const change = firstChange(was, now, componentsOf) ?? (rewritten && { cause: rewritten, name: '' });
  const areBothWhole = was.conversation.fidelity === 'exact' && now.conversation.fidelity === 'exact';
  if (areBothWhole && !change && !diagnosedCause) {
    // The two prompts are the same, so an event such as a resume or an update changed nothing in them.
    return reasonBySigns(signs.filter((sign) => SIGNS_BESIDE_PROMPT.has(sign)));
  }
  if (isOtherRelease(was, now) && diagnosedCause !== 'model' && mayComeWithRelease(change))
    return { cause: 'client_release', name: now.release };
  if (change && (change.name !== '' || change.cause === 'compaction')) return change;
  return reasonBySigns(signs, diagnosedCause) ?? change;
}

const isOtherRelease = (was: CacheKey, now: CacheKey) =>
  was.release !== now.release && was.release !== UNKNOWN && now.release !== UNKNOWN;

/** A release brings its own tools, prompt and reminders, but not the user's servers, files or settings. */
const CLIENTS_OWN = new Set<MissReason['cause']>(['tool', 'system_prompt', 'conversation', 'unknown']);

const mayComeWithRelease = (change: MissReason | undefined) =>
  !change || (CLIENTS_OWN.has(change.cause) && !isSelfChanging(change));

/** The first difference between two requests, in the order in which the cache reads them. */
function firstChange(was: CacheKey, now: CacheKey, componentsOf: ComponentsOf): MissReason | undefined {
  const earlier = was.conversation;
  const later = now.conversation;
  if (plainModelName(earlier.profile.model) !== plainModelName(later.profile.model)) {
    return { cause: 'model', name: later.profile.model };
  }
  const isComparable = earlier.fidelity === later.fidelity && earlier.fidelity !== 'partial';

  function inSettings(fields: string[]): MissReason | undefined {
    const name = fields.find((field) => was.settings[field] !== now.settings[field]);
    return name === undefined || earlier.fidelity !== later.fidelity
      ? undefined
      : { cause: 'settings', name };
  }

  function inLevel(level: CacheLevel): MissReason | undefined {
    if (!isComparable || earlier.digests?.[level] === later.digests?.[level]) return undefined;
    const before = componentsOf(earlier);
    const after = componentsOf(later);
    if (!before || !after) return { cause: 'unknown', name: '' };
    const changed = firstChanged(sentIn(level, before), sentIn(level, after));
    if (changed) return reasonOf(changed);
    // If the messages differ and no component does, the change is in the user's own words.
    return { cause: level === 'messages' ? 'conversation' : 'unknown', name: '' };
  }

  const early = inLevel('tools') ?? inSettings(SETTINGS.system) ?? inLevel('system');
  // At a compaction the client also writes its own tools and prompt anew.
  const mayBeCompaction = !early || early.cause === 'tool' || early.cause === 'system_prompt';
  if (mayBeCompaction && isCompacted(earlier.digests, later.digests))
    return { cause: 'compaction', name: '' };
  return early ?? inSettings(SETTINGS.messages) ?? inLevel('messages');
}

/**
 * The components of one level. Those of no tokens, such as the billing block, or a deferred schema, are not
 * cached.
 */
const sentIn = (level: CacheLevel, components: Component[]) =>
  components.filter(
    ({ origin, category, qwen_tokens }) =>
      origin.startsWith(`/${level}`) &&
      category !== 'conversation' &&
      (qwen_tokens > 0 || category === 'api_overhead'),
  );

function firstChanged(before: Component[], after: Component[]): Component | undefined {
  const unwrapped = (components: Component[]) => components.filter((component) => !isWrapper(component));
  return firstDifferent(unwrapped(before), unwrapped(after)) ?? firstDifferent(before, after);
}

/** The first component that was added, removed, rewritten or moved. */
function firstDifferent(before: Component[], after: Component[]): Component | undefined {
  const isIn = (components: Component[], component: Component) =>
    components.some((other) => componentKey(other) === componentKey(component));
  for (const [index, now] of after.entries()) {
    const was = before[index];
    if (!was) return now;
    if (componentKey(was) !== componentKey(now)) return isIn(before, now) && !isIn(after, was) ? was : now;
    if (was.hash !== now.hash) return now;
  }
  return before[after.length];
}

function reasonOf({ category, name, group, origin }: Component): MissReason {
  if (category === 'memory') return { cause: 'memory_file', name: group };
  if (category === 'skill' || category === 'agent' || category === 'hook') return { cause: category, name };
  if (group !== '') return { cause: 'mcp_server', name: group };
  const isTool = category === 'deferred_tool' || origin.startsWith('/tools');
  return { cause: isTool ? 'tool' : 'system_prompt', name };
}
