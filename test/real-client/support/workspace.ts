import { execFile } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { runProgram } from '../../support/program.js';
import { scratch } from '../../support/scratch.js';

const MCP_SERVER = fileURLToPath(new URL('mcp-server.mjs', import.meta.url));

export const mcpServer = (startMs = 0) => ({
  command: process.execPath,
  args: [MCP_SERVER, String(startMs)],
});
export const hook = (command) => [{ hooks: [{ type: 'command', command }] }];

const described = (name, description) =>
  `---\nname: ${name}\ndescription: ${description}\n---\nDo it with care.\n`;

const HOME_FILES = {
  '.claude/CLAUDE.md': '# Habits\nWrite short commit subjects.\n',
  'dock-kit/.claude-plugin/plugin.json': { name: 'dock-kit', version: '1.0.0' },
  // The client starts only one of two servers that have the same command line.
  'dock-kit/.mcp.json': { mcpServers: { berths: mcpServer(1) } },
  'dock-kit/agents/rigger.md': described('rigger', 'Checks the build scripts.'),
  'dock-kit/skills/mooring/SKILL.md': described('mooring', 'Plans a berth.'),
};

const PROJECT_FILES = {
  'CLAUDE.md':
    '# Harbour\nBooks berths. See @docs/piers.md\n\n## Testing\n```sh\n# not a heading\nnpm test\n```\n',
  'docs/piers.md': '# Piers\nThere are four.\n',
  '.claude/rules/api.md': '# API\nEvery route has a version.\n',
  '.claude/agents/pilot.md': described('pilot', 'Guides a change into port.'),
  '.claude/skills/logbook/SKILL.md': described('logbook', 'Writes the daily log.'),
  '.claude/commands/muster.md': described('muster', 'Lists who is aboard.'),
  '.claude/settings.json': {
    enableAllProjectMcpServers: true,
    permissions: { allow: ['mcp__tides', 'Skill'] },
    hooks: { SessionStart: hook('echo High water is at noon.') },
  },
  '.mcp.json': { mcpServers: { tides: mcpServer() } },
};

/**
 * A scratch home with a plugin, and in it the project `harbour` with one of everything. `files` adds to
 * the home; an object is written as JSON. The client has a dummy key and makes no other traffic.
 */
export function createWorkspace(release, { files = {}, path = 'harbour' } = {}) {
  const project = Object.entries(PROJECT_FILES).map(([name, content]) => [`${path}/${name}`, content]);
  const all = Object.entries({ ...HOME_FILES, ...Object.fromEntries(project), ...files });
  const asText = (content) => (typeof content === 'string' ? content : JSON.stringify(content));
  const home = scratch(Object.fromEntries(all.map(([name, content]) => [name, asText(content)])));
  const cwd = join(home, path);
  const baseEnv = {
    PATH: release.binFolder + delimiter + process.env.PATH,
    HOME: home,
    ANTHROPIC_API_KEY: 'dummy-key',
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    // On a busy machine the client would boot before its MCP servers are up.
    MCP_CONNECTION_NONBLOCKING: 'false',
    MCP_CONNECT_TIMEOUT_MS: '30000',
  };
  const pluginArgs = ['--plugin-dir', join(home, 'dock-kit')];
  return {
    home,
    cwd,
    pluginArgs,
    command: release.command,
    env: baseEnv,
    bootgauge: (args, env = {}) => runProgram(args, { home, cwd, env: { ...baseEnv, ...env } }),
    /** Runs the client headless against a loopback server. */
    claude(baseUrl, args, env = {}) {
      const running = promisify(execFile)(release.command, [...args, ...pluginArgs], {
        cwd,
        env: { ...baseEnv, ANTHROPIC_BASE_URL: baseUrl, ...env },
        timeout: 90_000,
      });
      running.child.stdin.end();
      return running;
    },
  };
}
