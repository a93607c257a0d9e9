import { printable } from '../../base/text.js';
import { CORE } from '../../model/boot.js';
import type { Extension } from '../../model/extension.js';
import { serverId } from '../../model/names.js';
import { switchOfOwnServer, type ServerSwitch } from '../../model/own-servers.js';
import { COWORK_PROJECT, OPENCODE, type Profile } from '../../model/profile.js';

// Tells the user how to turn off an MCP server, plugin, tool, skill or agent.

const FILE = '.claude/settings.local.json';

/** A name as one word of a shell command. Undefined for one that was cut short or cannot be printed. */
function shellWord(name: string): string | undefined {
  if (name !== printable(name) || name.endsWith('…')) return undefined;
  const endOfFlags = name.startsWith('-') ? '-- ' : '';
  if (/^[\w.@-]+$/.test(name)) return endOfFlags + name;
  // Double quotes are preferred, since they also work on Windows. But a shell still acts on these characters in them.
  const needsSingleQuotes = /["$`\\!%]/.test(name);
  return endOfFlags + (needsSingleQuotes ? `'${name.replaceAll("'", String.raw`'\''`)}'` : `"${name}"`);
}

const deny = (rule: string) => `in ${FILE}, add ${JSON.stringify(rule)} to permissions.deny`;

const denyServer = (name: string) => deny(`mcp__${serverId(name)}`);

const OWN_SERVER_ADVICE: Record<ServerSwitch, (name: string) => string> = {
  '/chrome': () => 'in /chrome, set "Enabled by default" to No, or start with: claude --no-chrome',
  // The client hides this server from /mcp. The rule leaves the editor connected, for its diffs and selections.
  '/ide': (name) => `${denyServer(name)}, or disconnect the editor in /ide`,
  '/mcp': () => 'disable it in /mcp',
  app: (name) => `the app that starts Claude Code adds it; ${denyServer(name)}`,
};

/** The entrypoints of programs that start the client, and that mostly give it their own servers. */
const HOST_PROGRAMS = new Set(['sdk-ts', 'sdk-py', 'claude-code-github-action']);

/** Each of Cowork's tasks has a new folder and new settings, so none of the client's own ways lasts there. */
const COWORK_ADVICE = "if you added it to Cowork, turn it off in the app's settings";

function openCodeAdvice({ kind, name }: Extension): string {
  const quoted = JSON.stringify(name);
  if (kind === 'mcp_server') return `in opencode.json, set "enabled": false for ${quoted} under mcp`;
  const within = { skill: '.skill', agent: '.task', tool: '', mcp_tool: '', plugin: '' }[kind];
  return `in opencode.json, add ${quoted}: "deny" to permission${within}`;
}

function serverAdvice({ name, plugin }: Extension, hasInstructions: boolean, entrypoint: string): string {
  if (plugin !== CORE) return 'disable it in /mcp';
  const ownSwitch = switchOfOwnServer(name);
  if (ownSwitch) return OWN_SERVER_ADVICE[ownSwitch](name);
  if (HOST_PROGRAMS.has(entrypoint))
    return `leave it out where the program starts Claude Code, or ${denyServer(name)}`;
  // In a tool's name, `_` may stand for any character. Instructions carry the server's name as it is.
  const isConfiguredName = hasInstructions || !name.includes('_') || name !== serverId(name);
  const word = isConfiguredName ? shellWord(name) : undefined;
  if (word) return `disable it in /mcp, or: claude mcp remove ${word}`;
  return `disable it in /mcp, or ${denyServer(name)}`;
}

/** One line of advice, which people paste from. */
export function howToTurnOff(
  extension: Extension,
  hasInstructions: boolean,
  { project, entrypoint }: Profile,
): string {
  if (entrypoint === OPENCODE) return openCodeAdvice(extension);
  if (entrypoint === 'local-agent' || project === COWORK_PROJECT) return COWORK_ADVICE;
  const { kind, name, plugin } = extension;
  switch (kind) {
    case 'plugin': {
      const word = /\s/.test(name) ? undefined : shellWord(name);
      return word ? `claude plugin disable ${word}` : 'disable it in /plugin';
    }
    case 'mcp_server':
      return serverAdvice(extension, hasInstructions, entrypoint);
    case 'tool':
    case 'mcp_tool':
      return name === 'Workflow' ? `in ${FILE}, set "disableWorkflows": true` : deny(name);
    case 'agent':
      return deny(`Agent(${name})`);
    case 'skill':
      // Both ways take it out of the boot and leave its slash command. The setting skips plugins' skills.
      return plugin === CORE
        ? `in ${FILE}, add ${JSON.stringify(name)}: "user-invocable-only" to skillOverrides`
        : "set disable-model-invocation: true in the skill's own file, in the plugin";
  }
}
