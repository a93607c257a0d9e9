/** Every category, in the order that reports and charts use, with its one title and colour. */
export const CATEGORIES = {
  system_prompt: { title: 'System prompt', colour: '#4e79a7' },
  tool: { title: 'Built-in tools', colour: '#76b7b2' },
  mcp_tool: { title: 'MCP tools', colour: '#f28e2b' },
  mcp_instructions: { title: 'MCP instructions', colour: '#ffbe7d' },
  deferred_tool: { title: 'Deferred tools', colour: '#edc948' },
  agent: { title: 'Agents', colour: '#b07aa1' },
  skill: { title: 'Skills', colour: '#59a14f' },
  memory: { title: 'Memory files', colour: '#e15759' },
  hook: { title: 'Hooks', colour: '#ff9da7' },
  environment: { title: 'Environment', colour: '#9c755f' },
  reminder: { title: 'Reminders', colour: '#a0cbe8' },
  api_overhead: { title: 'API overhead', colour: '#bab0ac' },
  conversation: { title: 'Conversation', colour: '#8cd17d' },
  unattributed: { title: 'Unattributed', colour: '#79706e' },
} as const;

export type Category = keyof typeof CATEGORIES;

export const CATEGORY_NAMES = Object.keys(CATEGORIES) as Category[];

export type ByCategory = Partial<Record<Category, number>>;
