// Builds the requests of the demo's made-up client.
import type { Block, Headers, MessagesRequest } from '../../wire/request.js';
import { catalogue, prose, sections } from './prose.js';
import { serverInstructions, serverTools, tool } from './tools.js';
import type { Workspace } from './workspace.js';

const DEMO_USER = 'demo';
const HOME = `/home/${DEMO_USER}`;

export const textBlock = (text: string): Block => ({ type: 'text', text });

/** Leaves a part out when it would be a heading over nothing. */
const part = (heading: string, lines: string[], gap = '\n'): string[] =>
  lines.length > 0 ? [[heading, ...lines].join(gap)] : [];

function memoryReminder({ project, memory }: Workspace): string {
  const files = Object.entries(memory).map(([file, sizes]) => {
    const path = file.startsWith('~') ? HOME + file.slice(1) : `${HOME}/${project}/${file}`;
    return `Contents of ${path} (project instructions, checked into the codebase):\n\n${sections('#', sizes)}`;
  });
  const text = ['Codebase and user instructions are shown below.', ...files].join('\n\n');
  return `<system-reminder>\n${text}\n</system-reminder>`;
}

function context(workspace: Workspace, deferred: string[]): string {
  const { project, hookCharacters, agents, servers, skills } = workspace;
  return [
    ...(hookCharacters > 0 ? [`SessionStart:startup hook success: ${prose('hook', hookCharacters)}`] : []),
    '# Environment\nYou have been invoked in the following environment: \n' +
      ` - Primary working directory: ${HOME}/${project}\n - Platform: linux`,
    ...part('The following deferred tools are now available via ToolSearch:', deferred),
    `Available agent types for the Agent tool:\n${catalogue(agents, ' (Tools: *)')}`,
    ...part(
      '# MCP Server Instructions\n\nThe following MCP servers have provided instructions:',
      servers.flatMap(serverInstructions),
      '\n\n',
    ),
    `The following skills are available for use with the Skill tool:\n\n${catalogue(skills)}`,
  ].join('\n\n');
}

/** The first request of a conversation, in the layout of a recent client. */
export function bootRequest(workspace: Workspace, prompt: string): MessagesRequest {
  const { model, system, tools, servers, toolSearch } = workspace;
  const mcpTools = servers.flatMap(serverTools);
  const builtIn = Object.entries(tools).map(([name, characters]) => tool(name, characters));
  const deferred = toolSearch ? mcpTools.map(({ name }) => String(name)) : [];
  return {
    model,
    max_tokens: 32_000,
    stream: true,
    system: [{ ...textBlock(sections('#', system)), cache_control: { type: 'ephemeral' } }],
    tools: [...builtIn, ...(toolSearch ? [tool('ToolSearch', 1400)] : mcpTools)],
    messages: [
      { role: 'user', content: [textBlock(memoryReminder(workspace)), textBlock(prompt)] },
      { role: 'system', content: [textBlock(context(workspace, deferred))] },
    ],
  };
}

export const demoHeaders = ({ version, entrypoint }: Workspace, sessionId: string): Headers => ({
  'user-agent': `claude-cli/${version} (external, ${entrypoint})`,
  'x-claude-code-session-id': sessionId,
  'x-bootgauge-user': DEMO_USER,
});
