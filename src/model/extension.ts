import { CORE, type ComponentKey } from './boot.js';
import { serverId, serverTitle } from './names.js';

/** Something in a boot that a setting can take out. `tool` is one of the client's own. */
export interface Extension {
  kind: 'tool' | 'mcp_server' | 'mcp_tool' | 'plugin' | 'skill' | 'agent';
  name: string;
  plugin: string;
}

export type ExtensionName = Pick<Extension, 'kind' | 'name'>;

/** The same for a server's configured name and for its form in tool names. */
export const extensionKey = ({ kind, name }: ExtensionName): string =>
  `${kind} ${kind === 'mcp_server' ? serverId(name) : name}`;

/** The same for one component in any two boots, however well they knew its plugin and its server's name. */
export const rowId = ({ category, name, group }: ComponentKey): string =>
  JSON.stringify([
    category,
    category === 'mcp_instructions' ? serverId(group) : name,
    category === 'memory' ? group : '',
  ]);

/** The extensions that a component is part of, widest first: its plugin, its server, itself. */
export function extensionsOf({ category, name, plugin, group }: ComponentKey): Extension[] {
  const within = (...own: Extension[]): Extension[] =>
    plugin === CORE ? own : [{ kind: 'plugin', name: plugin, plugin }, ...own];
  if (category === 'skill' || category === 'agent') return within({ kind: category, name, plugin });
  if (category === 'mcp_instructions') return within({ kind: 'mcp_server', name: group, plugin });
  if (category !== 'tool' && category !== 'mcp_tool' && category !== 'deferred_tool') return [];
  return group === ''
    ? within({ kind: 'tool', name, plugin })
    : within({ kind: 'mcp_server', name: group, plugin }, { kind: 'mcp_tool', name, plugin });
}

const extensionKeys = (kind: Extension['kind'], names: string) =>
  names.split(' ').map((name) => extensionKey({ kind, name }));

/** What ordinary work rests on, called lately or not. Without Skill or ToolSearch the boot also grows. */
const ESSENTIAL = new Set([
  ...extensionKeys('tool', 'Read Write Edit MultiEdit NotebookEdit NotebookRead Glob Grep LS LSP'),
  ...extensionKeys('tool', 'Bash PowerShell BashOutput KillBash KillShell TaskOutput TaskStop'),
  ...extensionKeys(
    'tool',
    'Agent Task Skill SlashCommand ToolSearch DeferredToolPlaceholder WaitForMcpServers',
  ),
  ...extensionKeys('tool', 'AskUserQuestion StructuredOutput'),
  // These are OpenCode's.
  ...extensionKeys('tool', 'read write edit apply_patch glob grep list bash task skill question'),
  ...extensionKeys('agent', 'general-purpose claude Explore Plan'),
]);

/** Plan mode has several tools, and releases add to them. */
const isOfPlanMode = ({ kind, name }: ExtensionName) => kind === 'tool' && /Plan(?![a-z])/.test(name);

export const isEssential = (extension: ExtensionName): boolean =>
  ESSENTIAL.has(extensionKey(extension)) || isOfPlanMode(extension);

/** What the client uses with no call from the model, or cannot run one of its own commands without. */
const CLIENT_USES = new Map([
  ['agent statusline-setup', '/statusline relies on it'],
  ['agent output-style-setup', '/output-style:new relies on it'],
  ['agent fork', '/subtask relies on it'],
  ['tool CronCreate', '/loop relies on it'],
  ['tool RemoteTrigger', '/schedule relies on it'],
  ['tool DesignSync', '/design-sync relies on it'],
  ['tool ShareOnboardingGuide', '/team-onboarding relies on it'],
  ['mcp_server ide', 'Claude Code calls it for diffs and diagnostics'],
  ['mcp_tool mcp__ide__getDiagnostics', 'Claude Code calls it after each edit'],
  ['mcp_server claude-vscode', 'Claude Code talks to the editor through it'],
]);

/** A sentence that says what the client itself needs an extension for, if it does. */
export const clientUseOf = (extension: ExtensionName): string | undefined =>
  CLIENT_USES.get(extensionKey(extension));

/** Tools that are of no use without each other. */
const TOOL_SETS = [
  'CronCreate CronDelete CronList',
  'EnterWorktree ExitWorktree',
  'TaskCreate TaskGet TaskList TaskUpdate',
  'TeamCreate TeamDelete SendMessage ListAgents',
  'ListMcpResourcesTool ReadMcpResourceTool ReadMcpResourceDirTool',
  'Artifact ArtifactCheck ArtifactComments ArtifactData',
].map((names) => extensionKeys('tool', names));

/** The tools that the client's own skills and agents call. They are listed here, since those have no file to read. */
const BUNDLED_NEEDS = new Map([
  ['skill loop', 'ScheduleWakeup CronCreate Monitor'],
  ['skill schedule', 'RemoteTrigger'],
  ['skill code-review', 'ReportFindings Workflow'],
  ['skill deep-research', 'Workflow WebSearch WebFetch'],
  ['skill workflow-authoring', 'Workflow'],
  ['skill claude-api', 'WebFetch'],
  ['agent claude-code-guide', 'WebFetch WebSearch'],
]);

/** The keys of the built-in tools that one of the client's own tools, skills or agents needs. */
export function builtInNeeds(key: string): string[] {
  const names = BUNDLED_NEEDS.get(key);
  return names ? extensionKeys('tool', names) : (TOOL_SETS.find((set) => set.includes(key)) ?? []);
}

/** Finds all that these keys need, directly or not, themselves included. Each maps to the given key that needs it. */
export function neededBy(keys: Iterable<string>, needsOf = builtInNeeds): Map<string, string> {
  const needed = new Map([...keys].map((key) => [key, key]));
  // A Map's iterator also visits what is added on the way.
  for (const [key, root] of needed) {
    for (const need of needsOf(key)) if (!needed.has(need)) needed.set(need, root);
  }
  return needed;
}

const WORKFLOW: Extension = { kind: 'tool', name: 'Workflow', plugin: CORE };

/** The tool that takes in a skill's whole text when the skill is hidden. The two can only go together. */
export const hostOf = ({ kind, name }: ExtensionName): Extension | undefined =>
  kind === 'skill' && name === 'workflow-authoring' ? WORKFLOW : undefined;

/** Whether a component goes when the extension with this key does. */
export const isPartOf = (component: ComponentKey, key: string): boolean =>
  extensionsOf(component).some((one) =>
    [one, hostOf(one)].some((owner) => owner && extensionKey(owner) === key),
  );

/** The narrower extensions that go with one, as far as these components show them. */
export function partsOf(owner: ExtensionName, components: ComponentKey[]): ExtensionName[] {
  const ownerKey = extensionKey(owner);
  const parts = new Map<string, ExtensionName>();
  for (const component of components.filter((one) => isPartOf(one, ownerKey))) {
    const chain = extensionsOf(component);
    const narrower = chain.slice(chain.findIndex((one) => extensionKey(one) === ownerKey) + 1);
    for (const { kind, name } of narrower) parts.set(extensionKey({ kind, name }), { kind, name });
  }
  return [...parts.values()];
}

const KIND_TITLES: Record<Extension['kind'], string> = {
  tool: 'built-in tool',
  mcp_server: 'MCP server',
  mcp_tool: 'MCP tool',
  plugin: 'plugin',
  skill: 'skill',
  agent: 'agent',
};

/** A title such as `MCP server tides`. `escape` makes the name harmless for a terminal or for Markdown. */
export const extensionTitle = (
  { kind, name }: ExtensionName,
  escape: (name: string) => string = String,
): string => `${KIND_TITLES[kind]} ${escape(kind === 'mcp_server' ? serverTitle(name) : name)}`;
