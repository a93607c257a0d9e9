// The settings with which Claude Code can be made to leave something out of its boot.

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
  /** What the user loses by it. */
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
  /** At most 28 characters, to fit a table of 80 columns. */
  givesUp: string;
  /** Nothing where the lever does not apply. */
  entry(target: Extension, client: LeverContext): SettingEntry | false | undefined;
}

const serverIn = ({ servers }: Inventory, name: string) =>
  servers.find((server) => serverId(server.name) === serverId(name));

/** Of the levers for one kind, the next is tried when the one before has no effect. */
const RULES: LeverRule[] = [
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
      const mayBeInMcpJson = plugin === CORE && (server?.source ?? 'project') === 'project';
      return mayBeInMcpJson && server && add(['disabledMcpjsonServers'], server.name);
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

/** The levers that might take an extension out, best first. */
export function leversFor(extension: Extension, client: LeverContext): Lever[] {
  const toolUse = extension.kind === 'tool' ? TOOL_USES.get(extension.name) : undefined;
  const levers: Lever[] = [];
  for (const rule of RULES) {
    const entry = rule.kind === extension.kind && rule.entry(extension, client);
    if (entry) levers.push({ entry, givesUp: toolUse ?? rule.givesUp });
  }
  return levers;
}

/** Seen on 2.1.353, with names of the usual length. */
const DENY_RULE_TOKENS = 15;

/**
 * What one of our entries adds to an interactive boot. That starts in auto mode, whose instructions quote each deny
 * rule. A headless boot does not, so no trial shows this.
 */
export const tokensAddedBy = ({ path }: SettingEntry): number =>
  path.join('.') === 'permissions.deny' ? DENY_RULE_TOKENS : 0;

/** Settings that change how Claude works, so that no history can call them unused. */
export const SWITCHES: Record<string, Lever> = {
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

/**
 * The entry that cancels one of a trim's when a stronger source sets it, so that the trim's effect can be measured
 * again. There is none for an item of a list, since the client joins the lists of all its sources.
 */
export function oppositeOf({ path, value, isItem }: SettingEntry): SettingEntry | undefined {
  if (isItem) return undefined;
  if (typeof value === 'boolean') return set(path, !value);
  return path[0] === 'skillOverrides' ? set(path, 'on') : undefined;
}
