// Says what one change of a trim takes out of the boot: the thing that it names, and all that goes with that.

import type { ComponentKey } from './boot.js';
import { extensionKey, extensionsOf, extensionTitle, type ExtensionName } from './extension.js';
import type { TrimChange } from './trim.js';

export type ChangeName = Pick<TrimChange, 'kind' | 'name'>;

export const changeKey = ({ kind, name }: ChangeName): string =>
  kind === 'switch' ? `switch ${name}` : extensionKey({ kind, name });

/** A title such as `MCP server tides` or `switch auto-memory`. */
export const changeTitle = ({ kind, name }: ChangeName): string =>
  kind === 'switch' ? `switch ${name}` : extensionTitle({ kind, name });

/** The client's own skills that `disableWorkflows` takes away with the Workflow tool. */
const WORKFLOW_SKILLS: ExtensionName[] = [
  { kind: 'skill', name: 'workflow-authoring' },
  { kind: 'skill', name: 'deep-research' },
];

export const partsOfChange = ({ entry, parts }: TrimChange): ExtensionName[] =>
  entry?.path[0] === 'disableWorkflows' ? [...parts, ...WORKFLOW_SKILLS] : parts;

/** Whether a change takes a component out of the boot. */
export function takesOut(change: TrimChange, component: ComponentKey): boolean {
  const keys = [change, ...partsOfChange(change)].map(changeKey);
  return extensionsOf(component).some((one) => keys.includes(extensionKey(one)));
}

/** Whether a change explains why a call was refused. */
export function explainsRefusal(change: TrimChange, call: ComponentKey): boolean {
  // A call that reads a server's resource is filed under the server, though its tool is the client's own.
  if (change.kind === 'tool' && call.category === 'mcp_tool') return change.name === call.name;
  // The client accepts a plugin's skill without the plugin's name.
  const isShortFor = ({ kind, name }: ExtensionName) =>
    kind === 'skill' && call.category === 'skill' && name.endsWith(`:${call.name}`);
  return takesOut(change, call) || change.parts.some(isShortFor);
}

/** The switch that can alter a component. A switch takes out no extension, and its record lists no components. */
export function switchActingOn({ category, name }: ComponentKey): string | undefined {
  if (category === 'skill') return 'short-descriptions';
  if (category === 'system_prompt' && /memory/i.test(name)) return 'auto-memory';
  return /^(?:Bash|PowerShell)$|\bgit|commit/i.test(name) ? 'git-instructions' : undefined;
}
