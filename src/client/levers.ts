import { isDeepStrictEqual } from 'node:util';
import { fieldsOf, isObject } from '../base/json.js';
import { CORE } from '../model/boot.js';
import type { Extension } from '../model/extension.js';
import { serverId } from '../model/names.js';
import type { SettingEntry } from '../model/trim.js';
import { isAtLeast, type Inventory } from './inventory.js';

const set = (path: string[], value: unknown): SettingEntry => ({ path, value, isItem: false });
const add = (path: string[], value: unknown): SettingEntry => ({ path, value, isItem: true });
const deny = (rule: string) => add(['permissions', 'deny'], rule);

/** What a lever may have to know. */
export interface LeverContext extends Inventory {
  version: string;
  /** Whether the file is shared with a team, whose releases we do not know. */
  isShared: boolean;
}

/** A setting that may take something out of the boot. Only a measurement tells whether it does. */
interface Lever {
  kind: Extension['kind'];
  /** At most 28 characters, to fit a table of 80 columns. */
  givesUp: string;
  /** Nothing where the lever does not apply. */
  entry(target: Extension, client: LeverContext): SettingEntry | false | undefined;
}

const serverIn = ({ servers }: Inventory, name: string) =>
  servers.find((server) => serverId(server.name) === serverId(name));

/** Of the levers for one kind, the next is tried when the one before has no effect. */
const LEVERS: Lever[] = [
  {
    kind: 'tool',
    givesUp: 'workflows',
    entry: ({ name }) => name === 'Workflow' && set(['disableWorkflows'], true),
  },
  { kind: 'tool', givesUp: 'Claude calling it', entry: ({ name }) => deny(name) },
  { kind: 'mcp_tool', givesUp: 'this tool; its server stays', entry: ({ name }) => deny(name) },
  {
    kind: 'mcp_server',
    givesUp: 'the whole server',
    entry({ name, plugin }, client) {
      const server = serverIn(client, name);
      const mayBeProjects = plugin === CORE && (server?.source ?? 'project') === 'project';
      return mayBeProjects && server && add(['disabledMcpjsonServers'], server.name);
    },
  },
  {
    kind: 'mcp_server',
    givesUp: 'the whole server',
    entry({ name }, client) {
      const serverName = serverIn(client, name)?.name;
      // Release 2.1.131 ignores a whole settings file, deny rules included, for one odd name in this list.
      const isSafe =
        serverName === serverId(name) || (!client.isShared && isAtLeast(client.version, '2.1.200'));
      return serverName !== undefined && isSafe && add(['deniedMcpServers'], { serverName });
    },
  },
  { kind: 'mcp_server', givesUp: 'all its tools', entry: ({ name }) => deny(`mcp__${serverId(name)}`) },
  {
    kind: 'plugin',
    givesUp: 'all that it brings',
    entry({ name }, { plugins }) {
      const id = plugins.find((plugin) => plugin.name === name)?.id;
      return id !== undefined && set(['enabledPlugins', id], false);
    },
  },
  {
    kind: 'skill',
    givesUp: 'Claude using it; any /name stays',
    // The client applies no override to a plugin's skill.
    entry: ({ name, plugin }) => plugin === CORE && set(['skillOverrides', name], 'user-invocable-only'),
  },
  {
    kind: 'agent',
    givesUp: 'Claude starting it',
    entry: ({ name }) => deny(`Agent(${name.replace(/[\\()]/g, '\\$&')})`),
  },
];

/** What the larger built-in tools are for, since their names do not always say. */
const TOOL_USES = new Map([
  ['Workflow', 'workflows and their skills'],
  ['ScheduleWakeup', 'self-paced /loop'],
  ['ReportFindings', 'structured review findings'],
  ['ListAgents', 'listing agents to message'],
  ['TodoWrite', "Claude's to-do list"],
  ['WebFetch', 'reading web pages'],
  ['WebSearch', 'searching the web'],
]);

/** One way to make one change. */
export interface Way {
  entry: SettingEntry;
  givesUp: string;
}

/** The ways to take something out, best first. */
export const waysToRemove = (target: Extension, client: LeverContext): Way[] =>
  LEVERS.flatMap((lever) => {
    const entry = lever.kind === target.kind && lever.entry(target, client);
    return entry
      ? { entry, givesUp: (target.kind === 'tool' && TOOL_USES.get(target.name)) || lever.givesUp }
      : [];
  });

/** Settings that change how Claude works, so that no history can call them unused. */
export const SWITCHES: Record<string, Way> = {
  'auto-memory': {
    entry: set(['autoMemoryEnabled'], false),
    givesUp: "Claude's own notes between sessions",
  },
  'git-instructions': {
    entry: set(['includeGitInstructions'], false),
    givesUp: 'the git status, and commit and PR guidance',
  },
  'short-descriptions': {
    entry: set(['skillListingMaxDescChars'], 100),
    givesUp: 'skill descriptions past 100 characters',
  },
};

/** The entry that outranks a trim's, so that its effect can be measured again. No list item can be outranked. */
export function opposite({ path, value, isItem }: SettingEntry): SettingEntry | undefined {
  if (isItem) return undefined;
  if (typeof value === 'boolean') return set(path, !value);
  return path[0] === 'skillOverrides' ? set(path, 'on') : undefined;
}

export const valueAt = (settings: unknown, path: string[]): unknown =>
  path.reduce(
    (value, key) => (isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined),
    settings,
  );

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export function hasEntry(settings: unknown, { path, value, isItem }: SettingEntry): boolean {
  const found = valueAt(settings, path);
  return (isItem ? listOf(found) : [found]).some((one) => isDeepStrictEqual(one, value));
}

function withEntry(settings: unknown, entry: SettingEntry): unknown {
  const [key, ...path] = entry.path;
  if (key === undefined) return entry.isItem ? [...listOf(settings), entry.value] : entry.value;
  return { ...fieldsOf(settings), [key]: withEntry(valueAt(settings, [key]), { ...entry, path }) };
}

/** Settings with entries merged in, as the client merges its files. */
export const withEntries = (settings: object, entries: SettingEntry[]): Record<string, unknown> =>
  fieldsOf(
    entries.reduce<unknown>((all, entry) => (hasEntry(all, entry) ? all : withEntry(all, entry)), settings),
  );
