// The settings with which Claude Code can be made to leave something out of its boot. `trim` writes them, and the
// other commands quote them.

import { CORE } from '../model/boot.js';
import type { Extension } from '../model/extension.js';
import { serverId } from '../model/names.js';
import type { SettingEntry } from '../model/trim.js';
import type { Inventory } from './inventory.js';
import { isAtLeast } from './version.js';

const set = (path: string[], value: unknown): SettingEntry => ({ path, value, isItem: false });
const add = (path: string[], value: unknown): SettingEntry => ({ path, value, isItem: true });
const deny = (rule: string) => add(['permissions', 'deny'], rule);

/** A setting that may take something out of the boot. Only a measurement tells whether it does. */
export interface Lever {
  entry: SettingEntry;
  /** What the user loses by it, in a sentence or two. */
  givesUp: string;
}

/** What decides whether a lever applies. */
export interface LeverContext extends Inventory {
  version: string;
  /** Whether the file is shared with a team, whose releases we do not know. */
  isShared: boolean;
}

/** Makes one lever for extensions of one kind. */
interface LeverRule {
  kind: Extension['kind'];
  /** Nothing where the lever does not apply. */
  entry(target: Extension, client: LeverContext): SettingEntry | false | undefined;
}

const serverIn = ({ servers }: Inventory, name: string) =>
  servers.find((server) => serverId(server.name) === serverId(name));

/** Of the levers for one kind, the next is tried when the one before has no effect. A deny rule costs tokens, so it is last. */
const RULES: LeverRule[] = [
  {
    kind: 'tool',
    entry: ({ name }) => name === 'Workflow' && set(['disableWorkflows'], true),
  },
  { kind: 'tool', entry: ({ name }) => deny(name) },
  { kind: 'mcp_tool', entry: ({ name }) => deny(name) },
  {
    kind: 'mcp_server',
    entry({ name, plugin }, client) {
      const server = serverIn(client, name);
      const mayBeInMcpJson = plugin === CORE && (server?.source ?? 'project') === 'project';
      return mayBeInMcpJson && server && add(['disabledMcpjsonServers'], server.name);
    },
  },
  {
    kind: 'mcp_server',
    entry({ name }, client) {
      const serverName = serverIn(client, name)?.name;
      // Release 2.1.131 ignores a whole settings file, deny rules included, for one odd name in this list.
      const isSafe =
        serverName === serverId(name) || (!client.isShared && isAtLeast(client.version, '2.1.200'));
      return serverName !== undefined && isSafe && add(['deniedMcpServers'], { serverName });
    },
  },
  { kind: 'mcp_server', entry: ({ name }) => deny(`mcp__${serverId(name)}`) },
  {
    kind: 'plugin',
    entry({ name }, { plugins }) {
      const id = plugins.find((plugin) => plugin.name === name)?.id;
      return id !== undefined && set(['enabledPlugins', id], false);
    },
  },
  {
    kind: 'skill',
    // The client applies no override to a plugin's skill.
    entry: ({ name, plugin }) => plugin === CORE && set(['skillOverrides', name], 'user-invocable-only'),
  },
  {
    kind: 'agent',
    entry: ({ name }) => deny(`Agent(${name.replace(/[\\()]/g, '\\$&')})`),
  },
];

/** What is lost with the larger built-in tools, since their names do not always say. */
const TOOL_LOSSES = new Map([
  ['Workflow', 'Workflows no longer run, and nor does /deep-research.'],
  ['ScheduleWakeup', '/loop no longer works without an interval.'],
  ['ReportFindings', '/code-review gives its findings as plain text.'],
  ['ListAgents', 'Claude can no longer list the agents that it could message.'],
  ['TodoWrite', 'Claude no longer keeps a to-do list.'],
  ['WebFetch', 'Claude can no longer read web pages with it.'],
  ['WebSearch', 'Claude can no longer search the web.'],
]);

function lossOf({ kind, name }: Extension, { commands }: Inventory): string {
  switch (kind) {
    case 'tool':
      return TOOL_LOSSES.get(name) ?? 'Claude can no longer call it.';
    case 'mcp_tool':
      return 'Claude can no longer call it.';
    case 'mcp_server':
      return 'Claude can no longer use any of its tools.';
    case 'plugin':
      return 'All its skills, commands, agents and servers go.';
    case 'agent':
      return 'Claude can no longer start it.';
    case 'skill':
      return `Claude no longer starts it by itself.${commands?.includes(name) ? ` You can still type /${name}.` : ''}`;
  }
}

/** The levers that might take an extension out, best first. */
export function leversFor(extension: Extension, client: LeverContext): Lever[] {
  const levers: Lever[] = [];
  for (const rule of RULES) {
    const entry = rule.kind === extension.kind && rule.entry(extension, client);
    if (entry) levers.push({ entry, givesUp: lossOf(extension, client) });
  }
  return levers;
}

/** Settings that change how Claude works, so that no history can call them unused. */
export const SWITCHES: Record<string, Lever> = {
  'auto-memory': {
    entry: set(['autoMemoryEnabled'], false),
    givesUp: 'Claude no longer keeps notes for itself between sessions.',
  },
  'git-instructions': {
    entry: set(['includeGitInstructions'], false),
    givesUp: 'Claude no longer gets the git status, or guidance on commits and pull requests.',
  },
  'short-descriptions': {
    entry: set(['skillListingMaxDescChars'], 100),
    givesUp: "Claude sees only the first 100 characters of each skill's description.",
  },
};

/**
 * The entry that cancels one of a trim's when a stronger source sets it, so that the trim's effect can be measured
 * again. There is none for an item of a list, since the client joins the lists of all its sources.
 */
export function oppositeOf({ path, value, isItem }: SettingEntry): SettingEntry | undefined {
  if (isItem) return undefined;
  if (typeof value === 'boolean') return set(path, !value);
  return path[0] === 'skillOverrides' ? set(path, 'on') : undefined;
}
