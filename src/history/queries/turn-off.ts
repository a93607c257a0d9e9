import { printable } from '../../base/text.js';
import { CORE } from '../../model/boot.js';
import type { Extension } from '../../model/extension.js';
import { serverId } from '../../model/names.js';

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

function serverAdvice({ name, plugin }: Extension, hasInstructions: boolean): string {
  if (plugin !== CORE || serverId(name).startsWith('claude_ai_')) return 'disable it in /mcp';
  // In a tool's name, `_` may stand for any character. Instructions carry the server's name as it is.
  const isConfiguredName = hasInstructions || !name.includes('_') || name !== serverId(name);
  const word = isConfiguredName ? shellWord(name) : undefined;
  if (word) return `disable it in /mcp, or: claude mcp remove ${word}`;
  return `disable it in /mcp, or ${deny(`mcp__${serverId(name)}`)}`;
}

/** One line of advice, which people paste from. */
export function howToTurnOff(extension: Extension, hasInstructions: boolean): string {
  const { kind, name, plugin } = extension;
  switch (kind) {
    case 'plugin': {
      const word = /\s/.test(name) ? undefined : shellWord(name);
      return word ? `claude plugin disable ${word}` : 'disable it in /plugin';
    }
    case 'mcp_server':
      return serverAdvice(extension, hasInstructions);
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
