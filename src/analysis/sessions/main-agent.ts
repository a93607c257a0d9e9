// Recognises the agent that `--agent` made the main one. The request does not name it, but has the text of its file
// as the system prompt. So this works only for a client on this machine.

import { componentDefinedBy, findAgents, isDefinitionOf, type Definition } from '../../client/definitions.js';
import { isLocalPath, readFileText } from '../../client/files.js';
import { configFolderOf } from '../../client/folders.js';
import { pluginsIn } from '../../client/plugins.js';
import { hasOwnPrompt, hasReplacedPrompt } from '../../model/system-prompt.js';
import type { MessagesRequest } from '../../wire/request.js';
import type { BootDetails } from './conversations.js';
import { systemTexts } from './identity.js';

/** Several agents may have the same text, and then any of them may be the one. */
export function mainAgentsOf(request: MessagesRequest, { components, location }: BootDetails): string[] {
  if (hasOwnPrompt(components)) return [];
  const { workingDirectory, checkout, repository, home } = location;
  // Under an agent a request seldom shows its config folder, and then ours is the likeliest.
  const ours = hasReplacedPrompt(components) ? configFolderOf(process.env) : undefined;
  const userFolders = [...new Set([location.configFolder ?? ours, home && `${home}/.claude`])].filter(
    isLocalPath,
  );
  const projectFolders = [workingDirectory, checkout, repository]
    .filter(isLocalPath)
    .map((root) => `${root}/.claude`);
  const agents = findAgents(
    [...new Set([...projectFolders, ...userFolders])],
    userFolders.flatMap(pluginsIn),
  );

  const prompts = systemTexts(request).map((text) => text.trim());
  const isPrompt = (file: string) => {
    const body = /^---\r?\n[^]*?\n---\r?\n([^]+)/.exec(readFileText(file))?.[1]?.trim();
    return body && prompts.some((text) => text.startsWith(body));
  };
  // An agent that lacks the Agent tool is sent no list of agents.
  const nameOf = (agent: Definition) =>
    components.find(
      ({ category, name, plugin }) =>
        category === 'agent' && plugin === agent.plugin && isDefinitionOf(agent, { kind: 'agent', name }),
    )?.name ?? componentDefinedBy(agent).name;
  return [...new Set(agents.filter(({ files }) => files.some(isPrompt)).map(nameOf))];
}
