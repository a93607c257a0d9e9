import { CATEGORIES, type Category } from '../../src/model/category.js';
import { board } from '../board.js';
import { boot, shownProfile } from '../shown.js';
import { table, type Column } from '../table.js';

const rows = (...matchers: string[]) => boot('claude_boot_component_tokens', ...matchers);
const of = (...categories: Category[]) => `category=~"${categories.join('|')}"`;
const tokens = (title: string, ...matchers: string[]): Column => ({
  title,
  unit: 'tokens',
  expr: rows(...matchers),
});

/** A built-in tool can be deferred too, and has no server. */
const ON_SERVER = 'group!=""';
export const MCP_ROWS = [of('mcp_tool', 'mcp_instructions', 'deferred_tool'), ON_SERVER];

export const PLUGIN_ROWS = 'plugin!~"core|"';

const listOf = (category: Category, title: string, description: string, labels: Record<string, string>) =>
  table({
    title,
    description,
    width: 12,
    labels,
    columns: [tokens('Tokens', of(category))],
    colour: CATEGORIES[category].colour,
  });

export const components = board('components', {
  description: 'One boot by MCP server, plugin, skill, agent, and memory file and section.',
  panels: [
    shownProfile(),
    table({
      title: 'How large is each MCP server?',
      description: 'Its loaded tools, its instructions, and the names of its deferred tools.',
      width: 12,
      labels: { group: 'Server' },
      columns: [
        tokens('Tokens', ...MCP_ROWS),
        tokens('Tools', of('mcp_tool'), ON_SERVER),
        tokens('Instructions', of('mcp_instructions'), ON_SERVER),
        tokens('Deferred', of('deferred_tool'), ON_SERVER),
      ],
      colour: CATEGORIES.mcp_tool.colour,
    }),
    listOf('mcp_tool', 'Which MCP tools are largest?', 'The description and schema of each loaded tool.', {
      component: 'Tool',
      group: 'Server',
    }),
    table({
      title: 'How large is each plugin?',
      description: 'All that a plugin adds: skills, agents and MCP servers.',
      width: 12,
      labels: { plugin: 'Plugin' },
      columns: [
        tokens('Tokens', PLUGIN_ROWS),
        tokens('Skills', PLUGIN_ROWS, of('skill')),
        tokens('Agents', PLUGIN_ROWS, of('agent')),
        tokens('MCP', PLUGIN_ROWS, ...MCP_ROWS),
      ],
    }),
    listOf('tool', 'Which built-in tools are largest?', 'Less any list of agents or skills inside them.', {
      component: 'Tool',
    }),
    listOf('skill', 'Which skills are largest?', "A skill's catalogue entry. Its body loads only on use.", {
      component: 'Skill',
      plugin: 'Plugin',
    }),
    listOf('agent', 'Which agents are largest?', "An agent's catalogue entry, not its own prompt.", {
      component: 'Agent',
      plugin: 'Plugin',
    }),
    listOf('memory', 'Which memory files are largest?', 'CLAUDE.md, its imports, rules and auto-memory.', {
      group: 'File',
    }),
    listOf('memory', 'Which memory sections are largest?', 'Each section under its path of headings.', {
      component: 'Section',
      group: 'File',
    }),
    table({
      title: 'What is in the boot, row by row?',
      description: 'The rows add up to the boot. Those past --max-components are folded into (other).',
      width: 24,
      labels: { component: 'Component', category: 'Category', plugin: 'Plugin', group: 'Server or file' },
      columns: [
        tokens('Tokens'),
        { title: 'Qwen3 tokens', unit: 'tokens', expr: boot('claude_boot_component_qwen_tokens') },
      ],
    })
      .height(16)
      .filterable(true),
  ],
});
