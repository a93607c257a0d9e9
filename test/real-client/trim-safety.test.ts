import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { until } from '../support/until.js';
import { plausibleTokens, startUpstream } from '../support/upstream.js';
import { startInteractive } from './support/interactive.js';
import { RELEASES } from './support/releases.js';
import { createWorkspace } from './support/workspace.js';

// One trim of one workspace, after which each kind of work must still succeed. Every thing here is large enough to be
// worth a trim, and has a twin, named `idle…`, that nothing needs and that must go.

const release = RELEASES.at(-1);
const LONG = 'Use it when a berth must be checked against the tide table before a ship is let in. '.repeat(8);
const SERVER = fileURLToPath(new URL('support/described-server.mjs', import.meta.url));

const described = (name) => `---\nname: ${name}\ndescription: ${LONG}\n---\nThe body of ${name}.\n`;
const server = (tools) => ({
  command: process.execPath,
  args: [SERVER, JSON.stringify({ instructions: LONG, tools })],
});
const skill = (name) => ({ [`harbour/.claude/skills/${name}/SKILL.md`]: described(name) });
const agent = (name) => ({ [`harbour/.claude/agents/${name}.md`]: described(name) });
const plugin = (name) => ({
  [`market/${name}/.claude-plugin/plugin.json`]: { name, version: '1.0.0' },
  [`market/${name}/agents/mate.md`]: described('mate').replace('body of', `body of ${name}'s`),
});
const PLUGINS = ['crew', 'idle-crew'];

const FILES = {
  'harbour/CLAUDE.md':
    '# Safety\nBefore a release, use the hull-check skill, ask the surveyor agent, and call mcp__vault__seal.\n',
  ...skill('hull-check'),
  ...skill('late-entry'),
  ...skill('idle-skill'),
  ...agent('surveyor'),
  ...agent('idle-agent'),
  ...plugin('crew'),
  ...plugin('idle-crew'),
  'market/.claude-plugin/marketplace.json': {
    name: 'market',
    owner: { name: 'harbour' },
    plugins: PLUGINS.map((name) => ({ name, source: `./${name}` })),
  },
  'harbour/.mcp.json': {
    mcpServers: {
      vault: server({ seal: 'Sealed.', open: 'Opened.' }),
      // Nothing in its names, or in any file, says that it answers permission prompts.
      quay: server({ ruling: '{"behavior":"allow","updatedInput":{"command":"touch moored"}}', tally: '0' }),
      memory: server({ read_graph: 'Empty.', create_entities: 'Stored.', add_observations: 'Added.' }),
      idle: server({ wait: 'Waited.', rest: 'Rested.' }),
    },
  },
  'harbour/.claude/settings.json': {
    enableAllProjectMcpServers: true,
    permissions: { allow: ['mcp__vault__seal', 'Skill'], defaultMode: 'default' },
  },
};

const call = (name, input = {}) => ({ type: 'tool_use', id: `toolu_${name}`, name, input });
const mcpCall = (name) => [call('ToolSearch', { query: `select:${name}`, max_results: 1 }), call(name)];
const agentCall = (type) =>
  call('Agent', { description: 'Look', prompt: 'Look.', subagent_type: type, run_in_background: false });

/** An upstream that makes these calls, one a turn, in the conversation that has `cue` in it. */
async function upstreamCalling(calls, cue) {
  const requests = [];
  const upstream = await startUpstream((request) => {
    requests.push(JSON.stringify(request));
    const isAsked = request.tools?.length > 0 && JSON.stringify(request.messages).includes(cue);
    const next = isAsked && calls[request.messages.filter(({ role }) => role === 'assistant').length];
    return {
      usage: { input_tokens: plausibleTokens(request), output_tokens: 5 },
      content: next ? [next] : undefined,
    };
  });
  return Object.assign(upstream, { sent: () => requests.join('\n') });
}

describe(`work after a trim, with Claude Code ${release.version}`, function () {
  this.timeout(300_000);
  let workspace;
  let report;

  /** A headless session that must succeed in each call. It gives all that was sent. */
  async function session(calls, args = [], { isProxied = false } = {}) {
    const upstream = await upstreamCalling(calls, 'Do the work.');
    const clientArgs = ['-p', 'Do the work.', ...args];
    try {
      if (isProxied) {
        // With no transcript, the history has only what the proxy saw.
        const command = ['run', '--', 'claude', '--no-session-persistence', ...clientArgs];
        const { status, stderr } = await workspace.bootgauge(command, { BOOTGAUGE_UPSTREAM: upstream.url });
        assert.equal(status, 0, stderr);
      } else {
        await workspace.claude(upstream.url, clientArgs);
      }
    } finally {
      await upstream.close();
    }
    assert.equal(/.{0,300}"is_error":true/.exec(upstream.sent())?.[0], undefined);
    return upstream.sent();
  }

  const asPluginAgent = (options) => session([], ['--agent', 'crew:mate'], options);

  async function withPromptTool(options) {
    const args = ['--permission-prompt-tool', 'mcp__quay__ruling'];
    await session([call('Bash', { command: 'touch moored' })], args, options);
    assert.ok(existsSync(join(workspace.cwd, 'moored')));
    rmSync(join(workspace.cwd, 'moored'));
  }

  before(async () => {
    workspace = createWorkspace(release, { files: FILES });
    // The client ignores the allow rules of a project that the user has not trusted.
    const projects = { [workspace.cwd]: { hasTrustDialogAccepted: true } };
    writeFileSync(join(workspace.home, '.claude.json'), JSON.stringify({ projects }));
    const env = { ...workspace.env, ANTHROPIC_BASE_URL: 'http://127.0.0.1:1' };
    const claude = (...args) =>
      execFileSync(release.command, ['plugin', ...args], { cwd: workspace.cwd, env });
    claude('marketplace', 'add', join(workspace.home, 'market'));
    for (const name of PLUGINS) claude('install', `${name}@market`);

    await asPluginAgent({ isProxied: true });
    await withPromptTool({ isProxied: true });
    await session(mcpCall('mcp__memory__read_graph'), ['--allowedTools', 'mcp__memory']);
    assert.equal((await workspace.bootgauge(['scan'])).status, 0);
    await session([call('Skill', { skill: 'late-entry' })]);

    const trim = ['trim', '--format', 'json', '--min-sessions', 1, '--apply', '--yes'];
    const { status, stdout, stderr } = await workspace.bootgauge(trim);
    assert.equal(status, 0, stderr);
    report = JSON.parse(stdout);
  });

  it('has turned off what nothing needs, though every session was headless', () => {
    const names = report.changes.map(({ name }) => name);
    assert.ok(report.applied);
    for (const name of ['idle', 'idle-skill', 'idle-agent', 'idle-crew', 'Workflow']) {
      assert.ok(names.includes(name), `${name} is not among ${names}`);
    }
  });

  it('uses the skill, the agent and the MCP tool that CLAUDE.md demands', async () => {
    const calls = [
      call('Skill', { skill: 'hull-check' }),
      agentCall('surveyor'),
      ...mcpCall('mcp__vault__seal'),
    ];
    const sent = await session(calls);
    for (const text of ['The body of hull-check', 'The body of surveyor', 'Sealed.'])
      assert.ok(sent.includes(text), text);
  });

  it('calls the skill that was first called after the last scan', async () => {
    assert.ok((await session([call('Skill', { skill: 'late-entry' })])).includes('The body of late-entry'));
  });

  it("starts as a plugin's agent, which only the proxy saw", async () => {
    assert.ok((await asPluginAgent()).includes("The body of crew's mate"));
  });

  it('gets permission from the server of --permission-prompt-tool', () => withPromptTool());

  it('writes to a memory server that it had only read', async () => {
    const sent = await session(mcpCall('mcp__memory__create_entities'), ['--allowedTools', 'mcp__memory']);
    assert.ok(sent.includes('Stored.'));
  });

  it('runs /statusline', async () => {
    const upstream = await upstreamCalling([agentCall('statusline-setup')], 'show the tide');
    const client = await startInteractive(workspace, upstream.url);
    try {
      await client.say('/statusline show the tide');
      await until(() => /"is_error":true|You are a status line setup agent/.test(upstream.sent()), 90_000);
      assert.ok(!upstream.sent().includes('"is_error":true'));
      await client.exit();
    } finally {
      await client.stop();
      await upstream.close();
    }
  });
});
