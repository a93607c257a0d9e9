import { hash } from 'node:crypto';
import { componentKey, type Component } from '../../model/boot.js';
import { isWrapper } from '../../model/diff/cause.js';
import { plainModelName } from '../../model/model-name.js';
import type { Miss } from '../../model/observation.js';
import type { MessagesRequest } from '../../wire/request.js';
import type { Conversation } from './conversations.js';
import { isCompacted, type PrefixDigests } from './prefix.js';

export type Reason = Pick<Miss, 'cause' | 'name'>;

/** All of a request that decides what it can read from the cache, but for its later messages. */
export interface CacheKey {
  conversation: Conversation;
  /** Each of `SETTINGS`, as JSON. */
  settings: Partial<Record<string, string>>;
}

/** Gives the components of a conversation's prefix, while they are remembered. */
export type ComponentsOf = (conversation: Conversation) => Component[] | undefined;

type Level = Exclude<keyof PrefixDigests, 'summary'>;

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

/** The first difference between two requests, in the order in which the cache reads them. */
export function firstChange(was: CacheKey, now: CacheKey, componentsOf: ComponentsOf): Reason | undefined {
  const [a, b] = [was.conversation, now.conversation];
  if (plainModelName(a.profile.model) !== plainModelName(b.profile.model)) {
    return { cause: 'model', name: b.profile.model };
  }
  const isComparable = a.fidelity === b.fidelity && a.fidelity !== 'partial';

  function inSettings(fields: string[]): Reason | undefined {
    const name = fields.find((field) => was.settings[field] !== now.settings[field]);
    return name === undefined || a.fidelity !== b.fidelity ? undefined : { cause: 'settings', name };
  }

  function inLevel(level: Level): Reason | undefined {
    if (!isComparable || a.digests?.[level] === b.digests?.[level]) return undefined;
    const [before, after] = [componentsOf(a), componentsOf(b)];
    if (!before || !after) return { cause: 'unknown', name: '' };
    const changed = firstChanged(sentIn(level, before), sentIn(level, after));
    // The user's words have no digest of their own.
    return changed
      ? reasonOf(changed)
      : { cause: level === 'messages' ? 'conversation' : 'unknown', name: '' };
  }

  const early = inLevel('tools') ?? inSettings(SETTINGS.system) ?? inLevel('system');
  // At a compaction the client also writes its own tools and prompt anew.
  const isClients = !early || early.cause === 'tool' || early.cause === 'system_prompt';
  if (isClients && isCompacted(a.digests, b.digests)) return { cause: 'compaction', name: '' };
  return early ?? inSettings(SETTINGS.messages) ?? inLevel('messages');
}

/** A row of no tokens, as the billing block and a deferred schema are, is not in the cache. */
const sentIn = (level: Level, components: Component[]) =>
  components.filter(
    ({ origin, category, qwen_tokens }) =>
      origin.startsWith(`/${level}`) &&
      category !== 'conversation' &&
      (qwen_tokens > 0 || category === 'api_overhead'),
  );

function firstChanged(before: Component[], after: Component[]): Component | undefined {
  const unwrapped = (components: Component[]) => components.filter((one) => !isWrapper(one));
  return firstDifferent(unwrapped(before), unwrapped(after)) ?? firstDifferent(before, after);
}

/** The first component that was added, removed, rewritten or moved. */
function firstDifferent(before: Component[], after: Component[]): Component | undefined {
  const isIn = (components: Component[], one: Component) =>
    components.some((other) => componentKey(other) === componentKey(one));
  for (const [index, now] of after.entries()) {
    const was = before[index];
    if (!was) return now;
    if (componentKey(was) !== componentKey(now)) return isIn(before, now) && !isIn(after, was) ? was : now;
    if (was.hash !== now.hash) return now;
  }
  return before[after.length];
}

function reasonOf({ category, name, group, origin }: Component): Reason {
  if (category === 'memory') return { cause: 'memory_file', name: group };
  if (category === 'skill' || category === 'agent' || category === 'hook') return { cause: category, name };
  if (group !== '') return { cause: 'mcp_server', name: group };
  const isTool = category === 'deferred_tool' || origin.startsWith('/tools');
  return { cause: isTool ? 'tool' : 'system_prompt', name };
}
