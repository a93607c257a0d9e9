import { CORE } from '../../model/boot.js';

/** Something that the user added to the client, and can take away. */
export interface Extension {
  kind: 'mcp_server' | 'plugin' | 'skill' | 'agent';
  name: string;
  plugin: string;
}

/** A name comes from a request, and people paste what we print: only a plain one goes into a command. */
const isPlain = (name: string) => /^\w[\w.@-]*$/.test(name);

export function howToTurnOff({ kind, name, plugin }: Extension): string {
  switch (kind) {
    case 'plugin':
      return isPlain(name) ? `claude plugin disable ${name}` : 'disable it in /plugin';
    case 'mcp_server':
      return plugin === CORE && isPlain(name) && !name.startsWith('claude_ai_')
        ? `disable it in /mcp, or: claude mcp remove ${name}`
        : 'disable it in /mcp';
    case 'agent':
      return `in settings.json, add ${JSON.stringify(`Agent(${name})`)} to permissions.deny`;
    case 'skill':
      // Both ways take it out of the boot and leave its slash command. The setting skips plugins' skills.
      return plugin === CORE
        ? `in settings.json, set skillOverrides ${JSON.stringify({ [name]: 'user-invocable-only' })}`
        : 'set disable-model-invocation: true in its file in the plugin';
  }
}
