// Tells the user how to turn something off by hand: with the setting that `trim` would write, from the table in
// levers.ts, or with one of the client's own commands.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, sep } from 'node:path';
import { quotedWord } from '../base/shell.js';
import { printable } from '../base/text.js';
import { CORE, type ComponentKey } from '../model/boot.js';
import type { Extension } from '../model/extension.js';
import { serverId } from '../model/names.js';
import { switchOfOwnServer, type ServerSwitch } from '../model/own-servers.js';
import { COWORK_PROJECT, OPENCODE, type Profile } from '../model/profile.js';
import type { SettingEntry } from '../model/trim.js';
import { isDenyRule } from './deny-rules.js';
import { leversFor, type LeverContext } from './levers.js';

/** The components of an extension in one boot, and whose boot that was. */
export interface LoadedAs {
  rows: ComponentKey[];
  profile: Profile;
}

const FILE = '.claude/settings.local.json';

function settingAdvice({ path, value, isItem }: SettingEntry): string {
  const json = JSON.stringify(value);
  if (isItem) return `in ${FILE}, add ${json} to ${path.join('.')}`;
  const field = `${JSON.stringify(path.at(-1))}: ${json}`;
  return path.length > 1 ? `in ${FILE}, add ${field} to ${path[0]}` : `in ${FILE}, set ${field}`;
}

/** A name as one word of a shell command. Undefined for one that was cut short or cannot be printed. */
function shellWord(name: string): string | undefined {
  if (name !== printable(name) || name.endsWith('…')) return undefined;
  return (name.startsWith('-') ? '-- ' : '') + quotedWord(name);
}

const IN_MCP_MENU = 'disable it in /mcp';

/** Each takes the advice to add a deny rule, which is the only setting for such a server. */
const OWN_SERVER_ADVICE: Record<ServerSwitch, (deny: string) => string> = {
  '/chrome': () => 'in /chrome, set "Enabled by default" to No, or start with: claude --no-chrome',
  // The client hides this server from /mcp. The rule leaves the editor connected, for its diffs and selections.
  '/ide': (deny) => `${deny}, or disconnect the editor in /ide`,
  '/mcp': () => IN_MCP_MENU,
  app: (deny) => `the app that starts Claude Code adds it; ${deny}`,
};

/** The entrypoints of programs that start the client, and that mostly give it their own servers. */
const HOST_PROGRAMS = new Set(['sdk-ts', 'sdk-py', 'claude-code-github-action']);

/** Each of Cowork's tasks has a new folder and new settings, so none of the client's own ways lasts there. */
const COWORK_ADVICE = "if you added it to Cowork, turn it off in the app's settings";

/** The advice for a boot that Claude Code's settings do not reach. */
function otherAppAdvice({ kind, name }: Extension, { project, entrypoint }: Profile): string | undefined {
  if (entrypoint === 'local-agent' || project === COWORK_PROJECT) return COWORK_ADVICE;
  if (entrypoint !== OPENCODE) return undefined;
  const quoted = JSON.stringify(name);
  if (kind === 'mcp_server') return `in opencode.json, set "enabled": false for ${quoted} under mcp`;
  const within = { skill: '.skill', agent: '.task', tool: '', mcp_tool: '', plugin: '' }[kind];
  return `in opencode.json, add ${quoted}: "deny" to permission${within}`;
}

/** Whether the user can turn an extension off with a command or a menu, and so with no setting of ours. */
export function hasCommandFor(extension: Extension, profile: Profile): boolean {
  if (otherAppAdvice(extension, profile) || extension.kind === 'plugin') return true;
  return extension.kind === 'mcp_server' && switchOfOwnServer(extension.name) !== 'app';
}

/** The shell command that turns off a plugin or a server, if its name is known exactly. It may act on every project. */
function shellCommandFor({ kind, name, plugin }: Extension, rows: ComponentKey[]): string | undefined {
  const word = shellWord(name);
  if (!word) return undefined;
  if (kind === 'plugin') return /\s/.test(name) ? undefined : `claude plugin disable ${word}`;
  // In a tool's name, `_` may stand for any character. Instructions carry the server's name as it is.
  const hasInstructions = rows.some(({ category }) => category === 'mcp_instructions');
  const isConfiguredName = hasInstructions || !name.includes('_') || name !== serverId(name);
  return kind === 'mcp_server' && plugin === CORE && isConfiguredName
    ? `claude mcp remove ${word}`
    : undefined;
}

/** For a server that no file on this machine defines. `deny` is the advice to add a deny rule. */
function serverAdvice(server: Extension, { rows, profile }: LoadedAs, deny: string): string {
  if (server.plugin !== CORE) return IN_MCP_MENU;
  const ownSwitch = switchOfOwnServer(server.name);
  if (ownSwitch) return OWN_SERVER_ADVICE[ownSwitch](deny);
  if (HOST_PROGRAMS.has(profile.entrypoint)) {
    return `leave it out where the program starts Claude Code, or ${deny}`;
  }
  const command = shellCommandFor(server, rows);
  return command ? `${IN_MCP_MENU}, or: ${command}` : `${IN_MCP_MENU}, or ${deny}`;
}

function pluginSkillAdvice({ name, plugin }: Extension, { plugins }: LeverContext): string {
  const ownName = name.slice(name.indexOf(':') + 1);
  const skillFile = join('skills', ownName, 'SKILL.md');
  const root = plugins.find((one) => one.name === plugin)?.path;
  const paths = root ? [join(root, skillFile), join(root, 'commands', `${ownName}.md`)] : [];
  const path = paths.find((one) => existsSync(one))?.replace(homedir() + sep, `~${sep}`);
  const place = path ?? `its file in the plugin ${plugin}, usually ${skillFile}`;
  return `set disable-model-invocation: true in ${place}; an update of the plugin undoes that`;
}

/** One line of advice, which people paste from. If other projects load it too, a way that spares them is enough. */
export function howToTurnOff(
  extension: Extension,
  loaded: LoadedAs,
  client: LeverContext,
  isInOtherProjects: boolean,
): string {
  const inOtherApp = otherAppAdvice(extension, loaded.profile);
  if (inOtherApp) return inOtherApp;
  const command = shellCommandFor(extension, loaded.rows);
  const entry = leversFor(extension, client)[0]?.entry;
  if (!entry && extension.kind === 'skill') return pluginSkillAdvice(extension, client);
  if (!entry) return command ?? 'disable it in /plugin';

  const setting = settingAdvice(entry);
  if (extension.kind === 'mcp_server' && isDenyRule(entry)) return serverAdvice(extension, loaded, setting);
  return command && !isInOtherProjects ? `${setting}, or: ${command}` : setting;
}
