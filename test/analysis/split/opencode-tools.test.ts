import assert from 'node:assert/strict';
import { startObserver } from '../../support/observer.js';
import { bootRequest, prose, tool } from '../../support/requests.js';

const TOOLS = [
  'apply_patch',
  'bash',
  'charts_plot_depth',
  'sea_log_add_entry',
  'sea_state',
  'list_mcp_resources',
];

const system = [
  prose(90),
  'Here is some useful information about the environment you are running in:',
  '<env>\n  Working directory: /home/dev/harbour\n</env>',
  'Instructions from: /home/dev/harbour/AGENTS.md\n# Harbour\nBooks berths.\n',
  '<mcp_instructions>',
  '  <server name="sea">\n    Ask once an hour.\n  </server>',
  '  <server name="sea.log">\n    # Entries\n    \n    <server name="none">\n  </server>',
  '</mcp_instructions>',
  'Skills provide specialized instructions for tasks.',
].join('\n');

const openCodeBoot = (headers = {}) => ({
  headers: { 'user-agent': 'opencode/1.20.1 runtime/bun/1.4.0', 'x-session-affinity': 'ses_1', ...headers },
  request: {
    model: 'claude-sonnet-4-6',
    system,
    tools: TOOLS.map((name) => tool(name)),
    messages: [{ role: 'user', content: 'Hello' }],
  },
});

const keysOf = (components) =>
  components
    .filter(({ category }) => /tool|mcp/.test(category))
    .map(({ category, name, group }) => `${category} ${name} ${group}`.trim());

describe('a boot of OpenCode', () => {
  let observer;
  beforeEach(async () => (observer = await startObserver({ minBodyBytes: 1 })));

  it('gives each MCP server its tools and instructions, and its calls', () => {
    const { calls } = observer.exchange(openCodeBoot(), { calls: [['sea_log_add_entry', {}]] });
    assert.deepEqual(keysOf(observer.boots()[0].boot.components), [
      'mcp_instructions sea sea',
      'mcp_instructions sea.log sea.log',
      'tool apply_patch',
      'tool bash',
      'mcp_tool charts_plot_depth charts',
      'mcp_tool sea_log_add_entry sea.log',
      'mcp_tool sea_state sea',
      'tool list_mcp_resources',
    ]);
    assert.deepEqual(keysOf(calls), ['mcp_tool sea_log_add_entry sea.log']);
  });

  it('has its release and its session, which its subagents share', () => {
    observer.exchange(openCodeBoot());
    observer.exchange(openCodeBoot({ 'x-session-affinity': 'ses_2', 'x-parent-session-id': 'ses_1' }));
    assert.deepEqual(
      observer.boots().map(({ boot }) => `${boot.client_version} ${boot.session_id} ${boot.profile.agent}`),
      ['1.20.1 ses_1 main', '1.20.1 ses_1 subagent'],
    );
  });

  it('is the only one in which an underscore marks a server', () => {
    const { headers, request } = bootRequest();
    observer.exchange({ headers, request: { ...request, tools: openCodeBoot().request.tools } });
    assert.ok(keysOf(observer.boots()[0].boot.components).includes('tool sea_state'));
  });
});
