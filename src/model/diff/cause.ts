import { componentKey, CORE, type Boot, type ComponentKey } from '../boot.js';
import { modelLabel } from '../model-name.js';
import { serverId } from '../names.js';
import { isFromMcp } from '../subtotals.js';
import { bundledIn, likelyBundledIn } from './bundled.js';
import { isByDescriptionCap } from './description-cap.js';
import { isFrame, isMcpWrapper, isWrapper } from './wrappers.js';

// Gives each change between two boots its cause: a server, a plugin, a file, a new release and so on.
// Throughout, `a` is the earlier boot and `b` the later.

export type CauseKind =
  | 'client_release'
  | 'model'
  | 'tool_search'
  | 'mcp_server'
  | 'plugin'
  | 'memory_file'
  | 'skill'
  | 'agent'
  | 'hook'
  | 'environment'
  | 'settings'
  | 'server_side'
  | 'not_recorded'
  | 'trim';

/** Why a component changed. `name` is the release, model, server, plugin, file, skill, agent or event. */
export interface Cause {
  kind: CauseKind;
  name: string;
  /** With a release: the new model, if that changed too. Nothing tells which of the two changed the text. */
  model?: string;
  /** With `not_recorded`: the release that came at the same time. Nothing shows that it is the cause. */
  with_release?: string;
  /** With `not_recorded`: it is small enough to be an error of counting, and so is no news by itself. */
  within_error?: true;
}

/** Token figures are on the later boot's scale. `edited` is new text of the same size. */
export interface Change extends ComponentKey {
  change: 'added' | 'removed' | 'grown' | 'shrunk' | 'edited' | 'renamed';
  /** The earlier name of a tool that was `renamed`. */
  former_name?: string;
  before_tokens: number;
  after_tokens: number;
  delta_tokens: number;
  delta_qwen_tokens: number;
  cause: Cause;
}

/** A server is `claude.ai Mail` in a boot that has its instructions, and `claude_ai_Mail` in one with only its tools. */
export const causeKey = ({ kind, name }: Cause): string =>
  `${kind} ${kind === 'mcp_server' ? serverId(name) : name}`;

/** The server, plugin, file or other thing that brought a component. Null for the client's own text. */
export function ownerOf({ category, name, plugin, group }: ComponentKey): Cause | null {
  if (category === 'memory') return { kind: 'memory_file', name: group };
  if (category === 'hook') return { kind: 'hook', name };
  if (category === 'environment') return { kind: 'environment', name: '' };
  if (plugin !== CORE) return { kind: 'plugin', name: plugin };
  if (category === 'skill' || category === 'agent') return { kind: category, name };
  return group === '' ? null : { kind: 'mcp_server', name: group };
}

/** What explains a change in the client's own text. */
export function clientCause(a: Boot, b: Boot): Cause {
  const { model } = b.profile;
  const isNewModel = modelLabel(a.profile.model) !== modelLabel(model);
  if (a.client_version !== b.client_version) {
    return { kind: 'client_release', name: b.client_version, ...(isNewModel && { model }) };
  }
  return isNewModel ? { kind: 'model', name: model } : { kind: 'settings', name: '' };
}

/** The tools that are in both boots, loaded in one and deferred in the other. */
function switchedTools(a: Boot, b: Boot): Set<string> {
  const isDeferred = ({ components }: Boot) =>
    new Map(
      components
        .filter(
          ({ category }) => category === 'tool' || category === 'mcp_tool' || category === 'deferred_tool',
        )
        .map(({ name, category }) => [name, category === 'deferred_tool']),
    );
  const was = isDeferred(a);
  const now = isDeferred(b);
  return new Set([...now.keys()].filter((name) => was.has(name) && was.get(name) !== now.get(name)));
}

/**
 * The keys of the skills, agents or MCP tools, if all of one category changed at once across several owners. That
 * means that the client lists them in a new form, and not that each owner edited its own.
 */
function reworded(a: Boot, b: Boot, bundled: Set<string>): string[] {
  const hashes = new Map(a.components.map((row) => [componentKey(row), row.hash]));
  return ['skill', 'agent', 'mcp_tool'].flatMap((category) => {
    const kept = b.components.filter(
      (row) => row.category === category && hashes.has(componentKey(row)) && !bundled.has(componentKey(row)),
    );
    const owners = new Set(
      kept
        .map(ownerOf)
        .filter((owner) => owner !== null)
        .map(causeKey),
    );
    const isAll = owners.size > 1 && kept.every((row) => row.hash !== hashes.get(componentKey(row)));
    return isAll ? kept.map(componentKey) : [];
  });
}

/** How many entries each skill and agent has in a boot's lists. */
function entriesByKey({ components }: Boot): Map<string, number> {
  const entries = new Map<string, number>();
  for (const row of components.filter(({ category }) => category === 'skill' || category === 'agent'))
    entries.set(componentKey(row), (entries.get(componentKey(row)) ?? 0) + 1);
  return entries;
}

/** The components that look like the user's, and that the client accounts for. */
function ownedByClient(a: Boot, b: Boot, client: Cause): Set<string> {
  const find = client.kind === 'client_release' ? likelyBundledIn : bundledIn;
  const keysIn = (boot: Boot) => new Set(find(boot.components, boot.client_version).map(componentKey));
  const earlier = keysIn(a);
  const later = keysIn(b);
  const entriesBefore = entriesByKey(a);
  const entriesAfter = entriesByKey(b);
  // The client lists each of its own once, so a second entry of that name is the user's.
  const hasNamesake = (key: string) =>
    earlier.has(key) && later.has(key) && entriesBefore.get(key) !== entriesAfter.get(key);
  const bundled = new Set([...earlier, ...later].filter((key) => !hasNamesake(key)));
  if (client.kind === 'settings') return bundled;
  const environment = [...a.components, ...b.components].filter(
    ({ category, name }) => category === 'environment' && name !== 'date' && name !== 'git status',
  );
  return new Set([...bundled, ...reworded(a, b, bundled), ...environment.map(componentKey)]);
}

/** The user switches these from one session to the next. Like the date, they are no change of set-up. */
const SESSION_MODES = ['plan mode', 'auto mode'];

/** The cause of what comes with MCP servers, where no single server is known to have brought it. */
const MCP_SERVERS: Cause = { kind: 'mcp_server', name: '' };

export type Uncaused = Omit<Change, 'cause'>;

/** The cause that all of these changes have, if they have one. */
function sharedCause([first, ...others]: Change[]): Cause | undefined {
  return first && others.every(({ cause }) => causeKey(cause) === causeKey(first.cause))
    ? first.cause
    : undefined;
}

/** A wrapper changes with what it wraps. `owned` are the changes to the user's things, and `wrappers` all that changed. */
function wrapperCause(row: Uncaused, wrappers: Uncaused[], owned: Change[], client: Cause): Cause {
  const isSameClient = client.kind === 'settings';
  const ofServers = owned.filter(isFromMcp);
  const serversCause = sharedCause(ofServers) ?? MCP_SERVERS;
  if (isMcpWrapper(row)) {
    // A release may rewrite these too, so then they are the servers' only if they came or went with one.
    const hasComeOrGone = row.change === 'added' || row.change === 'removed';
    const isWithServers = hasComeOrGone && ofServers.some(({ change }) => change === row.change);
    return isSameClient || isWithServers ? serversCause : client;
  }
  if (!isSameClient) return client;
  const shared = sharedCause(owned);
  if (shared || !isFrame(row)) return shared ?? client;
  if (wrappers.some(isMcpWrapper) && row.name === 'reminder tags') return serversCause;
  const framed = owned.filter(({ category }) => row.name.startsWith(category.replace('_', ' ')));
  return (framed[0] ?? owned[0])?.cause ?? client;
}

/** Gives each component that differs between two boots its cause. */
export function withCauses(a: Boot, b: Boot, changed: Uncaused[]): Change[] {
  const client = clientCause(a, b);
  const isSameClient = client.kind === 'settings';
  const own = ownedByClient(a, b, client);
  const switched = switchedTools(a, b);
  function directCause(row: Uncaused): Cause | null {
    if (row.category === 'reminder' && SESSION_MODES.includes(row.name))
      return { kind: 'environment', name: '' };
    if (isByDescriptionCap(row, a, b)) return client;
    const owner = own.has(componentKey(row)) ? null : ownerOf(row);
    // Which of its own tools the client defers is also a matter of its release.
    return switched.has(row.name) && (owner || isSameClient) ? { kind: 'tool_search', name: '' } : owner;
  }
  const direct = changed.map((row) => ({ ...row, cause: directCause(row) }));
  const owned = direct.filter((row): row is Change => row.cause !== null && row.cause.kind !== 'environment');
  const wrappers = changed.filter(isWrapper);
  return direct.map((row) => ({
    ...row,
    cause: row.cause ?? (isWrapper(row) ? wrapperCause(row, wrappers, owned, client) : client),
  }));
}
